/// Decides which of a table's columns are variables, and what each one's margin is to be.
module internal VineFunctional.Core.TableMargins

/// The table that a fit takes, and a note on each column that is set aside. Text comes in under auto margins or when an
/// option names it, and auto margins leave out identifiers that none names.
let variables (options: ModelOptions) (given: RawTable) : RawTable * string list =
    let named = [
        yield! options.DiscreteColumns @ List.map fst options.ColumnMargins @ List.map fst options.OwnMargins
        yield! Option.toList options.TrendColumn |> List.filter (Names.tryFind given.Names >> Option.isSome)
        for own in options.Censoring do
            yield! [ own.Variable; own.Column ]
    ]

    let isAuto, own = options.MarginKind.IsAuto && options.HasOwnMargins, set given.Names

    let table =
        if
            (isAuto && not options.FollowsTime)
            || named |> List.exists (Names.tryFind given.Names >> Option.isNone)
        then
            given.WithText()
        else
            given

    let asked = Option.toList options.WeightColumn @ named |> List.choose (Names.tryFind table.Names) |> set

    let identifies (place: int, name: string) : bool =
        match table.AllLevels[place] with
        | _ when not isAuto || asked.Contains place -> false
        | Some levels -> levels.Length > max 20 (table.Rows / 2)
        | None -> List.contains name table.Counters

    let identifiers, others = List.indexed table.Names |> List.partition identifies

    let kept = [|
        for place, name in others do
            if isAuto || asked.Contains place || own.Contains name then
                place
    |]

    (if kept.Length = 0 then table else table.Only kept),
    [
        for place, name in List.indexed table.Names do
            if kept.Length > 0 && List.contains (place, name) identifiers then
                $"column '{name}' only identifies the rows, so it was set aside; give it a margin by name to keep it"
            elif kept.Length > 0 && System.Array.BinarySearch(kept, place) < 0 then
                $"column '{name}' holds text, and was set aside; auto margins (--margins auto) take it as a category"
    ]

/// The table with its marked values as intervals, and without the columns that mark them.
let censored (options: ModelOptions) (table: RawTable) : Result<RawTable, VineError> =
    let marks = options.Censoring |> List.choose (_.Column >> Names.tryFind table.Names)

    Censoring.apply options.Censoring table
    |> Result.map _.Only(Array.init table.Columns.Length id |> Array.except marks)

/// One request for each of these columns. `levelsOf` gives the texts of a column by its name.
let requests
    (options: ModelOptions)
    (levelsOf: string -> string[] option)
    (names: string list)
    : Result<MarginRequest[], VineError> =
    let placed (what: string) (entries: (string * 'T) list) : Result<Map<int, 'T>, VineError> =
        result {
            let! found =
                entries
                |> traverse (fun (name, value) -> Names.placeOf names name |> Result.map (fun place -> place, value))

            do!
                requireNone ErrorKind.InvalidOption [
                    for place, count in Array.countBy fst found do
                        if count > 1 then
                            $"'{names[place]}' is given more than one {what}"
                ]

            return Map found
        }

    result {
        let! kinds =
            placed "margin" [
                for name, kind in
                    List.distinct (
                        options.ColumnMargins @ [ for name in options.DiscreteColumns -> name, MarginKind.Discrete ]
                    ) -> name, (kind, None)
                for name, own in options.OwnMargins -> name, (MarginKind.Auto, Some own)
            ]

        let! bounds = placed "pair of bounds" [ for name, lower, upper in options.ColumnBounds -> name, (lower, upper) ]

        return [|
            for place, name in List.indexed names do
                let usual = if (levelsOf name).IsSome then MarginKind.Category else options.MarginKind
                let kind, own = defaultArg (kinds.TryFind place) (usual, None)

                {
                    Kind = kind
                    Bounds = bounds.TryFind place
                    Levels = levelsOf name
                    Own = own
                    // Events are extreme already, so much of them is tail.
                    TailShare = options.TailShare |> Option.orElse (options.Decluster |> Option.map (fun _ -> 0.4))
                }
        |]
    }

/// The ranks of each column that is more than a few discrete values. A point mass becomes a tie.
let private ranks (margins: MarginFit) : CopulaData =
    let data = margins.Data

    let isKept (variable: int) : bool =
        margins.Margins[variable].IsDiscrete
        || margins.Margins[variable].IsCategory
        || data.Intervals[variable].IsSome

    data.With(
        data.Columns |> Array.mapi (fun variable own -> if isKept variable then own else Ranks.ofColumn own),
        data.GivenLimits |> Array.mapi (fun variable -> Option.filter (fun _ -> isKept variable)),
        data.GivenWeights
    )

/// The columns to fit the copula to, where they are not the margins' own.
let forCopula (options: ModelOptions) (margins: MarginFit) : CopulaData option =
    let ranked = if options.FitsRanks then Some(ranks margins) else None

    let categories =
        margins.Margins
        |> Array.map (function
            | Margin.Category(knots, _) -> Some knots
            | _ -> None)

    Categories.crossFitted categories margins.Values.Columns (defaultArg ranked margins.Data)
    |> Option.orElse ranked

let notes (margins: MarginFit) : string list = [
    for name, margin in Seq.zip margins.Data.Names margins.Margins do
        if Margin.describe margin = "constant" then
            $"column '{name}' has only one value, which the model carries through"
]

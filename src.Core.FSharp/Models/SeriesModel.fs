namespace VineFunctional.Core

open System

/// A model of series: a filter for each variable, which can be carried through further days.
[<NoEquality; NoComparison>]
type internal Series = {
    /// The distribution of the next day's returns, which is an ordinary model.
    NextDay: JointModel
    Filters: Garch[]
}

/// The rows of a table that come after a series' last day.
[<NoEquality; NoComparison>]
type internal NewDays = {
    Rows: int
    /// Each variable's returns.
    Days: OwnDays[]
    /// The filters' forecasts of them, and the filters after them.
    Runs: Garch.Carried[]
    LastDate: RowDate option
    Notes: string list
    Warnings: string list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Series =
    /// The table's times: in the reading that holds the model's last date, or else in its only one.
    let private timesAfter (last: DateTime) (dates: TableDates) : DateTime[] option =
        Array.tryFind (Array.contains last) dates.Readings
        |> Option.orElse (Array.tryExactlyOne dates.Readings)

    /// Says so if the first new date lies much further after the model's last than the table's own steps.
    let private holeWarnings (last: RowDate) (dates: TableDates) (seen: int) : string list = [
        for time in Option.toList last.Time do
            for all in Option.toList (timesAfter time dates) do
                let steps =
                    Array.pairwise (Array.append [| time |] all[seen..]) |> Array.map (fun (a, b) -> (b - a).Days)

                // Months and quarters are dated by their first day.
                let usual = if time.Day = 1 && all |> Array.forall (fun own -> own.Day = 1) then 46 else 5

                if steps.Length > 0 && steps[0] > 2 * Array.fold max usual steps[1..] then
                    $"the first new row is {steps[0]} days after the model's last, {last.Text}, and counts as the next period; if rows are missing between them, give those too"
    ]

    /// How many rows, from the first, the model has seen, by their dates.
    let private seenByDate (last: RowDate) (dates: TableDates) : int option =
        match Array.tryFindIndexBack ((=) last.Text) dates.Texts, last.Time with
        | Some row, _ -> Some(row + 1)
        | None, Some time -> timesAfter time dates |> Option.map (Array.filter (fun own -> own <= time) >> Array.length)
        | None, None -> None

    /// The same by their prices. A row is the model's last day if it has its prices, and either starts a longer table or
    /// has its returns too.
    let private seenByPrices (filters: Garch[]) (columns: float[][]) : int =
        let series = Array.map (OwnDays.ofPrices (OwnDays.days columns) None >> _.Daily) columns

        let isLast (row: int) : bool =
            let quoted =
                [| 0 .. filters.Length - 1 |] |> Array.filter (fun own -> not (Double.IsNaN(columns[own][row])))

            let moves = quoted |> Array.map (fun own -> series[own][row], Array.tryLast filters[own].State.Returns)

            quoted.Length > 0
            && quoted
               |> Array.forall (fun own -> filters[own].State.Last = Some { Price = columns[own][row]; Idle = 0 })
            && (row = 0 && columns[0].Length > 1
                || moves |> Array.exists (fun (move, last) -> move <> 0.0 && Some move = last))

        Seq.tryFindBack isLast (seq { 0 .. columns[0].Length - 1 }) |> Option.fold (fun _ row -> row + 1) 0

    /// A model with a variable that has no filter is refused.
    let ofModel (model: JointModel) : Result<Series, VineError> =
        requireNone ErrorKind.Mismatch [
            for name, filter in Seq.zip model.Copula.Names model.Filters do
                match filter with
                | None ->
                    $"'{name}' has no filter, so the model does not move through time; fit it with filters (--filter)"
                | Some own when not own.CanGoOn -> Garch.cannotGoOn name
                | Some _ -> ()
        ]
        |> Result.map (fun () -> { NextDay = model; Filters = List.choose id model.Filters |> Array.ofList })

    let private ofData
        (jumps: Jumps)
        (fromPrices: bool)
        (model: JointModel)
        (filters: Garch[])
        (dates: TableDates option)
        (data: CopulaData)
        : Result<NewDays, VineError> =
        let byDate = Option.map2 seenByDate model.History.LastDate dates |> Option.flatten
        let lacksPrices = fromPrices && filters |> Array.exists _.State.Last.IsNone

        let seen =
            match byDate with
            | Some rows when rows > 0 || not lacksPrices -> rows
            | _ when lacksPrices -> 1
            | _ -> if fromPrices then seenByPrices filters data.Columns else 0

        let isDay = (OwnDays.days data.Columns)[seen..]

        // The table's own price of the last day comes first, because a vendor may have adjusted the history since.
        let starts =
            (filters, data.Columns)
            ||> Array.map2 (fun filter column ->
                if seen > 0 && not (Double.IsNaN column[seen - 1]) then
                    Some { Price = column[seen - 1]; Idle = 0 }
                else
                    filter.State.Last)

        let dayOf (row: int) : string =
            dates
            |> Option.map _.Texts[seen + row - 1]
            |> Option.defaultValue $"row {seen + row} from the oldest"

        let returns =
            if fromPrices then
                (starts, data.Columns)
                ||> Array.map2 (fun start column ->
                    Array.append [| start |> Option.map _.Price |> Option.defaultValue nan |] column[seen..])
                |> fun columns -> CopulaData(Some(Array.ofList model.Copula.Names), columns)
                |> Prices.settleJumps jumps (fun variable -> Some filters[variable].NextDeviation) dayOf
                |> Result.map (fun settled ->
                    (starts, settled.Columns)
                    ||> Array.map2 (fun start prices ->
                        OwnDays.ofPrices
                            isDay
                            (start |> Option.map (fun quote -> { quote with Price = prices[0] }))
                            prices[1..]))
            else
                Ok [| for column in data.Columns -> OwnDays.ofReturns column[seen..] |]

        let ofReturns (series: OwnDays[]) (runs: Garch.Carried[]) : NewDays = {
            Rows = data.Rows - seen
            Days = series
            Runs = runs
            LastDate = if seen = data.Rows then model.History.LastDate else dates |> Option.map _.Last
            Notes = [
                if lacksPrices then
                    "the model has no last prices, so the first row is taken as its last day"
                elif seen > 0 then
                    $"the model has seen the first {seen} of the {data.Rows} rows"
            ]
            Warnings = [
                for last, all in Option.toList (Option.map2 (fun a b -> a, b) model.History.LastDate dates) do
                    yield! holeWarnings last all seen
                for name, run in Seq.zip model.Copula.Names runs do
                    match run.Residuals |> Array.tryFind (fun z -> abs z > 15.0) with
                    | Some z ->
                        $"a return of '{name}' is {Display.number (abs z)} standard deviations from its forecast; check that the rows follow the model's last day, on the same scale and with no unadjusted split"
                    | None -> ()
            ]
        }

        returns
        |> Result.map (fun series -> ofReturns series (Array.map2 Garch.carry filters series))
        |> Result.bind (fun found ->
            match found.Warnings with
            | doubt :: _ when jumps.IsRefuse ->
                refuse ErrorKind.InvalidData $"{doubt}, or take the rows as they are (--jumps real)"
            | _ -> Ok found)

    /// Rows that the model has seen are told by their dates, or else by their prices.
    let newDays (jumps: Jumps) (fromPrices: bool) (series: Series) (table: RawTable) : Result<NewDays, VineError> =
        table.Use(
            true,
            fun given ->
                result {
                    let! data = Evaluation.matched series.NextDay.Copula.First given
                    do! if fromPrices then Ranks.checkPrices data else Garch.checkSize data
                    return! ofData jumps fromPrices series.NextDay series.Filters (table.DatesFromOldest()) data
                }
        )

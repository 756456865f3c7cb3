namespace VineFunctional.Core

open System

/// Where a column's censored values lie, by row. Such a value is a gap in the column itself, and other rows have NaN here.
[<NoEquality; NoComparison>]
type internal Intervals = {
    Above: float[]
    AtMost: float[]
} with

    member this.Has(row: int) : bool = not (Double.IsNaN this.Above[row])
    member this.Map(change: float[] -> float[]) : Intervals = { Above = change this.Above; AtMost = change this.AtMost }

/// Observations on the copula scale: columns of equal length with values in [0, 1]. NaN marks a missing value.
[<Sealed>]
type CopulaData
    private
    (
        names: string[] option,
        columns: float[][],
        leftLimits: float[] option[],
        weights: float[] option,
        intervals: Intervals option[],
        seen: bool[][]
    ) =
    internal new(names: string[] option, columns: float[][], leftLimits: float[] option[], weights: float[] option) =
        CopulaData(names, columns, leftLimits, weights, Array.create columns.Length None, [||])

    internal new(names: string[] option, columns: float[][]) =
        CopulaData(names, columns, Array.create columns.Length None, None)

    /// The number of rows.
    member _.Rows: int = columns[0].Length

    /// The number of variables.
    member _.Dimension: int = columns.Length

    /// The variables' names; V1, V2 and so on when they have none.
    member _.Names: string list = Names.shown columns.Length names |> List.ofArray

    /// Whether the variables were given names.
    member _.HasNames: bool = names.IsSome

    /// A copy of one variable's values.
    member _.Column(variable: int) : float[] = Array.copy columns[variable]

    /// One value.
    member _.Item
        with get (row: int, variable: int): float = columns[variable][row]

    /// Whether a variable is discrete, so that each value is the top of an interval.
    member _.IsDiscrete(variable: int) : bool = leftLimits[variable].IsSome

    /// A copy of a variable's left limits P(X < x). For a continuous variable they are its values.
    member _.LeftLimits(variable: int) : float[] = Array.copy (defaultArg leftLimits[variable] columns[variable])

    /// How many times each row counts, if the rows were given weights.
    member _.Weights: float[] option = Option.map Array.copy weights

    member internal _.GivenLimits: float[] option[] = leftLimits
    member internal _.GivenWeights: float[] option = weights
    member internal _.HasGaps: bool = Array.exists Strip.hasNaN columns
    member internal _.HasDiscrete: bool = leftLimits |> Array.exists Option.isSome
    member internal _.GivenNames: string[] option = names
    member internal _.Columns: float[][] = columns
    member internal _.Intervals: Intervals option[] = intervals
    member internal _.HasIntervals: bool = intervals |> Array.exists Option.isSome

    /// By variable and row, whether a value was observed and not drawn. It is empty unless the table was completed.
    member internal _.Seen: bool[][] = seen

    member internal _.WithIntervals(own: Intervals option[]) : CopulaData =
        CopulaData(names, columns, leftLimits, weights, own, seen)

    member internal _.WithSeen(own: bool[][]) : CopulaData =
        CopulaData(names, columns, leftLimits, weights, intervals, own)

    /// Other values in the same cells.
    member internal _.With(own: float[][], limits: float[] option[], counts: float[] option) : CopulaData =
        CopulaData(names, own, limits, counts, intervals, seen)

    /// These variables, under these names.
    member internal _.Only(places: int[], ownNames: string[] option) : CopulaData =
        let pick (all: 'T[]) : 'T[] = if all.Length = 0 then all else Array.map (Array.get all) places
        CopulaData(ownNames, pick columns, pick leftLimits, weights, pick intervals, pick seen)

    member internal this.Without(place: int) : CopulaData =
        this.Only(Array.init columns.Length id |> Array.removeAt place, Option.map (Array.removeAt place) names)

    /// These rows, with their part of some weights for all rows.
    member internal _.InRows(rows: int[], counts: float[] option) : CopulaData =
        let pick (all: 'T[]) : 'T[] = Array.map (Array.get all) rows

        CopulaData(
            names,
            Array.map pick columns,
            Array.map (Option.map pick) leftLimits,
            Option.map pick counts,
            intervals |> Array.map (Option.map _.Map(pick)),
            Array.map pick seen
        )

    override this.ToString() : string = $"{this.Rows} rows of {columns.Length} variables"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module CopulaData =
    /// Copies a table and checks its shape and names, but not its values.
    let internal ofColumns (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        let copies = columns |> Seq.map Array.copy |> Seq.toArray

        result {
            do! require (copies.Length > 0) ErrorKind.InvalidData (fun () -> "the data has no columns")
            let! checkedNames = Names.check copies.Length names
            let shown = Names.shown copies.Length checkedNames

            do!
                Seq.zip shown copies
                |> Seq.filter (fun (_, column) -> column.Length <> copies[0].Length)
                |> Seq.map (fun (name, column) ->
                    inColumn name $"has {column.Length} rows, but '{shown[0]}' has {copies[0].Length}")
                |> requireNoneAt

            do! require (copies[0].Length > 0) ErrorKind.InvalidData (fun () -> "the data has no rows")
            return CopulaData(checkedNames, copies)
        }

    /// Fails at the first value that is wrong, saying where it is and then `cause value`.
    let internal checkValues
        (isWrong: float -> bool)
        (cause: float -> string)
        (data: CopulaData)
        : Result<unit, VineError> =
        Seq.zip data.Names data.Columns
        |> Seq.choose (fun (name, column) ->
            column
            |> Array.tryFindIndex isWrong
            |> Option.map (fun row -> { inCell name row (cause column[row]) with IsGap = Double.IsNaN column[row] }))
        |> requireNoneAt

    let internal checkUncensored (data: CopulaData) : Result<unit, VineError> =
        requireNoneAt [
            for name, intervals in Seq.zip data.Names data.Intervals do
                for row in
                    intervals |> Option.bind (_.Above >> Array.tryFindIndex (Double.IsNaN >> not)) |> Option.toList do
                    inCell name row "is censored, and this method needs exact values"
        ]

    let internal checkNoGaps (data: CopulaData) : Result<unit, VineError> =
        checkUncensored data
        |> Result.bind (fun () ->
            data
            |> checkValues Double.IsNaN (fun _ ->
                "is missing; this method needs complete rows, so leave out those with gaps (--complete-rows)"))

    /// For methods that take no weights or discrete variables.
    let internal checkPlain (data: CopulaData) : Result<unit, VineError> =
        result {
            do!
                require (not data.HasDiscrete) ErrorKind.InvalidData (fun () ->
                    let name = data.Names[Array.findIndex Option.isSome data.GivenLimits]
                    $"'{name}' is discrete, and this method needs continuous variables; leave it out, or rank it with its ties")

            return!
                require data.GivenWeights.IsNone ErrorKind.InvalidData (fun () ->
                    "this method takes no weights; repeat each row as often as its weight says, or leave the weights out")
        }

    /// For methods that take no gaps either.
    let internal checkComplete (data: CopulaData) : Result<unit, VineError> =
        checkNoGaps data |> Result.bind (fun () -> checkPlain data)

    /// Dependence shows only in a column with two different values.
    let internal checkVariedBut (mayBeConstant: int -> bool) (data: CopulaData) : Result<unit, VineError> =
        seq {
            if data.Rows = 1 then
                ErrorPlace.create None None "the data has only one row, and dependence needs at least two"

            for variable, (name, column) in Seq.indexed (Seq.zip data.Names data.Columns) do
                match Array.tryFind (Double.IsNaN >> not) column with
                | _ when data.Intervals[variable].IsSome -> ()
                | None -> inColumn name "has no values"
                | Some _ when mayBeConstant variable -> ()
                | Some first when column |> Array.forall (fun x -> x = first || Double.IsNaN x) ->
                    inColumn name "is constant, so it has no dependence to measure"
                | Some _ -> ()
        }
        |> requireNoneAt

    /// Whether a variable's one value has the whole copula scale, as a constant's margin gives it.
    let internal isCertain (data: CopulaData) (variable: int) : bool =
        data.GivenLimits[variable]
        |> Option.exists (
            Array.forall2 (fun high low -> Double.IsNaN high || (low = 0.0 && high = 1.0)) data.Columns[variable]
        )

    let internal checkVaried (data: CopulaData) : Result<unit, VineError> = checkVariedBut (isCertain data) data

    let internal checkUniform (data: CopulaData) : Result<unit, VineError> =
        data
        |> checkValues (fun u -> u < 0.0 || u > 1.0) (fun u ->
            $"is {show u}, but the copula scale is [0, 1]; rank raw data first")

    /// Columns that are already on the copula scale. With no names, variables meet a vine's by position. NaN marks a
    /// gap. Columns of unequal length, values outside [0, 1], and names that are empty or repeat are refused.
    let ofUniform (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        result {
            let! data = ofColumns names columns
            do! checkUniform data
            return data
        }

    /// Whether the whole numbers in a column are a survey's weights and no counts: they are large, while another column
    /// is measured so finely that its rows hardly ever agree.
    let internal areSurveyWeights (place: int) (table: CopulaData) : bool =
        let isFine (column: float[]) : bool = 10 * (Array.distinct column).Length > 9 * column.Length
        let weights = table.Columns[place]

        table.Rows >= 30
        && Array.forall Double.IsInteger weights
        && Array.average weights > 10.0
        && table.Columns
           |> Array.removeAt place
           |> Array.exists (fun column -> not (Array.forall Double.IsInteger column) && isFine column)

    /// A column of a table, if it can weigh the rows. A survey's weights come as shares, so that they are relative.
    let internal weightsIn (place: int) (table: CopulaData) : Result<float[], VineError> =
        CopulaData(Some [| table.Names[place] |], [| table.Columns[place] |])
        |> checkValues (fun weight -> not (weight >= 0.0 && Double.IsFinite weight)) (fun _ ->
            "is no weight, which must be a number of 0 or more")
        |> Result.map (fun () ->
            let weights = table.Columns[place]
            let largest = if areSurveyWeights place table then Array.max weights else 1.0
            weights |> Array.map (fun weight -> weight / largest))

    /// Whole numbers count rows. Other weights are relative, and are scaled to sum to Kish's effective sample size.
    let internal counted (rows: int) (weights: float seq) : Result<float[], VineError> =
        let given = Seq.toArray weights

        seq {
            if given.Length <> rows then
                ErrorPlace.create None None $"there are {given.Length} weights for {rows} rows"

            for row, weight in Seq.indexed given do
                if not (weight >= 0.0 && weight <= 1e100) then
                    ErrorPlace.create None (Some row) $"is {show weight}, but must be a number from 0 to 1e100"

            if given |> Array.filter (fun weight -> weight > 0.0) |> Array.length < min 2 rows then
                ErrorPlace.create None None "fewer than two rows have a weight above 0"
        }
        |> requireNoneAt
        |> Result.map (fun () ->
            let largest = Array.max given
            let shares = given |> Array.map (fun weight -> weight / largest)
            let scale = Array.sum shares / Array.sumBy (fun share -> share * share) shares
            if Array.forall Double.IsInteger given then given else Array.map ((*) scale) shares)

    /// The same rows with weights. Whole numbers count as repeated rows; other weights are relative. There must be one
    /// for each row, from 0 to 1e100, and at least two above 0.
    let withWeights (weights: float seq) (data: CopulaData) : Result<CopulaData, VineError> =
        counted data.Rows weights
        |> Result.map (fun counts -> data.With(data.Columns, data.GivenLimits, Some counts))

    /// `isBelow limit value` must hold in every row. Beside a point mass, the other values equal their limits.
    let internal withLimits
        (isBelow: float -> float -> bool)
        (variable: int)
        (limits: float seq)
        (data: CopulaData)
        : Result<CopulaData, VineError> =
        let given = Seq.toArray limits

        seq {
            if variable < 0 || variable >= data.Dimension then
                ErrorPlace.create None None $"there is no variable {variable}"

            if given.Length <> data.Rows then
                ErrorPlace.create None None $"there are {given.Length} left limits for {data.Rows} rows"

            for row, (limit, value) in Seq.indexed (Seq.zip given data.Columns[variable]) do
                if not (Double.IsNaN value || (limit >= 0.0 && isBelow limit value)) then
                    inCell
                        data.Names[variable]
                        row
                        $"has the left limit {show limit}, which must be at least 0 and below its value {show value}"
        }
        |> requireNoneAt
        |> Result.map (fun () ->
            data.With(data.Columns, Array.updateAt variable (Some given) data.GivenLimits, data.GivenWeights))

    /// Declares a variable discrete: its values are P(X <= x), and these are P(X < x). There must be one limit for each
    /// row, at least 0 and below the row's value.
    let withLeftLimits (variable: int) (limits: float seq) (data: CopulaData) : Result<CopulaData, VineError> =
        withLimits (<) variable limits data

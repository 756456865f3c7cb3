namespace VineFunctional.Core

/// A way to measure the Kullback-Leibler distance from a reference vine to another (Killiches 2017, section 3.2).
[<RequireQualifiedAccess>]
type Measure =
    /// MCKL: the mean over random draws. It takes any two structures.
    | MonteCarlo
    /// aKL: a full grid, for a handful of variables.
    | Approximate
    /// dKL: the grid's diagonals, for up to about twenty variables. It is on a scale of its own.
    | Diagonal
    /// sdKL: the heaviest diagonal only. It is on a scale of its own.
    | SingleDiagonal

/// Start from `Distance.defaults`.
type DistanceOptions = {
    /// The measure.
    Measure: Measure
    /// Points on each axis or diagonal of a grid.
    GridPoints: int
    /// The share of each conditioning range that a grid spans: the thesis's beta.
    Coverage: float
    /// Draws of the Monte Carlo measure.
    Draws: int
    /// Fixes those draws.
    Seed: int64
}

/// A measured distance.
[<Sealed>]
type Distance internal (measure: Measure, value: float, standardError: float option, diagonal: int list option) =
    /// How it was measured.
    member _.Measure: Measure = measure

    /// The distance.
    member _.Value: float = value

    /// The standard error of a random measure.
    member _.StandardError: float option = standardError

    /// The diagonal that a grid measure used: the reference's own, unless the other vine could not take that one.
    member _.Diagonal: int list option = diagonal

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Distance =
    /// MCKL with a million draws and seed 0; grids of 10 points that span 95%.
    let defaults: DistanceOptions = {
        Measure = Measure.MonteCarlo
        GridPoints = 10
        Coverage = 0.95
        Draws = 1_000_000
        Seed = 0L
    }

    /// The short name of a measure: mckl, akl, dkl or sdkl.
    let nameOf (measure: Measure) : string =
        match measure with
        | Measure.MonteCarlo -> "mckl"
        | Measure.Approximate -> "akl"
        | Measure.Diagonal -> "dkl"
        | Measure.SingleDiagonal -> "sdkl"

    /// Pair evaluations beyond which a grid is refused: several minutes on one core.
    [<Literal>]
    let private WorkLimit = 1e10

    /// Roughly how many times a measure evaluates a pair at a point.
    let private workOf (options: DistanceOptions) (f: Vine) (g: Vine) : float =
        let steps (column: int) : float =
            float (f.Plan.Columns[column].Steps.Length + g.Plan.Columns[column].Steps.Length)

        let after = Array.scanBack (fun column sum -> sum + steps column + 1.0) [| 1 .. f.Dimension - 1 |] 0.0
        let n = float options.GridPoints

        let ofColumn (column: int) : float =
            let k = float (f.Dimension - 1 - column)
            let atPoint = after[column] + float GridDistance.Nodes * steps column

            match options.Measure with
            | Measure.MonteCarlo -> float options.Draws * steps column
            | Measure.Approximate -> n ** k * atPoint
            | Measure.Diagonal -> n * 2.0 ** (k - 1.0) * atPoint
            | Measure.SingleDiagonal -> n * atPoint + float DiagonalSearch.Points * k * (1.0 + k / 8.0) * after[column]

        Array.sumBy ofColumn (GridDistance.activeColumns f g)

    let private checkSize (options: DistanceOptions) (f: Vine) (g: Vine) : Result<unit, VineError> =
        let fits (measure: Measure) : bool = workOf { options with Measure = measure } f g <= WorkLimit

        require (fits options.Measure) ErrorKind.TooLarge (fun () ->
            let instead =
                [ Measure.Diagonal; Measure.SingleDiagonal ]
                |> List.tryFind fits
                |> Option.defaultValue Measure.MonteCarlo

            $"{nameOf options.Measure} on {f.Dimension} variables with {options.GridPoints} grid points is too large to finish; use {nameOf instead}")

    let private onGrids (execution: Execution) (options: DistanceOptions) (f: Vine) (g: Vine) : float =
        let columns = GridDistance.activeColumns f g
        let searching = if options.Measure.IsSingleDiagonal then 0.7 else 0.0
        let guess = lazy (DiagonalSearch.firstGuess f)

        let gridOf (column: int) : Grid =
            let k = f.Dimension - 1 - column

            match options.Measure with
            | Measure.Approximate -> Grids.full options.Coverage options.GridPoints k
            | Measure.Diagonal -> Grids.diagonals options.Coverage options.GridPoints k
            | _ ->
                let falls = DiagonalSearch.heaviest execution f guess.Value column
                Grids.alongDiagonals (Grids.tailLine options.Coverage options.GridPoints) 1 (fun _ axis -> falls[axis])

        Execution.map (Execution.part 0.0 searching execution) columns.Length (fun index ->
            columns[index], gridOf columns[index])
        |> GridDistance.total (Execution.part searching 1.0 execution) f g

    /// Checks the options, and gives the vines as the measure needs them.
    let private prepare (options: DistanceOptions) (reference: Vine) (other: Vine) : Result<Vine * Vine, VineError> =
        result {
            do!
                requireNone ErrorKind.InvalidOption [
                    if options.GridPoints < 2 then
                        $"a grid needs at least 2 points, not {options.GridPoints}"
                    if not (options.Coverage > 0.0 && options.Coverage < 1.0) then
                        $"a grid's coverage must be strictly between 0 and 1, not {show options.Coverage}"
                    if options.Draws < 2 then
                        $"a standard error needs at least 2 draws, not {options.Draws}"
                ]

            let! aligned = Vine.alignedWith reference other

            if options.Measure.IsMonteCarlo then
                return reference, aligned
            else
                let! f, g = Alignment.commonDiagonal reference aligned
                do! checkSize options f g
                return f, g
        }

    /// Roughly how many times `between` would evaluate a pair copula at a point, at some tens of nanoseconds each.
    let work (options: DistanceOptions) (reference: Vine) (other: Vine) : Result<float, VineError> =
        prepare options reference other |> Result.map (fun (f, g) -> workOf options f g)

    /// The distance from `reference` to `other`. Variables meet by name when both vines have names.
    let between
        (execution: Execution)
        (options: DistanceOptions)
        (reference: Vine)
        (other: Vine)
        : Result<Distance, VineError> =
        prepare options reference other
        |> Result.map (fun (f, g) ->
            if options.Measure.IsMonteCarlo then
                let value, error = MonteCarlo.estimate execution options.Draws (RandomStream.ofSeed options.Seed) f g
                Distance(options.Measure, value, Some error, None)
            else
                Distance(options.Measure, onGrids execution options f g, None, Some f.Structure.Diagonal))

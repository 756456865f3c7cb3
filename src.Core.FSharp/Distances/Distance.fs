namespace VineFunctional.Core

open MathNet.Numerics.Distributions

/// A measured distance.
[<Sealed>]
type Distance
    internal
    (
        options: DistanceOptions,
        dimension: int,
        measured: Measured,
        diagonal: int list option,
        valueInterval: (float * float) option
    ) =
    /// How it was measured.
    member _.Measure: Measure = options.Measure

    /// Whether it is the sum of both directions.
    member _.Symmetric: bool = options.Symmetric

    /// The distance.
    member _.Value: float = measured.Value

    /// The 95% interval of the distance, if either model has resamples.
    member _.ValueInterval: (float * float) option = valueInterval

    member internal _.With(interval: (float * float) option) : Distance =
        Distance(options, dimension, measured, diagonal, interval)

    /// The numerical standard error of KL, which is 0 when it is exact, or of MCKL.
    member _.StandardError: float option = measured.StandardError

    /// The 95% interval of that numerical error.
    member _.Interval: (float * float) option =
        let samples = if options.Measure.IsMonteCarlo then options.Draws else TrueDistance.Scrambles

        let quantile =
            if samples > 10_000 then
                Normal.InvCDF(0.0, 1.0, 0.975)
            else
                StudentT.InvCDF(0.0, 1.0, float (samples - 1), 0.975)

        measured.StandardError
        |> Option.map (fun error -> measured.Value - quantile * error, measured.Value + quantile * error)

    /// How many draws it took; 0 when nothing was sampled.
    member _.Draws: int64 = measured.Draws

    /// False when KL stopped at `MaxDraws`, short of its precision.
    member _.ReachedPrecision: bool = measured.ReachedPrecision

    /// The correlation at which an exchangeable Gaussian copula is as far from independence, by the same measure.
    member _.EquivalentCorrelation: float = Calibration.correlation options dimension measured.Value

    /// The same measure from the exchangeable Gaussian copula with this correlation to independence.
    member internal _.Exchangeable(correlation: float) : float = Calibration.exchangeable options dimension correlation

    /// What each tree adds to KL: the mean log density of the reference's pairs there, less that of the other's.
    /// A part can be negative. It is empty for MCKL and the grid measures.
    member _.ByTree: float list = List.ofArray measured.ByTree

    /// What each variable's column adds, in the order of the reference's variables. With a `Diagonal`, that is the
    /// distance between the variable's distributions given those after it. It is empty for MCKL.
    member _.ByColumn: float list = List.ofArray measured.ByVariable

    /// The diagonal that both vines were written with: the reference's own, unless the other vine could not take that
    /// one. None for MCKL, and for KL between vines that share none.
    member _.Diagonal: int list option = diagonal

    /// Why the value cannot be taken as it stands, in plain words.
    member _.Warnings: string list = [
        if not (System.Double.IsFinite measured.Value) then
            $"{options.Measure.ShortName} is not finite: the models are too far apart for it"
        elif not measured.ReachedPrecision then
            $"kl stopped at {measured.Draws} draws, short of its precision"
    ]

    override _.ToString() : string =
        $"{options.Measure.ShortName} {Display.estimate measured.Value (defaultArg measured.StandardError 0.0) valueInterval}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Distance =
    /// KL in one direction, as precise as a million plain draws, with seed 0; grids of 10 points that span 95%.
    let defaults: DistanceOptions = {
        Measure = Measure.KullbackLeibler
        Symmetric = false
        GridPoints = 10
        Coverage = 0.95
        Draws = 1_000_000
        Precision = None
        MaxDraws = 1 <<< 26
        ExactGaussian = true
        Seed = 0L
    }

    /// The short name of a measure: kl, quadrature, mckl, akl, dkl or sdkl.
    let internal nameOf (measure: Measure) : string = measure.ShortName

    let private isExact (options: DistanceOptions) (f: Vine) (g: Vine) : bool =
        options.ExactGaussian && Correlation.isGaussian f && Correlation.isGaussian g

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
            | Measure.KullbackLeibler when isExact options f g -> float f.Dimension * steps column
            | Measure.KullbackLeibler -> float (min options.Draws options.MaxDraws) * steps column
            | Measure.Quadrature -> pown (float TrueDistance.QuadratureNodes) f.Dimension * steps column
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
                |> Option.defaultValue Measure.KullbackLeibler

            $"{nameOf options.Measure} on {f.Dimension} variables with {options.GridPoints} grid points is too large to finish; use {nameOf instead}")

    let private onGrids (execution: Execution) (options: DistanceOptions) (f: Vine) (g: Vine) : float[] =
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
        |> GridDistance.byVariable (Execution.part searching 1.0 execution) f g

    let internal check (options: DistanceOptions) : Result<unit, VineError> =
        requireNone ErrorKind.InvalidOption [
            if options.GridPoints < 2 then
                $"a grid needs at least 2 points, not {options.GridPoints}"
            if not (options.Coverage > 0.0 && options.Coverage < 1.0) then
                $"a grid's coverage must be strictly between 0 and 1, not {show options.Coverage}"
            if options.Draws < 2 then
                $"a standard error needs at least 2 draws, not {options.Draws}"
            if options.MaxDraws < TrueDistance.Scrambles then
                $"the most draws must be at least {TrueDistance.Scrambles}, not {options.MaxDraws}"
            for precision in Option.toList options.Precision do
                if not (precision > 0.0) then
                    $"the precision must be above 0, not {show precision}"
        ]

    /// Two vines on aligned variables, as the measure needs them.
    let private written (options: DistanceOptions) (f: Vine) (g: Vine) : Result<Vine * Vine, VineError> =
        match options.Measure with
        | Measure.MonteCarlo -> Ok(f, g)
        | Measure.Quadrature when f.Dimension > 4 ->
            refuse ErrorKind.TooLarge $"quadrature takes at most 4 variables, not {f.Dimension}; use kl"
        | Measure.Quadrature
        | Measure.KullbackLeibler -> Ok(Alignment.whereCheap f g)
        | _ ->
            result {
                let! first, second = Alignment.commonDiagonal f g
                do! checkSize options first second
                return first, second
            }

    /// Checks the options, and gives the vines for each direction.
    let private prepare
        (options: DistanceOptions)
        (reference: Vine)
        (other: Vine)
        : Result<(Vine * Vine)[], VineError> =
        result {
            do! check options
            let! aligned = Vine.alignedWith reference other

            return!
                [ reference, aligned; aligned, reference ]
                |> List.take (if options.Symmetric then 2 else 1)
                |> traverse (fun (f, g) -> written options f g)
        }

    /// Roughly how many times `between` would evaluate a pair copula at a point, at some tens of nanoseconds each.
    /// KL is counted as `Draws` draws, and mostly needs fewer.
    let internal work (options: DistanceOptions) (reference: Vine) (other: Vine) : Result<float, VineError> =
        prepare options reference other |> Result.map (Array.sumBy (fun (f, g) -> workOf options f g))

    /// The standard error that KL runs to in one direction, given the standard deviation of one plain draw.
    let internal target (options: DistanceOptions) (spread: float) : float =
        match options.Precision with
        | Some precision -> if options.Symmetric then precision / sqrt 2.0 else precision
        | None -> spread / sqrt (float options.Draws)

    let private oneWay
        (options: DistanceOptions)
        (execution: Execution)
        (stream: RandomStream)
        (f: Vine, g: Vine)
        : Measured =
        let plain (value: float) : Measured = {
            Value = value
            StandardError = None
            Draws = 0L
            ReachedPrecision = true
            ByTree = [||]
            ByVariable = [||]
        }

        match options.Measure with
        | Measure.KullbackLeibler when isExact options f g -> TrueDistance.ofGaussians execution (LogRatio(f, g))
        | Measure.KullbackLeibler ->
            TrueDistance.bySobol execution (target options) options.MaxDraws stream f.Dimension (LogRatio(f, g)).Over
        | Measure.Quadrature -> TrueDistance.byQuadrature execution (LogRatio(f, g))
        | Measure.MonteCarlo ->
            let value, error = MonteCarlo.estimate execution options.Draws stream f g
            { plain value with StandardError = Some error; Draws = int64 options.Draws }
        | _ ->
            let parts = onGrids execution options f g
            // Summed along the diagonal, so that the variables' labels do not change the rounding.
            { plain (Array.sumBy (Array.get parts) f.Structure.Order) with ByVariable = parts }

    let private bothWays (there: Measured) (back: Measured) : Measured =
        let add (a: float[]) (b: float[]) : float[] =
            Array.init (max a.Length b.Length) (fun index -> [ a; b ] |> List.choose (Array.tryItem index) |> List.sum)

        {
            Value = there.Value + back.Value
            StandardError = Option.map2 (fun a b -> sqrt (a * a + b * b)) there.StandardError back.StandardError
            Draws = there.Draws + back.Draws
            ReachedPrecision = there.ReachedPrecision && back.ReachedPrecision
            ByTree = add there.ByTree back.ByTree
            ByVariable = add there.ByVariable back.ByVariable
        }

    /// Gives KL(f, g), or the Jeffreys distance KL(f, g) + KL(g, f) (Killiches 2017, equation 3.3). Each direction
    /// has its own draws.
    let internal summed
        (execution: Execution)
        (options: DistanceOptions)
        (measure: Execution -> RandomStream -> 'T -> Measured)
        (directions: 'T[])
        : Measured =
        let seeded, count = RandomStream.ofSeed options.Seed, float directions.Length

        directions
        |> Array.mapi (fun index ->
            let stream = if index = 0 then seeded else RandomStream.child -2 seeded
            measure (Execution.part (float index / count) (float (index + 1) / count) execution) stream)
        |> Array.reduce bothWays

    /// The distance from `reference` to `other`. Variables meet by name when both vines have names. It is refused if
    /// their variables differ, an option is out of range, or a grid is too large to finish or needs a diagonal that the
    /// vines cannot share.
    let between
        (execution: Execution)
        (options: DistanceOptions)
        (reference: Vine)
        (other: Vine)
        : Result<Distance, VineError> =
        prepare options reference other
        |> Result.map (fun directions ->
            let f, g = directions[0]
            let isShared = not options.Measure.IsMonteCarlo && f.Structure.Order = g.Structure.Order
            let measured = summed execution options (oneWay options) directions
            Distance(options, f.Dimension, measured, (if isShared then Some f.Structure.Diagonal else None), None))

namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// How a vine's parameters were found. Start from `StandardErrors.defaults`.
type EstimationMethod = {
    /// By joint maximum likelihood, and not one pair at a time.
    Joint: bool
    /// From ranks, whose own noise then counts. Otherwise the margins are taken as known.
    FromRanks: bool
}

/// Asymptotic standard errors of a vine's parameters, from the sandwich of its estimating equations (Haff 2013).
/// They take the structure and the families as given.
[<RequireQualifiedAccess>]
module StandardErrors =
    /// A sequential fit to ranks, as `Fit.vine` makes from `Ranks.ofValues`.
    let defaults: EstimationMethod = { Joint = false; FromRanks = true }

    /// What each row adds to the equations through one variable's ranks (Genest, Ghoudi and Rivest 1995). By parts,
    /// it needs only the derivative of the log density in that variable.
    let private throughRanks
        (rowsOf: LogitColumn[] -> float[])
        (logits: LogitColumn[])
        (equations: Matrix<float>)
        (variable: int)
        : Matrix<float> =
        let own, weights = logits[variable], Refit.weightsOf logits

        let nudged (by: float) : float[] =
            rowsOf (Array.updateAt variable (LogitColumn(Array.map ((+) by) own.Logits, None, own.Weights)) logits)

        let slopes = Array.map2 (fun above below -> (above - below) / 2e-5) (nudged 1e-5) (nudged -1e-5)

        let present = Array.init own.Rows id |> Array.sortBy (Array.get own.Logits)
        let size = present |> Array.sumBy (Array.get weights)
        let added = Matrix<float>.Build.Dense(own.Rows, equations.ColumnCount)

        for parameter in 0 .. equations.ColumnCount - 1 do
            // (1[u_i <= u_k] - u_k) / (u_k (1 - u_k)) is 1 / u_k from row i up, and -1 / (1 - u_k) below it.
            let term (row: int) : float = weights[row] * equations[row, parameter] * slopes[row] / size
            let mutable total = present |> Array.sumBy (fun row -> term row * (1.0 + exp -own.Logits[row]))

            for row in present do
                added[row, parameter] <- -total
                total <- total - term row * (2.0 + 2.0 * cosh own.Logits[row])

        added

    /// The spread of the parameters over this many resamples, whose own error is a tenth of it.
    [<Literal>]
    let private Resamples = 50

    /// The sandwich knows nothing of what gaps hide, so the rows are resampled and fitted again.
    let private byResampling
        (execution: Execution)
        (method: EstimationMethod)
        (vine: Vine)
        (free: JointLikelihood.Free[])
        (data: CopulaData)
        : Result<float[], VineError> =
        let weights = Folds.weightsOf data

        let ofResample (index: int) : Result<float[], VineError> =
            let stream = RandomStream.ofSeed 0L |> RandomStream.child index
            // Each row's weight is a gamma variable with that mean and variance, as a count of repeated rows would be.
            let random = System.Random(int (RandomStream.bits 0L stream >>> 33))

            let counts =
                weights
                |> Array.map (fun own ->
                    if own > 0.0 then MathNet.Numerics.Distributions.Gamma.Sample(random, own, 1.0) else 0.0)

            let weighted = data.With(data.Columns, data.GivenLimits, Some counts)

            (if method.FromRanks && not data.HasIntervals then Ranks.ofLevels weighted else weighted)
            |> (if method.Joint then Refit.joint else Refit.sequential) (Execution.serial execution) vine
            |> Result.map (fun fit ->
                free |> Array.map (fun own -> (fit.Vine.Pairs[own.Tree][own.Column]).Parameters[own.Index]))

        traverse id (Execution.map execution Resamples ofResample)
        |> Result.map (Array.transpose >> Array.map MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation)

    /// For each edge, in the order of `Vine.edges`, the standard error of each parameter. It is None for one that is
    /// held, or that lies on the edge of its range, where the normal approximation fails. `data` is what the vine was
    /// fitted to. It is refused if the rows are at most twice as many as the parameters, or do not identify them all.
    let ofVine
        (execution: Execution)
        (method: EstimationMethod)
        (vine: Vine)
        (data: CopulaData)
        : Result<float option list list, VineError> =
        let free =
            JointLikelihood.freeParameters vine
            |> Array.filter (fun own ->
                own.Value > own.Axis.Lower
                && own.Value < own.Axis.Upper
                && not (vine.Pairs[own.Tree][own.Column]).IsIndependent)

        let errorsOf (logits: LogitColumn[]) : float[] =
            let rows = logits[0].Rows

            // Each row's total, and then its part from the parameter's own pair.
            let totalAndOwn (parameter: JointLikelihood.Free) (candidate: Vine) : float[] =
                let own = Array.zeroCreate rows

                let keep (column: int) (step: Step) (values: float[]) : unit =
                    if column = parameter.Column && step.Tree = parameter.Tree then
                        values.CopyTo(own, 0)

                Array.append (Stepwise.sumOverPairs candidate logits keep) own

            let both = JointLikelihood.scores (Execution.part 0.0 0.9 execution) totalAndOwn vine free
            let total = both.SubMatrix(0, rows, 0, free.Length)
            let equations = if method.Joint then total else both.SubMatrix(rows, rows, 0, free.Length)

            let weighted (matrix: Matrix<float>) : Matrix<float> =
                Matrix<float>.Build.DiagonalOfDiagonalArray(Refit.weightsOf logits) * matrix

            // A pair's own equations do not move with the other pairs of its tree or of later ones.
            let isMoved (a: int) (b: int) : bool =
                method.Joint
                || free[b].Tree < free[a].Tree
                || (free[b].Tree, free[b].Column) = (free[a].Tree, free[a].Column)

            let pick (a: int) (b: int) (x: float) : float =
                if not (isMoved a b) then
                    0.0
                elif free[a].Tree = free[b].Tree then
                    (weighted (equations.Column(a).ToColumnMatrix())).Column 0 * equations.Column b
                else
                    x

            let slope = (weighted equations).TransposeThisAndMultiply(total).MapIndexed(pick, Zeros.Include)

            let ranked =
                [| 0 .. logits.Length - 1 |]
                |> Array.filter (fun variable -> method.FromRanks && logits[variable].Lower.IsNone)

            let rowsOf (changed: LogitColumn[]) : float[] =
                Stepwise.logDensities (Execution.silent execution) vine changed

            let influence =
                ranked
                |> Array.fold (fun sum variable -> sum + throughRanks rowsOf logits equations variable) equations

            let effects = slope.Solve(influence.Transpose()).Transpose()
            (weighted effects).PointwiseMultiply(effects).ColumnSums().PointwiseSqrt().ToArray()

        result {
            do! Refit.checkSize vine
            let! logits = Refit.logitsOf vine data

            do!
                require (logits[0].Rows > 2 * free.Length) ErrorKind.InvalidData (fun () ->
                    $"standard errors of {free.Length} parameters need more than {2 * free.Length} rows, and there are {logits[0].Rows}")

            let! chosen = Evaluation.matched vine data

            let! errors =
                if free.Length = 0 then Ok [||]
                elif chosen.HasGaps then byResampling execution method vine free chosen
                else Ok(errorsOf logits)

            do!
                require (Array.forall System.Double.IsFinite errors) ErrorKind.InvalidData (fun () ->
                    "the data does not identify every parameter, so there are no standard errors")

            execution.Progress 1.0

            let found =
                Array.map2
                    (fun (own: JointLikelihood.Free) error -> (own.Tree, own.Column, own.Index), error)
                    free
                    errors
                |> Map

            return [
                for tree, pairs in Array.indexed vine.Pairs do
                    for column, pair in Array.indexed pairs do
                        List.init pair.Parameters.Length (fun index -> found.TryFind(tree, column, index))
            ]
        }

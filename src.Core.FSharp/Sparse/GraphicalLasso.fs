namespace VineFunctional.Core

open System
open MathNet.Numerics.LinearAlgebra

/// A Gaussian copula's log density at normal scores z is `Level` less half the sum of weight z[a] z[b] over `Terms`.
[<NoEquality; NoComparison>]
type internal GaussianDensity = { Level: float; Terms: struct (int * int * float)[] }

/// A Gaussian graphical model of normal scores, with the edges of the graphical lasso. Its likelihood is that of a
/// Gaussian copula, so it compares with a vine's. It has one parameter an edge.
[<Sealed>]
type GaussianGraph
    internal
    (
        names: string[] option,
        clusters: Cluster[],
        edges: (int * int)[],
        density: GaussianDensity,
        isRefitted: bool,
        rows: int,
        logLikelihood: float
    ) =
    /// The penalty. A component that was split off a larger one had a stronger.
    member _.Penalty: float = clusters |> Seq.map _.Penalty |> Seq.min

    /// The penalty of each of the `Components`.
    member _.Penalties: float list = [ for cluster in clusters -> cluster.Penalty ]

    /// Whether the correlations were fitted again on these edges, without the penalty. If not, they are the lasso's
    /// shrunken ones, and the likelihood is lower than the edges allow.
    member _.IsRefitted: bool = isRefitted

    /// The variables of each connected component, largest first, lone variables included.
    member _.Components: int list list = [ for cluster in clusters -> List.ofArray cluster.Variables ]

    /// The pairs of variables whose partial correlation is not 0.
    member _.Edges: (int * int) list = List.ofArray edges

    /// The log-likelihood of the data that it was fitted to.
    member _.LogLikelihood: float = logLikelihood

    /// -2 ln L + p ln n
    member _.Bic: float = log (float rows) * float edges.Length - 2.0 * logLikelihood

    /// -2 ln L + p ln p ln ln n
    member _.Gic: float = VineFit.GicOf(float rows, float edges.Length, logLikelihood)

    member internal _.Dimension: int = clusters |> Array.sumBy _.Variables.Length
    member internal _.GivenNames: string[] option = names
    member internal _.Clusters: Cluster[] = clusters
    member internal _.Density: GaussianDensity = density

    override this.ToString() : string =
        let sizes = clusters |> Array.map _.Variables.Length

        Display.lines [
            $"graph of {Array.sum sizes} variables and {edges.Length} edges, at penalty {Display.number this.Penalty}"
            $"{sizes.Length} components, the largest of {Array.max sizes} variables"
            $"log-likelihood {Display.score logLikelihood}, BIC {Display.score this.Bic}, GIC {Display.score this.Gic}"
        ]

/// Sparse inverse covariance matrices, with the diagonal penalised. There may be more variables than rows.
[<RequireQualifiedAccess>]
module GraphicalLasso =
    let private joinedOf (blocks: LassoBlock[]) : LassoBlock[] =
        blocks |> Array.filter (fun block -> block.Precision.Length > 1)

    /// From the inverse correlation matrix of each block of two or more variables.
    let private densityOf (joined: LassoBlock[]) (precisions: float[][][]) : GaussianDensity = {
        Level = 0.5 * Array.sumBy (CovarianceSelection.logDeterminant >> Option.get) precisions
        Terms = [|
            for block, precision in Array.zip joined precisions do
                let variables = block.Cluster.Variables

                for a in 0 .. variables.Length - 1 do
                    struct (variables[a], variables[a], precision[a][a] - 1.0)

                    for b in a + 1 .. variables.Length - 1 do
                        if precision[a][b] <> 0.0 then
                            struct (variables[a], variables[b], 2.0 * precision[a][b])
        |]
    }

    let private likelihoodOf (density: GaussianDensity) (data: CopulaData) : float =
        let scores = data.Columns |> Array.map (fun column -> lazy (Scores.ofColumn (LogitColumn.OfUniform column)))

        let term (struct (a: int, b: int, weight: float)) : float =
            weight * CreateVector.Dense(scores[a].Value).DotProduct(CreateVector.Dense scores[b].Value)

        float data.Rows * density.Level - 0.5 * Array.sumBy term density.Terms

    let private graphWith
        (data: CopulaData)
        (blocks: LassoBlock[])
        (isRefitted: bool)
        (precisions: float[][][])
        : GaussianGraph =
        let density, clusters = densityOf (joinedOf blocks) precisions, Array.map _.Cluster blocks

        GaussianGraph(
            data.GivenNames,
            clusters,
            Lasso.edges blocks,
            density,
            isRefitted,
            data.Rows,
            likelihoodOf density data
        )

    /// The lasso's variances are 1 + penalty, so that factor makes its precision that of a correlation matrix.
    let private graphOf (data: CopulaData) (blocks: LassoBlock[]) : GaussianGraph =
        joinedOf blocks
        |> Array.map (fun block -> Array.map (Array.map ((*) (1.0 + block.Cluster.Penalty))) block.Precision)
        |> graphWith data blocks false

    let internal sampleOf (scores: float[][]) (variables: int[]) : float[][] =
        Scores.matrix (Array.map (Array.get scores) variables)

    /// The lasso's edges, refitted without the penalty. If a component has no such fit, the lasso's own, and a warning.
    let internal refitted
        (execution: Execution)
        (data: CopulaData)
        (scores: float[][])
        (blocks: LassoBlock[])
        : GaussianGraph * string list =
        let joined = joinedOf blocks

        let precisions =
            Execution.map execution joined.Length (fun index ->
                CovarianceSelection.refit execution (sampleOf scores joined[index].Cluster.Variables) joined[index])

        match Array.tryFindIndex Option.isNone precisions with
        | None -> graphWith data blocks true (Array.choose id precisions), []
        | Some index ->
            let variables = joined[index].Cluster.Variables

            graphOf data blocks,
            [
                $"the Gaussian graph cannot be refitted without its penalty: the cluster of {variables.Length} variables with '{data.Names[variables[0]]}' has too many edges for {data.Rows} rows, or columns that determine each other; its log-likelihood is the shrunken one, which is no fair match for the vine's"
            ]

    let private checkCovariance (matrix: float[][]) : Result<unit, VineError> =
        let d = matrix.Length

        seq {
            if d = 0 || matrix |> Array.exists (fun row -> row.Length <> d) then
                "the covariance matrix must be square, with at least one row"

            for a in 0 .. d - 1 do
                if not (matrix[a][a] > 0.0 && Double.IsFinite(matrix[a][a])) then
                    $"variance {a + 1} is {show (matrix[a][a])}, but it must be positive and finite"

                for b in 0 .. a - 1 do
                    if not (abs (matrix[a][b] - matrix[b][a]) <= 1e-10 * sqrt (matrix[a][a] * matrix[b][b])) then
                        $"the covariance matrix is not finite and symmetric at row {a + 1}, column {b + 1}"

            if
                (CovarianceSelection.logDeterminant (
                    matrix |> Array.mapi (fun a row -> Array.updateAt a (1.000001 * row[a]) row)
                ))
                    .IsNone
            then
                "the covariance matrix has a negative eigenvalue"
        }
        |> requireNone ErrorKind.InvalidData

    /// The precision matrix P that maximises ln det P - tr (S P) - penalty * sum |P|, for each of some falling penalties.
    let precisions
        (execution: Execution)
        (penalties: float seq)
        (covariance: float[][])
        : Result<float[][] list, VineError> =
        let path, d = Seq.toArray penalties, covariance.Length

        let part (variables: int[]) : float[][] =
            variables |> Array.map (fun row -> Array.map (Array.get covariance[row]) variables)

        let whole (blocks: LassoBlock[]) : float[][] =
            let matrix = Array.init d (fun _ -> Array.zeroCreate<float> d)

            for block in blocks do
                for row, entries in Array.zip block.Cluster.Variables block.Precision do
                    Array.iter2 (Array.set matrix[row]) block.Cluster.Variables entries

            matrix

        result {
            do!
                require
                    (path |> Array.forall (fun x -> x > 0.0 && Double.IsFinite x) && path = Array.sortDescending path)
                    ErrorKind.InvalidOption
                    (fun () -> "the penalties must be positive and finite, and run from the largest down")

            do! checkCovariance covariance
            return! Lasso.along execution part (Screening.ofMatrix covariance) whole path
        }

    /// The first graphs of the path on the correlations of the data's normal scores. The whole path has 30 penalties,
    /// equidistant in the logarithm from the largest |correlation| down to a tenth of it.
    let path (execution: Execution) (steps: int) (data: CopulaData) : Result<GaussianGraph list, VineError> =
        result {
            do!
                require (steps >= 1 && steps <= Screening.PathLength) ErrorKind.InvalidOption (fun () ->
                    $"the path has from 1 to {Screening.PathLength} steps, not {steps}")

            do! Fit.checkData data
            let scores = data.Columns |> Array.map (LogitColumn.OfUniform >> Scores.standardised)
            let linkage = Screening.ofScores (Execution.part 0.0 0.1 execution) scores
            let penalties = Array.take steps (Screening.penalties linkage)
            return! Lasso.along (Execution.part 0.1 1.0 execution) (sampleOf scores) linkage (graphOf data) penalties
        }

    /// The log-likelihood of other rows. Columns meet variables by name when both have names.
    let logLikelihood (graph: GaussianGraph) (data: CopulaData) : Result<float, VineError> =
        result {
            let! places = Names.locate "the data" (graph.Dimension, graph.GivenNames) (data.Dimension, data.GivenNames)
            let chosen = CopulaData(graph.GivenNames, Array.map (Array.get data.Columns) places)
            do! CopulaData.checkComplete chosen
            return likelihoodOf graph.Density chosen
        }

    /// For each component of two or more variables, in order, the share of them that has its commonest label.
    let concentrations (labels: string seq) (graph: GaussianGraph) : Result<float list, VineError> =
        let given = Seq.toArray labels

        require (given.Length = graph.Dimension) ErrorKind.Mismatch (fun () ->
            $"there are {given.Length} labels for {graph.Dimension} variables")
        |> Result.map (fun () -> [
            for { Variables = variables } in graph.Clusters do
                if variables.Length > 1 then
                    float (variables |> Seq.countBy (Array.get given) |> Seq.map snd |> Seq.max)
                    / float variables.Length
        ])

/// Estimates a factor t copula from complete rows of continuous variables, by EM with an expanded parameter (Liu, Rubin
/// and Wu 1998). A step costs rows times variables times factors, and no matrix of all pairs is held.
module internal VineFunctional.Core.FactorAnalysis

open MathNet.Numerics.LinearAlgebra

/// Keeps a factor from becoming a copy of one variable.
[<Literal>]
let private LeastUniqueness = 0.005

let private bounded (loadings: float[]) : float[] =
    let common = 1.0 - Factors.uniqueness loadings

    if common > 1.0 - LeastUniqueness then
        Array.map ((*) (sqrt ((1.0 - LeastUniqueness) / common))) loadings
    else
        loadings

let private combined (weights: float[]) (vectors: float[][]) : float[] =
    let total = Array.zeroCreate vectors[0].Length
    Array.iter2 (fun weight vector -> Factors.addScaled weight vector total) weights vectors
    total

/// Kish's effective number of rows, if that is less than the sum of the weights.
let private sizeOf (data: CopulaData) : float = (LogitColumn.OfData(data, 0)).DistinctSize

/// The t quantiles over the root of nu, padded with zeros to whole packs.
let quantiles (nu: float) (data: CopulaData) : float[][] =
    let scale = StudentScale nu

    let quantile (u: Lanes) : Lanes =
        let struct (x, _) = FactorPlan.quantile scale (Prob.ofUniform u)
        x

    data.Columns
    |> Array.map (fun column -> Array.append (Strip.convert quantile column) (Array.zeroCreate (-data.Rows &&& 7)))

/// The columns with independent residuals, each factor's mean given each row, and the factors' covariance given a row.
let posterior (execution: Execution) (factors: Factors) (columns: float[][]) : float[][] * float[][] * float[][] =
    let k, steps = Factors.count factors, Factors.innovations factors (Array.init columns.Length id)
    let white, directions = Factors.whiten steps columns, Array.transpose (Factors.whiten steps factors.Loadings)
    let precision (i: int) (j: int) : float = Correlation.dot directions[i] directions[j] + (if i = j then 1.0 else 0.0)
    let covariance = Cholesky.inverse (Cholesky.factor k precision).Value
    let sums = Execution.map execution k (fun factor -> combined directions[factor] white)
    white, covariance |> Array.map (fun row -> combined row sums), covariance

/// Columns of length 1, in which a row counts less the further out the t distribution finds it.
let private weighted (execution: Execution) (data: CopulaData) (factors: Factors) (columns: float[][]) : float[][] =
    let white, means, covariance = posterior execution factors columns
    let precision = Cholesky.inverse (Cholesky.factor means.Length (fun i j -> covariance[i][j])).Value
    let radii, counts = Array.zeroCreate<float> columns[0].Length, Folds.weightsOf data

    let add (sign: float) (a: float[]) (b: float[]) : unit =
        for row in 0 .. radii.Length - 1 do
            radii[row] <- radii[row] + sign * a[row] * b[row]

    Array.iter2 (add 1.0) white white
    Array.iter2 (fun mean row -> add -1.0 mean (combined row means)) means precision
    let scales = radii |> Array.mapi (fun row q -> if row < data.Rows then sqrt (counts[row] / (1.0 + q)) else 0.0)

    columns
    |> Array.map (fun column ->
        let scaled = Array.map2 (*) scales column
        combined [| 1.0 / sqrt (max 1e-300 (Correlation.dot scaled scaled)) |] [| scaled |])

/// Regresses the columns on the factors' means, after scaling those to the second moment that the model gives them.
let private step (execution: Execution) (columns: float[][]) (factors: Factors) : Factors =
    let _, means, covariance = posterior execution factors columns
    let lower = Cholesky.factor means.Length (fun i j -> Correlation.dot means[i] means[j] + covariance[i][j])

    for i, row in Array.indexed lower.Value do
        means[i] <- combined (Array.init (i + 1) (fun j -> (if j = i then 1.0 else -row[j]) / row[i])) means[..i]

    let blocks = Array.chunkBySize Scores.Block columns

    let loadings =
        Execution.map execution blocks.Length (fun index -> Scores.correlations blocks[index] means means.Length)

    { factors with Loadings = Array.concat loadings |> Array.map bounded }

let private overResidual (loadings: float[]) : float[] = Array.map ((*) (Factors.uniqueness loadings ** -0.5)) loadings

/// The same model with its factors uncorrelated in the data, and the strongest first.
let private rotated (factors: Factors) : Factors =
    let k, scaled = Factors.count factors, Array.transpose (Array.map overResidual factors.Loadings)

    let axes =
        Matrix<float>
            .Build.Dense(k, k, (fun i j -> Correlation.dot scaled[i] scaled[j]))
            .Evd(Symmetricity.Symmetric)
            .EigenVectors.ToColumnArrays()
        |> Array.rev

    {
        factors with
            Loadings = factors.Loadings |> Array.map (fun own -> Array.map (Correlation.dot own) axes)
    }

/// Takes more steps where they are cheap.
let private improved (execution: Execution) (fewest: int) (columns: float[][]) (factors: Factors) : Factors =
    let work = float columns.Length * float (columns[0].Length + 100) * float (Factors.count factors + 4)

    Seq.fold (fun own _ -> step execution columns own) factors (seq { 1 .. max fewest (min 30 (int (3e6 / work))) })
    |> rotated

/// James and Stein's estimate of the loadings: the first factor's move toward their mean, and the others' toward 0.
let private shrunk (size: float) (factors: Factors) : Factors =
    let byFactor =
        Array.transpose (Array.map overResidual factors.Loadings)
        |> Array.mapi (fun factor all ->
            let centre = if factor = 0 then Array.average all else 0.0
            let spread = all |> Array.averageBy (fun own -> pown (own - centre) 2)
            let kept = if spread * size > 1.3 then 1.0 - 1.3 / (size * spread) else 0.0
            all |> Array.map (fun own -> centre + kept * (own - centre)))

    {
        factors with
            Loadings =
                (factors.Loadings, Array.transpose byFactor)
                ||> Array.map2 (fun own -> Array.map ((*) (sqrt (Factors.uniqueness own))) >> bounded)
    }

/// The strongest factors alone.
let truncate (count: int) (factors: Factors) : Factors = {
    factors with
        Loadings = Array.map (Array.take count) factors.Loadings
}

/// This many factors without groups, from arbitrary loadings. The first steps work as a subspace iteration does.
let start (execution: Execution) (count: int) (nu: float) (data: CopulaData) : Factors =
    let arbitrary (variable: int) (factor: int) : float =
        (RandomStream.uniform factor (RandomStream.child variable (RandomStream.ofSeed 0L)) - 0.4)
        / sqrt (float count)

    let first = {
        Degrees = nu
        Loadings = Array.init data.Dimension (arbitrary >> Array.init count)
        Groups = [||]
    }

    improved execution 8 (weighted execution data first (quantiles nu data)) first

/// The model with the likeliest nu up to about 1000, to within a tenth.
let withDegrees (execution: Execution) (data: CopulaData) (factors: Factors) : Factors =
    let at (nu: float) : float * float =
        let form = { RootPairs = [||]; Factors = { factors with Degrees = nu } }
        let vine = Vine.OfFactors(None, Array.init data.Dimension id, form, [||])
        Evaluation.weightedSum data (certain (Evaluation.logDensities execution vine data)), nu

    let rec climb (ratio: float) (best: float * float) : float * float =
        let nu = System.Math.Round(snd best * ratio, 1)
        let next = if nu >= Factors.FewestDegrees && nu <= 1100.0 then at nu else best
        if fst next > fst best then climb ratio next else best

    let both (best: float * float) (ratio: float) : float * float =
        let up = climb ratio best
        if up = best then climb (1.0 / ratio) best else up

    {
        factors with
            Degrees = snd (List.fold both (at factors.Degrees) [ 2.0; sqrt 2.0; 2.0 ** 0.25 ])
    }

/// Goes on from a model for some rounds, each of which ends with a search for groups if `findsGroups`. `columns` are the
/// data's `quantiles`.
let refine
    (execution: Execution)
    (rounds: int, findsGroups: bool)
    (data: CopulaData, columns: float[][])
    (first: Factors)
    : Factors =
    let size = sizeOf data

    let round (factors: Factors) (_: int) : Factors =
        let scaled = weighted execution data factors columns
        let next = improved execution 3 scaled factors


        // In fewer rows, chance correlations are too large to tell from real ones.
        if findsGroups && size >= 20.0 then
            { next with Groups = ResidualGroups.find execution size scaled next.Loadings }
        else
            next

    List.fold round first [ 1..rounds ] |> shrunk size

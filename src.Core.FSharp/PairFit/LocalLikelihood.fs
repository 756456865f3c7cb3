/// The transformation local-likelihood estimator (Geenens, Charpentier and Paindaveine 2017): a log-quadratic fit to
/// the density of the normal scores around each knot, which with a Gaussian kernel has a closed form.
module internal VineFunctional.Core.LocalLikelihood

open System

let private knots: GridKnots = GridKnots.Usual

let private radii: float[] = [|
    for y in knots.Scores do
        for x in knots.Scores -> x * x + y * y
|]

/// The kernel's variances to try, widest first, as multiples of n^(-1/5).
let private bandwidths: float list = [ 6.0; 3.0; 1.5; 0.75; 0.375; 0.1875 ]

/// How often discrete rows are spread over their cells anew, by the latest estimate.
[<Literal>]
let private Rounds = 5

/// At each knot, the copula density before scaling, and the influence that a row there has on its own estimate.
let private smooth (bins: ScoreBins) (size: float) (variance: float) : float[] * float[] =
    let spread = sqrt (1.0 - bins.Rho * bins.Rho)

    Strip.scoped (fun () ->
        let sums = KernelSums.around knots.Scores (sqrt variance) bins
        let count = sums[0] + 1e-200
        let meanX, meanT = sums[1] / count, sums[3] / count

        // One row's worth of the normal's own local covariance keeps a lone row from making a spike.
        let covariance (sum: Lanes) (a: Lanes) (b: Lanes) (prior: float) : Lanes =
            (sum - count * a * b + prior) / (count + 1.0)

        let xx = covariance sums[2] meanX meanX (1.0 / (1.0 + variance))
        let tt = covariance sums[5] meanT meanT (1.0 / (1.0 + variance))
        let xt = covariance sums[4] meanX meanT 0.0
        let determinant = xx * tt - xt * xt
        let distance = (tt * meanX * meanX - 2.0 * xt * meanX * meanT + xx * meanT * meanT) / determinant
        let radius = Strip.ofArray radii
        let density = count * exp (0.5 * (radius - distance)) / (size * variance * spread * sqrt determinant)
        let influence = smaller (constant 1.0) ((2.0 + 0.5 * distance * distance) / count)
        // Half a row's worth of independence, so that no new row is impossible.
        Strip.toArray (density + 0.5 / size), Strip.toArray influence)

/// Scales the lines of a positive grid until both margins are uniform (Sinkhorn 1964).
let private withUniformMargins (densities: float[]) : float[] =
    let m, weights = knots.Size, knots.Weights
    let ofU, ofV = Array.create m 1.0, Array.create m 1.0

    let turned = (Tll.transposed (Array.append [| 0.0 |] densities))[1..]
    let masses = Array.zeroCreate<float> m

    // In `grid`, the lines that `own` scales run fastest.
    let rescale (own: float[]) (other: float[]) (grid: float[]) : float =
        Array.Clear masses

        for k in 0 .. m - 1 do
            KernelSums.addScaled (weights[k] * other[k]) grid (k * m) masses

        let mutable worst = 0.0

        for line in 0 .. m - 1 do
            worst <- Double.MaxNative(worst, abs (own[line] * masses[line] - 1.0))
            own[line] <- 1.0 / masses[line]

        worst

    let mutable round = 0

    while round < 20_000 && rescale ofU ofV densities + rescale ofV ofU turned > 1e-13 do
        round <- round + 1

    let scaled = Array.copy densities

    for j in 0 .. m - 1 do
        for i in 0 .. m - 1 do
            scaled[i + m * j] <- densities[i + m * j] * ofU[i] * ofV[j]

    scaled

let private estimate (bins: ScoreBins) (size: float) (bandwidth: float) : PairCopula =
    let densities, influences = smooth bins size (bandwidth * size ** -0.2)
    let spread = sqrt (1.0 - bins.Rho * bins.Rho)
    let mutable degrees = 0.0

    for line in 0 .. bins.Ts.Length - 1 do
        let scores, masses, across = knots.Scores, bins.Masses[line], spread * bins.Ts[line]

        for bin in bins.Filled[line] do
            degrees <-
                degrees
                + masses[bin]
                  * ScoreBins.interpolate scores influences bins.Xs[bin] (bins.Rho * bins.Xs[bin] + across)

    PairCopula(Family.Tll, Array.append [| max 1.0 degrees |] (withUniformMargins densities), Rotation.None)

/// The estimate and its log-likelihood, from columns without gaps. The kernel narrows for as long as AIC falls.
let fit (sample: PairSample) (first: LogitColumn) (second: LogitColumn) : PairCopula * float =
    let weights = defaultArg first.Weights (Array.create first.Rows 1.0)
    let xs, ys = ScoreBins.intervalsOf first, ScoreBins.intervalsOf second

    let binnedBy (densities: float[]) : ScoreBins = ScoreBins.create knots.Scores densities weights xs ys
    let respread (bins: ScoreBins) (_: int) : ScoreBins = binnedBy (estimate bins first.Size 1.5).Parameters[1..]

    let rounds = if first.Lower.IsSome || second.Lower.IsSome then Rounds else 0
    let bins = List.fold respread (binnedBy (Array.create radii.Length 1.0)) [ 1..rounds ]

    let fitAt (bandwidth: float) : PairCopula * float =
        let pair = estimate bins first.Size bandwidth
        pair, sample.Of pair

    let merit (pair: PairCopula, logLikelihood: float) : float = logLikelihood - PairCopula.parameterCount pair

    let rec narrow (best: PairCopula * float) (untried: float list) : PairCopula * float =
        match untried with
        | [] -> best
        | bandwidth :: rest ->
            let next = fitAt bandwidth
            if merit next > merit best then narrow next rest else best

    narrow (fitAt bandwidths.Head) bandwidths.Tail

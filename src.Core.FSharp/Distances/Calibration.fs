/// Puts a distance on the scale of a correlation (Killiches 2017, section 3.3.3). In the exchangeable Gaussian copula
/// each column is a normal distribution whose mean is linear in the grid's scores, so every measure has a closed form:
///
///     KL(N(m, s^2), N(0, 1)) = (s^2 - 1 - ln s^2 + m^2) / 2
module internal VineFunctional.Core.Calibration

open MathNet.Numerics.Distributions

/// The total weight of the points on one of k axes, and their weighted sum of squared normal scores.
let private moments (options: DistanceOptions) (k: int) : float * float =
    let ofLine (line: Rule) : float * float =
        Array.sum line.Weights,
        Array.sum (Array.map2 (fun u weight -> weight * pown (Normal.InvCDF(0.0, 1.0, u)) 2) line.Nodes line.Weights)

    match options.Measure with
    | Measure.Approximate -> ofLine (Grids.plainLine (options.Coverage ** (1.0 / float k)) options.GridPoints)
    | Measure.Diagonal when k = 1 -> ofLine (Grids.plainLine options.Coverage options.GridPoints)
    | Measure.Diagonal
    | Measure.SingleDiagonal -> ofLine (Grids.tailLine options.Coverage options.GridPoints)
    | _ -> 1.0, 1.0

/// The distance from the exchangeable Gaussian copula to independence, as a function of its correlation.
let exchangeable (options: DistanceOptions) (dimension: int) : float -> float =
    let columns = Array.init (dimension - 1) (fun index -> moments options (index + 1))
    // Along the main diagonal all scores are equal; over the other grids they are uncorrelated.
    let inStep = options.Measure.IsSingleDiagonal

    fun rho ->
        let mutable total = 0.0
        let mutable variance = 1.0
        let mutable loadings = 0.0

        for index in 0 .. columns.Length - 1 do
            let k, (weight, square) = float (index + 1), columns[index]
            let partial = rho / (1.0 + (k - 1.0) * rho)
            loadings <- loadings + partial * sqrt variance
            variance <- variance * (1.0 - partial * partial)
            let shift = if inStep then loadings * loadings else 1.0 - variance
            total <- total + 0.5 * (weight * (variance - 1.0 - log variance) + square * shift)

            if options.Symmetric then
                let back = partial * partial * (if inStep then k * k else k)
                total <- total + 0.5 * (weight * (1.0 / variance - 1.0 + log variance) + square * back / variance)

        total

/// The correlation at which that distance is `value`. It is 1 for a distance beyond what a double below 1 reaches.
let correlation (options: DistanceOptions) (dimension: int) (value: float) : float =
    let distanceAt = exchangeable options dimension

    let rec bisect (low: float) (high: float) : float =
        let middle = 0.5 * (low + high)

        if high - low < 2e-16 then high
        elif distanceAt middle < value then bisect middle high
        else bisect low middle

    if System.Double.IsNaN value then nan
    elif value <= 0.0 then 0.0
    else bisect 0.0 1.0

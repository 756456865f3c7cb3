/// A Gaussian D-vine as linear filters on normal scores: the recursion of Levinson and Durbin, without stationarity.
module internal VineFunctional.Core.Lattice

/// By tree and first visit, the partial correlations. And for each visit, the coefficients of its standardised residual
/// given those before it. `partialOf tree start left right` has the coefficients of the pair's two arguments.
let private run
    (visits: int)
    (trees: int)
    (partialOf: int -> int -> float[] -> float[] -> float)
    : float[][] * float[][] =
    let unit (visit: int) : float[] = Array.init visits (fun other -> if other = visit then 1.0 else 0.0)
    let lefts, rights = Array.init visits unit, Array.init visits unit

    let ofPair (tree: int) (start: int) : float =
        let left, right = lefts[start], rights[start + tree + 1]
        let rho = partialOf tree start left right
        let precision = 1.0 / sqrt ((1.0 - rho) * (1.0 + rho))

        for visit in start .. start + tree + 1 do
            let before = left[visit]
            left[visit] <- (before - rho * right[visit]) * precision
            right[visit] <- (right[visit] - rho * before) * precision

        rho

    let partials = Array.init (min trees (visits - 1)) (fun tree -> Array.init (visits - 1 - tree) (ofPair tree))
    partials, rights

/// The partial correlations of a correlation matrix in a D-vine's first trees, with the residuals' coefficients.
let ofCorrelation (visits: int) (trees: int) (correlation: int -> int -> float) : float[][] * float[][] =
    let known =
        Array.init visits (fun start ->
            Array.init (min trees (visits - 1 - start)) (fun lag -> correlation start (start + lag + 1)))

    // The right residual is uncorrelated with the visits between, so only the first visit's part of the left counts.
    run visits trees (fun tree start left right ->
        let mutable total = 0.0

        for lag in 0..tree do
            total <- total + known[start][lag] * right[start + lag + 1]

        left[start] * total)

/// Each visit's residual given those before it, from the partial correlation of each tree and first visit.
let residuals (visits: int) (trees: int) (partial: int -> int -> float) : float[][] =
    snd (run visits trees (fun tree start _ _ -> partial tree start))

let path (visits: int) (trees: int) : Structure = certain (Structure.truncatedDVine trees [ 0 .. visits - 1 ])

/// The D-vine of the visits with these pairs, by tree and first visit.
let vine (visits: int) (pairs: PairCopula[][]) : Vine =
    Vine(Some(Array.init visits (fun visit -> $"visit {visit + 1}")), path visits pairs.Length, pairs)

let gaussianVine (visits: int) (correlation: int -> int -> float) : Vine =
    fst (ofCorrelation visits visits correlation)
    |> Array.map (Array.map (fun rho -> PairCopula(Family.Gaussian, [| rho |], Rotation.None)))
    |> vine visits

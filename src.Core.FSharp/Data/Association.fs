/// Rank measures that, unlike tau and rho, also see dependence which is not monotone. Weights count as repeated rows.
module internal VineFunctional.Core.Association

/// For each row, the weight of the rows below it in both columns. A tie counts half, and so the row itself a quarter.
let private belowInBoth (weights: float[]) (x: Ranking) (y: Ranking) : float[] =
    let seen = WeightedRanks.Tally weights.Length
    let counts = Array.zeroCreate<float> weights.Length

    let addHalf (row: int) : unit =
        counts[row] <- counts[row] + 0.25 * (seen.Below y.Lowest[row] + seen.Below(y.Lowest[row] + 1))

    let mutable start = 0

    while start < weights.Length do
        let mutable finish = start + 1

        while finish < weights.Length && x.Lowest[x.Order[finish]] = start do
            finish <- finish + 1

        for place in start .. finish - 1 do
            addHalf x.Order[place]

        for place in start .. finish - 1 do
            seen.Add(y.Lowest[x.Order[place]], weights[x.Order[place]])

        for place in start .. finish - 1 do
            addHalf x.Order[place]

        start <- finish

    counts

/// Hoeffding's (1948) D, scaled so that it is 1 for a monotone relation:
/// 30 ((n - 2)(n - 3) D1 + D2 - 2 (n - 2) D3) / (n (n - 1)(n - 2)(n - 3)(n - 4)), where a row with ranks R and S and
/// with Q rows below it in both columns adds Q (Q - 1) to D1, (R - 1)(R - 2)(S - 1)(S - 2) to D2 and (R - 2)(S - 2) Q
/// to D3. Fewer than five rows give 0.
let hoeffding (weights: float[]) (x: Ranking) (y: Ranking) : float =
    let n = Array.sum weights

    let ranksOf (ranking: Ranking) : float[] =
        WeightedRanks.belowAndEqual weights ranking
        ||> Array.map2 (fun below equal -> below + 0.5 * (equal + 1.0))

    let term (r: float) (s: float) (below: float) : float =
        let q = below - 0.25

        (n - 2.0) * (n - 3.0) * q * (q - 1.0)
        + (r - 2.0) * (s - 2.0) * ((r - 1.0) * (s - 1.0) - 2.0 * (n - 2.0) * q)

    if n < 5.0 then
        0.0
    else
        let terms = Array.map3 term (ranksOf x) (ranksOf y) (belowInBoth weights x y)

        30.0 * Array.sum (Array.map2 (*) weights terms)
        / (n * (n - 1.0) * (n - 2.0) * (n - 3.0) * (n - 4.0))

/// Chatterjee's (2021) xi of y on x: 1 - n sum |r[i + 1] - r[i]| / (2 sum l[i] (n - l[i])), with the rows in the order
/// of x, r[i] rows up to y[i] and l[i] rows from it on. A step between two rows has their mean weight.
let private xiOf (weights: float[]) (x: Ranking) (y: Ranking) : float =
    let n = Array.sum weights
    let below, equal = WeightedRanks.belowAndEqual weights y
    let order = Array.copy x.Order

    // Ties in x go in a random order, because the table's own may follow y.
    for struct (start, length) in x.Ties do
        RandomStream.permutation length (RandomStream.ofSeed start)
        |> Array.iteri (fun place other -> order[start + place] <- x.Order[start + other])

    let mutable steps = 0.0

    for place in 1 .. order.Length - 1 do
        let a, b = order[place - 1], order[place]
        steps <- steps + 0.5 * (weights[a] + weights[b]) * abs (below[a] + equal[a] - below[b] - equal[b])

    let spread = Array.map2 (fun weight lower -> weight * lower * (n - lower)) weights below |> Array.sum
    if spread > 0.0 then 1.0 - n * steps / (2.0 * spread) else 0.0

/// The larger of Chatterjee's xi in the two directions.
let chatterjee (weights: float[]) (x: Ranking) (y: Ranking) : float = max (xiOf weights x y) (xiOf weights y x)

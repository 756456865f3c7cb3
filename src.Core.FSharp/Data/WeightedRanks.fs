/// Rank statistics in which a row counts as many times as its weight says.
module internal VineFunctional.Core.WeightedRanks

/// For each row, the weight of the smaller values, and that of the equal ones with its own.
let belowAndEqual (weights: float[]) (ranking: Ranking) : float[] * float[] =
    let before = ranking.Order |> Array.scan (fun total row -> total + weights[row]) 0.0
    let equal = Array.zeroCreate<float> weights.Length
    ranking.Lowest |> Array.iteri (fun row place -> equal[place] <- equal[place] + weights[row])
    Array.map (Array.get before) ranking.Lowest, Array.map (Array.get equal) ranking.Lowest

/// Weights by place, whose sum below a place takes log n steps (a Fenwick tree).
[<Sealed>]
type Tally(places: int) =
    let tree = Array.zeroCreate<float>(places + 1)

    member _.Add(place: int, weight: float) : unit =
        let mutable node = place + 1

        while node <= places do
            tree[node] <- tree[node] + weight
            node <- node + (node &&& -node)

    member _.Below(place: int) : float =
        let mutable node = place
        let mutable total = 0.0

        while node > 0 do
            total <- total + tree[node]
            node <- node &&& (node - 1)

        total

/// Kendall's tau-b. A constant column gives 0.
let tau (weights: float[]) (x: Ranking) (y: Ranking) : float =
    let tally = Tally weights.Length
    let mutable surplus = 0.0
    let mutable seen = 0.0
    let mutable added = 0

    for row in x.Order do
        // Rows tied in x enter together, after all of them have been compared with the smaller ones.
        while added < x.Lowest[row] do
            let earlier = x.Order[added]
            tally.Add(y.Lowest[earlier], weights[earlier])
            seen <- seen + weights[earlier]
            added <- added + 1

        surplus <- surplus + weights[row] * (tally.Below y.Lowest[row] - (seen - tally.Below(y.Lowest[row] + 1)))

    let untied (ranking: Ranking) : float = fst (belowAndEqual weights ranking) |> Array.map2 (*) weights |> Array.sum
    let scale = sqrt (untied x * untied y)
    if scale = 0.0 then 0.0 else surplus / scale

/// Spearman's rho. A constant column gives 0.
let rho (weights: float[]) (x: Ranking) (y: Ranking) : float =
    let middle = 0.5 * Array.sum weights

    let centred (ranking: Ranking) : float[] =
        belowAndEqual weights ranking ||> Array.map2 (fun below equal -> below + 0.5 * equal - middle)

    let a, b = centred x, centred y

    let moment (first: float[]) (second: float[]) : float =
        Array.map3 (fun w p q -> w * p * q) weights first second |> Array.sum

    if x.Lowest[Array.last x.Order] = 0 || y.Lowest[Array.last y.Order] = 0 then
        0.0
    else
        moment a b / max 1e-300 (sqrt (moment a a * moment b b))

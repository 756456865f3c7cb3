/// Lays unordered categories along the copula scale. A pair copula mostly rises or falls, so the levels go in the order
/// in which the other variables change most: the leading canonical scores of Hirschfeld (1935).
module internal VineFunctional.Core.Categories

open MathNet.Numerics.Distributions

let private standardised (weights: float[]) (values: float[]) : float[] =
    let size = Array.sum weights
    let mean = Array.fold2 (fun total weight x -> total + weight * x) 0.0 weights values / size

    let deviation =
        sqrt (Array.fold2 (fun total weight x -> total + weight * pown (x - mean) 2) 0.0 weights values / size)

    values |> Array.map (fun x -> if deviation > 0.0 then (x - mean) / deviation else 0.0)

/// A score for each level. `places` has each row's level, or -1 for a gap.
let private scoresOf (weights: float[]) (others: float[][]) (levels: int) (places: int[]) : float[] =
    let sumsOf (valueAt: int -> float) : float[] =
        let sums = Array.zeroCreate levels

        places
        |> Array.iteri (fun row place ->
            if place >= 0 then
                sums[place] <- sums[place] + weights[row] * valueAt row)

        sums

    let sizes = sumsOf (fun _ -> 1.0)

    let means =
        others
        |> Array.map (fun column ->
            Array.map2 (fun sum size -> sum / max size 1e-300) (sumsOf (Array.get column)) sizes)

    let product (a: float[]) (b: float[]) : float = Array.sum (Array.map3 (fun size x y -> size * x * y) sizes a b)

    // Power iteration, from the variable that differs most between the levels.
    let improved (scores: float[]) (_: int) : float[] =
        let loadings = Array.map (product scores) means

        standardised
            sizes
            (Array.init levels (fun level ->
                Array.fold2 (fun total loading (own: float[]) -> total + loading * own[level]) 0.0 loadings means))

    let found = List.fold improved (means |> Array.maxBy (fun own -> product own own)) [ 1..30 ]
    if found[0] > Array.last found then Array.map (~-) found else found

/// For each variable that `isCategory`, its different values in their order. `levels` has every variable's ranks as
/// probabilities, and `columns` its values.
let orders
    (weights: float[])
    (isCategory: int -> bool)
    (levels: int -> float[])
    (columns: float[][])
    : Map<int, float[]> =
    let categories = List.filter isCategory [ 0 .. columns.Length - 1 ]

    let valuesOf (variable: int) : float[] =
        columns[variable] |> Array.filter (System.Double.IsNaN >> not) |> Array.distinct |> Array.sort

    let sorted = Map [ for variable in categories -> variable, valuesOf variable ]
    let unordered = categories |> List.filter (fun variable -> sorted[variable].Length > 2 && columns.Length > 1)

    if unordered.IsEmpty then
        sorted
    else
        let normal (u: float) : float = if u > 0.0 && u < 1.0 then Normal.InvCDF(0.0, 1.0, u) else 0.0
        let scores = Array.init columns.Length (levels >> Array.map normal >> standardised weights)

        let reorder (found: Map<int, float[]>) (variable: int) : Map<int, float[]> =
            let values = sorted[variable]
            let places = columns[variable] |> Array.map (fun x -> max -1 (System.Array.BinarySearch(values, x)))
            let own = scoresOf weights (Array.removeAt variable scores) values.Length places
            scores[variable] <- places |> Array.map (fun place -> if place < 0 then 0.0 else own[place])
            found.Add(variable, Array.zip own values |> Array.sort |> Array.map snd)

        // Each category is scored against the others' latest scores, so they take several turns.
        List.fold reorder sorted (List.collect (fun _ -> unordered) [ 1 .. min 3 unordered.Length ])

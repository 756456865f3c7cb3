/// Lays unordered categories along the copula scale. A pair copula mostly rises or falls, so the levels go in the order
/// in which the other variables change most: the leading canonical scores.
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

/// With this many levels, and under 100 rows for each, an order follows the noise of the rows that set it.
[<Literal>]
let private ManyLevels = 8

[<Literal>]
let private FoldCount = 10

/// The data for a copula's fit, if any category has many levels of few rows. Each row then takes the place that its level
/// has in an order which other rows set, as a new row will. `margins` has the knots of each category.
let crossFitted (margins: Knots option[]) (values: float[][]) (data: CopulaData) : CopulaData option =
    let weights = defaultArg data.GivenWeights (Array.create data.Rows 1.0)

    let thin = [|
        for variable, knots in Array.indexed margins do
            for own in Option.toList knots do
                if own.Values.Length >= ManyLevels && Array.sum weights < 100.0 * float own.Values.Length then
                    variable, own
    |]

    if thin.Length = 0 || data.Dimension < 2 then
        None
    else
        let columns, limits = Array.copy data.Columns, Array.copy data.GivenLimits

        let folds =
            RandomStream.permutation data.Rows (RandomStream.ofSeed 0L)
            |> Array.map (fun row -> row % FoldCount)

        let middles (variable: int) : float[] =
            Array.map2 (fun low high -> 0.5 * (low + high)) (data.LeftLimits variable) data.Columns[variable]

        // A category starts from the order of its numbers, which no row has set.
        let levels (variable: int) : float[] =
            if margins[variable].IsSome then Ranks.ofColumn values[variable] else middles variable

        let scores = Array.init data.Dimension levels

        for variable, _ in thin do
            columns[variable] <- Array.copy columns[variable]
            limits[variable] <- Some(data.LeftLimits variable)

        for fold in 0 .. FoldCount - 1 do
            let others = Array.map2 (fun own weight -> if own = fold then 0.0 else weight) folds weights
            let found = orders others (Array.get margins >> Option.isSome) (Array.get scores) values

            for variable, knots in thin do
                let intervals = knots.Values |> Array.mapi (fun place x -> x, Empirical.intervalAt knots place) |> Map
                let order = found[variable] |> Array.filter intervals.ContainsKey
                let shares = order |> Array.map (fun x -> snd intervals[x] - fst intervals[x])

                let places =
                    Array.map2
                        (fun before share -> before + 0.5 * share)
                        (Array.scan (+) 0.0 shares |> Array.take order.Length)
                        shares

                let agreement =
                    Array.map3
                        (fun x share place -> share * (place - 0.5) * (fst intervals[x] + snd intervals[x]))
                        order
                        shares
                        places
                    |> Array.sum

                let placeOf = Array.zip order (if agreement < 0.0 then Array.map ((-) 1.0) places else places) |> Map

                for row in 0 .. data.Rows - 1 do
                    if folds[row] = fold && not (System.Double.IsNaN columns[variable].[row]) then
                        let place = Empirical.countBelow knots.Probabilities placeOf[values[variable][row]]
                        let low, high = Empirical.intervalAt knots place
                        limits[variable].Value[ row ] <- low
                        columns[variable][row] <- high

        Some(data.With(columns, limits, data.GivenWeights))

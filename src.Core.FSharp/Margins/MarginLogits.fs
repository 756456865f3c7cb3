/// A margin's values to and from logits of the copula scale, which keep as many digits in the upper tail as in the lower.
module internal VineFunctional.Core.MarginLogits

open System

/// Above this probability, 1 - u has lost five of its digits, and the upper tail's own formulas take over.
[<Literal>]
let private High = 0.99999

/// The logit of 5e-324, which stands for any probability that is smaller still.
[<Literal>]
let Furthest = 744.4400719213812

/// `usual` for all values, and then `special` for those at which `isSpecial row` holds.
let private mended (isSpecial: int -> bool) (special: float[] -> float[]) (values: float[]) (usual: float[]) : float[] =
    let rows = [|
        for row in 0 .. values.Length - 1 do
            if isSpecial row then
                row
    |]

    if rows.Length > 0 then
        special (Array.map (Array.get values) rows) |> Array.iteri (fun place x -> usual[rows[place]] <- x)

    usual

/// P(X > x), for values in the upper tail and below the margin's end.
let rec private survivals (margin: Margin) (values: float[]) : float[] =
    let complements () : float[] = MarginValues.probabilities margin values |> Array.map (fun u -> 1.0 - u)

    let isInside =
        let least, most = Margin.support margin in fun (row: int) -> values[row] > least && values[row] < most

    match margin with
    | Margin.Kernel table -> complements () |> mended isInside (Array.map (Kernel.survival table)) values
    | Margin.Parametric(law, parameters) -> complements () |> mended isInside (law.Survival parameters) values
    | Margin.ArmaGarch filter ->
        values |> Array.map (fun x -> filter.Shocks.Survival((x - filter.NextMean) / filter.NextDeviation))
    | Margin.Tailed(_, _, Some tail) ->
        complements ()
        |> mended
            (fun row -> values[row] >= tail.Threshold)
            (Array.map (fun x -> Pareto.beyond tail (x - tail.Threshold)))
            values
    | Margin.Tailed(body, lower, None) ->
        survivals body values |> Array.map ((*) (snd (MarginValues.bodyLine body lower None)))
    | Margin.Rounded(inner, step) -> survivals inner (Array.map (Rounding.top step) values)
    | Margin.Inflated(masses, rest) ->
        (values, survivals rest values)
        ||> Array.map2 (fun x chance ->
            MarginValues.massWhere (fun mass -> mass > x) masses + MarginValues.restShare masses * chance)
    | _ -> complements ()

/// The values that have these small probabilities above them.
let rec private fromTop (margin: Margin) (chances: float[]) : float[] =
    let usual () : float[] =
        MarginValues.quantiles margin (chances |> Array.map (fun chance -> 1.0 - chance))

    let within: float[] -> float[] = Array.map (min (Math.BitDecrement(snd (Margin.support margin))))

    match margin with
    | Margin.Kernel table -> within (Array.map (Kernel.fromTop table) chances)
    | Margin.Parametric(law, parameters) -> within (law.FromTop parameters chances)
    | Margin.ArmaGarch filter ->
        filter.Shocks.FromTop chances |> Array.map (fun z -> filter.NextMean + filter.NextDeviation * z)
    | Margin.Tailed(_, _, Some tail) ->
        usual ()
        |> mended
            (fun row -> chances[row] < tail.Share)
            (Array.map (fun chance -> tail.Threshold + Pareto.excessAt tail chance) >> within)
            chances
    | Margin.Tailed(body, lower, None) ->
        let _, slope = MarginValues.bodyLine body lower None
        fromTop body (chances |> Array.map (fun chance -> chance / slope))
    | Margin.Rounded(inner, step) -> fromTop inner chances |> Array.map (Rounding.nearest step)
    | Margin.Inflated(masses, rest) ->
        let above = 1.0 - Array.last (MarginValues.atoms margin).Value.Highs

        usual ()
        |> mended
            (fun row -> chances[row] < above)
            (Array.map (fun chance -> chance / MarginValues.restShare masses) >> fromTop rest)
            chances
    | _ -> usual ()

let private logitsAbove (margin: Margin) : float[] -> float[] = survivals margin >> Array.map (Fact.logit >> (~-))

let rec private unrounded (margin: Margin) : Margin =
    match margin with
    | Margin.Rounded(inner, _) -> inner
    | Margin.Inflated(masses, rest) -> Margin.Inflated(masses, unrounded rest)
    | _ -> margin

let private ofEach (margin: Margin) (values: float[]) : LogitColumn =
    let highs, lows = MarginValues.cells margin values
    let isFar (row: int) : bool = highs[row] > High && (defaultArg lows highs)[row] = highs[row]

    let logits (levels: float[]) : float[] =
        (LogitColumn.OfUniform levels).Logits
        |> mended isFar (logitsAbove (unrounded margin) >> Array.map (min Furthest)) values

    LogitColumn(logits highs, Option.map logits lows, None)

/// Observed values, as `MarginValues.cells` places them. A long column of few different values places each once.
let ofValues (margin: Margin) (values: float[]) : LogitColumn =
    if margin.IsUniform || values.Length < 4096 then
        ofEach margin values
    else
        let known, different = Collections.Generic.Dictionary<float, int>(), ResizeArray<float>()
        let places = Array.zeroCreate<int> values.Length
        let mutable row = 0

        while row < values.Length && different.Count <= 1024 do
            if not (known.TryGetValue(values[row], &places[row])) then
                places[row] <- different.Count
                known[values[row]] <- different.Count
                different.Add values[row]

            row <- row + 1

        if row < values.Length then
            ofEach margin values
        else
            (ofEach margin (different.ToArray())).Map(fun own -> places |> Array.map (fun place -> own[place]))

/// The logit of a level that is P(X <= x). It is infinite beyond the margin's ends.
let ofBound (margin: Margin) (x: float) (level: float) : float =
    if level > High && level < 1.0 && not margin.IsEmpirical then
        (logitsAbove margin [| x |])[0]
    else
        Fact.logit level

/// The margin's quantiles at these logits.
let toValues (margin: Margin) (logits: float[]) : float[] =
    let far = Fact.logit High

    MarginValues.quantiles margin (Strip.convert (fun logit -> (Prob.ofLogit logit).Value) logits)
    |> mended
        (fun row -> logits[row] > far)
        (Array.map (fun logit -> max Double.Epsilon (Fact.uniform -logit)) >> fromTop margin)
        logits

/// A model with no more points and digits than its rows can tell, as its resamples are stored.
module internal VineFunctional.Core.Compact

open System

/// The number with the fewest digits that is within about this distance.
let private near (distance: float) (x: float) : float =
    let digits = ceil (log10 (abs x / distance))

    if digits < 15.0 then
        Double.Parse(Display.formatted $"G{max 1 (int (max digits 0.0))}" x, Globalization.CultureInfo.InvariantCulture)
    else
        x

/// Rising numbers, each near enough to itself to keep its distance from its neighbours.
let private rising (values: float[]) : float[] =
    let gap (place: int) : float =
        if place < 1 || place >= values.Length then
            infinity
        else
            values[place] - values[place - 1]

    values |> Array.mapi (fun place -> near (0.002 * min (gap place) (gap (place + 1))))

/// The places to keep, so that straight lines between them miss no y by more than its tolerance.
let private thinned (tolerance: float -> float) (xs: float[]) (ys: float[]) : int[] =
    let tolerances = Array.map tolerance ys

    let holds (first: int) (last: int) : bool =
        xs[first] = xs[last]
        || seq { first + 1 .. last - 1 }
           |> Seq.forall (fun own ->
               let share = (xs[own] - xs[first]) / (xs[last] - xs[first])
               abs (ys[first] + share * (ys[last] - ys[first]) - ys[own]) <= tolerances[own])

    let rec reach (first: int) (last: int) : int =
        let next = min (xs.Length - 1) (last + 1 + (last - first) / 8)
        if next > last && holds first next then reach first next else last

    Array.append
        [| 0 |]
        (Array.unfold
            (fun first ->
                if first = xs.Length - 1 then
                    None
                else
                    let last = reach first (first + 1) in Some(last, last))
            0)

/// A sample's distribution function moves by a small part of its standard error.
let private ofKnots (rows: float) (knots: Knots) : Knots =
    let kept = thinned (fun u -> 0.2 * sqrt (u * (1.0 - u) / rows)) knots.Values knots.Probabilities
    let values, levels = Array.map (Array.get knots.Values) kept, Array.map (Array.get knots.Probabilities) kept

    {
        Values = values
        Probabilities = (rising [| 0.0; yield! levels; 1.0 |])[1 .. kept.Length]
    }

let rec private ofMargin (rows: float) (margin: Margin) : Margin =
    match margin with
    | Margin.Empirical knots -> Margin.Empirical(ofKnots rows knots)
    | Margin.Kernel table ->
        let kept = thinned (fun _ -> 0.15 / sqrt rows) table.Points table.Scores
        let pick (all: float[]) : float[] = rising (Array.map (Array.get all) kept)
        Margin.Kernel { table with Points = pick table.Points; Scores = pick table.Scores }
    | Margin.Own own -> ofMargin 1e6 (Margin.Kernel(OwnMargin.tabulated own))
    | Margin.Tailed(body, lower, upper) -> Margin.Tailed(ofMargin rows body, lower, upper)
    | Margin.Rounded(inner, step) -> Margin.Rounded(ofMargin rows inner, step)
    | Margin.Inflated(masses, rest) -> Margin.Inflated(masses, ofMargin rows rest)
    | Margin.ArmaGarch filter ->
        let shocks = Shocks(filter.Degrees, filter.Skew, Option.map (ofKnots rows) filter.Shocks.Sample)
        Margin.ArmaGarch(Garch(filter.Dynamics, shocks, filter.State))
    | _ -> margin

/// Many ranges end at 0 or 1, so a parameter keeps its digits there.
let private ofPair (pair: PairCopula) : PairCopula =
    let distance (x: float) : float = if pair.Family.IsTll then 0.005 * x else 1e-4 * min (abs x) (abs (abs x - 1.0))

    PairCopula(pair.Family, pair.Parameters |> Array.map (fun x -> near (distance x) x), pair.Rotation).WithVariation
        pair.Variation

let private ofVine (vine: Vine) : Vine =
    match vine.Form with
    | Some form ->
        let loadings =
            form.Factors.Loadings |> Array.map (fun own -> Array.map (near (1e-3 * Factors.uniqueness own)) own)

        let own = {
            RootPairs = Array.map (Array.map ofPair) form.RootPairs
            Factors = { form.Factors with Loadings = loadings }
        }

        Vine.OfFactors(vine.GivenNames, vine.Structure.Order, own, [||])
    | None -> Vine.mapStored ofPair vine

/// `rows` is the size of the sample that the model was fitted to. It describes the time at which its margins were fitted.
let ofModel (rows: float) (model: JointModel) : JointModel =
    let margins = Array.map (ofMargin rows) model.Margins
    let byName = Map(Seq.zip model.Copula.Names margins)

    let history = {
        model.History with
            Groups =
                model.History.Groups
                |> Array.map (fun group -> {
                    group with
                        RowGroup.Copula = group.Copula.Map ofVine
                        RowGroup.Margins = Array.map (ofMargin (rows * group.Share)) group.Margins
                })
            Trend =
                model.History.Trend
                |> Option.map (fun trend -> {
                    trend with
                        Slopes = [ for name, slope, _ in trend.Slopes -> name, slope, byName[name] ]
                })
    }

    JointModel(model.Copula.Map ofVine, margins, model.FromPrices, history)

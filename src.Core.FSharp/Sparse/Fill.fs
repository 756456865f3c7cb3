/// Joins the parts of a group by fitted pairs, without fitting every pair. In each of Boruvka's rounds, a part fits the
/// few pairs that leave it with the largest |tau|, and takes the best by AIC.
module internal VineFunctional.Core.Fill

open System.Collections.Generic

/// A member's tau is taken with this many others: those whose normal scores it is most correlated with.
[<Literal>]
let private Neighbours = 24

/// How many pairs a part fits in a round.
[<Literal>]
let private Shortlist = 3

[<Struct>]
type private Offer = { Strength: float; Low: int; High: int }

let private strongest (isOutside: int -> bool) (correlations: float[]) : int[] =
    let best = PriorityQueue<int, float>()
    let mutable floor = -1.0

    for other in 0 .. correlations.Length - 1 do
        let size = abs correlations[other]

        if size > floor && isOutside other then
            if best.Count < Neighbours then
                best.Enqueue(other, size)
            else
                floor <- abs correlations[best.EnqueueDequeue(other, size)]

    [| for struct (other, _) in best.UnorderedItems -> other |]

/// Pairs that leave each part but the largest, strongest first.
let private offers (execution: Execution) (logits: LogitColumn[]) (scores: Lazy<float[][]>) (forest: Forest) : Offer[] =
    let places = Array.init logits.Length id
    let parts = Array.map forest.Root places
    let largest = parts |> Array.countBy id |> Array.maxBy snd |> fst
    let blocks = places |> Array.filter (fun place -> parts[place] <> largest) |> Array.chunkBySize Scores.Block

    let neighbours (block: int[]) : int[][] =
        let isOutside (place: int) (other: int) : bool = parts[other] <> parts[place]

        if logits.Length <= 2 * Neighbours then
            block |> Array.map (fun place -> Array.filter (isOutside place) places)
        else
            Scores.correlations (Array.map (Array.get scores.Value) block) scores.Value logits.Length
            |> Array.map2 (fun place -> strongest (isOutside place)) block

    let pairs =
        Execution.map execution blocks.Length (Array.get blocks >> neighbours)
        |> Array.concat
        |> Array.map2
            (fun place -> Array.map (fun other -> struct (min place other, max place other)))
            (Array.concat blocks)
        |> Array.concat
        |> Array.distinct
        |> Array.chunkBySize 256

    let weigh (struct (low: int, high: int)) : Offer = {
        Strength =
            match LogitColumn.shared logits[low] logits[high] with
            | first, _ when PairSelection.isScarce logits[low] first -> 0.0
            // Over the rows that both have, as the tau that would be as significant over all.
            | first, second ->
                abs (Concordance.tauOfRankings first.Ranking second.Ranking)
                * sqrt (float first.Rows / float logits[low].Rows)
        Low = low
        High = high
    }

    Execution.map execution pairs.Length (Array.get pairs >> Array.map weigh)
    |> Seq.concat
    |> Seq.sortByDescending _.Strength
    |> Seq.toArray

/// Completes the forest. A pair is fitted only if Kendall's test rejects independence at `level` divided by the number
/// of partners that a member could have had, since the best of many looks dependent by chance.
let complete
    (execution: Execution)
    (level: float)
    (fit: int -> int -> FittedEdge)
    (logits: LogitColumn[])
    (forest: Forest)
    : unit =
    let scores = lazy (Array.map Scores.standardised logits)
    let fitted = Dictionary<Offer, FittedEdge>()

    let isSignificant (offer: Offer) : bool =
        Concordance.pValueOfTau logits[0].Rows offer.Strength * float (logits.Length - 1) <= level

    let round (leaving: Offer[]) : unit =
        let shortlists =
            leaving
            |> Seq.collect (fun offer -> [ forest.Root offer.Low, offer; forest.Root offer.High, offer ])
            |> Seq.groupBy fst
            |> Seq.map (snd >> Seq.map snd >> Seq.truncate Shortlist >> Seq.toArray)
            |> Seq.toArray

        let unfitted = Array.concat shortlists |> Array.distinct |> Array.filter (fitted.ContainsKey >> not)

        Execution.map execution unfitted.Length (fun index -> fit unfitted[index].Low unfitted[index].High)
        |> Array.iter2 (fun offer candidate -> fitted[offer] <- candidate) unfitted

        forest.OfferBestFirst(shortlists |> Array.map (Array.map (fun offer -> fitted[offer]) >> Array.minBy _.Aic))

    let rec merge (known: Offer[]) : unit =
        match known |> Array.filter (fun offer -> forest.Root offer.Low <> forest.Root offer.High) with
        | [||] -> ()
        | leaving ->
            round leaving
            merge leaving

    while not forest.IsTree do
        let significant, others = offers execution logits scores forest |> Array.partition isSignificant
        merge significant

        // A part's neighbours may all have joined it, so the search is repeated until nothing is significant.
        if significant.Length = 0 then
            for offer in others do
                forest.Offer { Left = offer.Low; Right = offer.High; Fit = PairSelection.independent; Aic = 0.0 }

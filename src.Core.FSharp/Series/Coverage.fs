/// Tests of a series of forecasts of value at risk and expected shortfall. `chance` is 1 less their level.
module internal VineFunctional.Core.Coverage

open MathNet.Numerics
open MathNet.Numerics.Distributions

/// Of so many hits and misses, each a hit with this probability.
let private logLikelihood (hits: int, misses: int) (chance: float) : float =
    (if hits = 0 then 0.0 else float hits * log chance)
    + (if misses = 0 then 0.0 else float misses * log (1.0 - chance))

let private tally (hits: bool[]) : int * int =
    let count = hits |> Array.filter id |> Array.length
    count, hits.Length - count

let private greatest (hits: bool[]) : float = logLikelihood (tally hits) (float (fst (tally hits)) / float hits.Length)

let private pValue (degrees: float) (statistic: float) : float =
    SpecialFunctions.GammaUpperRegularized(0.5 * degrees, 0.5 * max 0.0 statistic)

let private ofRate (chance: float) (hits: bool[]) : float = 2.0 * (greatest hits - logLikelihood (tally hits) chance)

/// The likelihood ratio of a Markov chain against independent days.
let private ofClustering (hits: bool[]) : float =
    let after (last: bool) : bool[] = Array.pairwise hits |> Array.filter (fst >> (=) last) |> Array.map snd
    2.0 * (greatest (after true) + greatest (after false) - greatest hits[1..])

/// Kupiec's test that the exceedances are as many as the level says.
let kupiec (chance: float) (hits: bool[]) : float = pValue 1.0 (ofRate chance hits)

/// Christoffersen's test that one exceedance does not follow another.
let independence (hits: bool[]) : float = pValue 1.0 (ofClustering hits)

/// Christoffersen's test of both at once, which he calls conditional coverage.
let christoffersen (chance: float) (hits: bool[]) : float = pValue 2.0 (ofRate chance hits + ofClustering hits)

/// The Basel zone of the last 250 days: yellow from a binomial probability of 95%, and red from 99.99%.
let trafficLight (chance: float) (hits: bool[]) : string =
    let last = hits[max 0 (hits.Length - 250) ..]

    match fst (tally last) with
    | count when count = 0 || Binomial.CDF(chance, last.Length, float count) < 0.95 -> "green"
    | count when Binomial.CDF(chance, last.Length, float count) < 0.9999 -> "yellow"
    | _ -> "red"

/// The one-sided test that losses go no further into the forecasts' tails than they should. `beyond` has each day's
/// forecast probability of a larger loss. A day in the tail counts by how far in it is, which under true forecasts is
/// uniform, so the sum's distribution is simulated exactly (Du and Escanciano 2017).
let shortfall (chance: float) (beyond: float[]) : float =
    let observed, samples = beyond |> Array.sumBy (fun own -> max 0.0 (1.0 - own / chance)), 19_999

    let simulated (sample: int) : float =
        let stream = RandomStream.ofSeed 0L |> RandomStream.child sample

        // The days between two exceedances are geometric.
        let rec gather (step: int64) (day: float) (sum: float) : float =
            let next = day + 1.0 + floor (log (RandomStream.uniform step stream) / Scalar.log1p -chance)

            if next > float beyond.Length then
                sum
            else
                gather (step + 2L) next (sum + RandomStream.uniform (step + 1L) stream)

        gather 0L 0.0 0.0

    float (1 + (Seq.init samples simulated |> Seq.filter (fun own -> own >= observed) |> Seq.length))
    / float (samples + 1)

/// The mean loss by which quantiles are scored. The true quantile has the least.
let quantileLoss (chance: float) (forecasts: float[]) (losses: float[]) : float =
    Array.map2
        (fun forecast loss -> max (chance * (forecast - loss)) ((1.0 - chance) * (loss - forecast)))
        forecasts
        losses
    |> Array.average

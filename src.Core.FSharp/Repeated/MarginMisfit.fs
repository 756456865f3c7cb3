/// Finds margins that the copula has bent. Estimated together with it, a margin of the wrong shape gives up the responses'
/// means for a better fit of their dependence, which costs far more than dropout does.
module internal VineFunctional.Core.MarginMisfit

open MathNet.Numerics.Statistics

/// The normal scores of each visit's responses.
let private scoresOf (study: Study) (margins: VisitMargins) : float[][] =
    snd (certain (VisitMargins.transform margins study.Subjects study.Observed))
    |> Array.map (Garch.present >> Strip.convert (fun logit -> (Prob.ofLogit logit).Normal))

let private squaredError (study: Study) (margins: VisitMargins) : float =
    let ofVisit (place: int) (visit: Visit) : float =
        let struct (location, _) = VisitMargins.parameters margins place visit
        pown (visit.Response - (if margins.IsGamma then exp location else location)) 2

    study.Observed |> Array.mapi (fun place -> snd >> Array.sumBy (ofVisit place)) |> Array.sum

/// The first visit, from 0, whose responses are far from the `joint` margins although hardly any subject missed it. There is
/// none unless those margins differ much from the ones that were fitted `alone`, and have the worse means.
let bentVisit (study: Study) (alone: VisitMargins) (joint: VisitMargins) : int option =
    let isFar (scores: float[]) : bool =
        let most = max 0.5 (4.0 / sqrt (float scores.Length))

        10 * scores.Length >= 9 * (Study.active study).Length
        && (abs (ArrayStatistics.Mean scores) > most
            || abs (log (ArrayStatistics.StandardDeviation scores)) > most)

    let scores = scoresOf study joint
    let moved = Array.map2 (-) (Array.concat (scoresOf study alone)) (Array.concat scores) |> Array.averageBy abs

    if moved > 0.2 && squaredError study joint > squaredError study alone then
        Array.tryFindIndex isFar scores
    else
        None

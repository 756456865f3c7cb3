/// The likelihood of the margins and the copula together. Its maximum is consistent when visits are missing at random:
/// whether one is missed may depend on the covariates and on observed responses, but not on its own (Rubin 1976).
module internal VineFunctional.Core.FullLikelihood

open MathNet.Numerics.LinearAlgebra

let chainOf (execution: Execution) (study: Study) (copula: VisitCopula) (nudged: VisitCopula[]) : Chain =
    let vines, fadings =
        nudged
        |> Array.choose (function
            | VisitCopula.Vines(own, _) -> Some own
            | _ -> None),
        nudged
        |> Array.choose (function
            | VisitCopula.Fading own -> Some own
            | _ -> None)

    match copula with
    | VisitCopula.Vines(own, _) -> Chain.ofVines study.Panel own vines
    | VisitCopula.Fading own -> Chain.ofFading execution (Array.map (Panel.times study.Layout) study.Panel) own fadings

/// Each subject's derivative in each of the margins' coordinates. `slopeOf subject visit` is the copula's in a logit.
let private marginScores
    (execution: Execution)
    (study: Study)
    (space: Parameterisation<VisitMargins>)
    (point: float[])
    (slopeOf: int -> int -> float)
    : float[][] =
    let margins, step = space.At point, 1e-5

    // A response's derivatives in its location and in ln of its dispersion.
    let ofVisit (place: int) : float[] * float[] =
        let subjects, visits = study.Observed[place]
        let unitOf (dispersion: float) : float = if margins.IsGamma then 1.0 / sqrt dispersion else dispersion

        let at (shift: float) (stretch: float) : float[] =
            let moved (visit: Visit) : struct (float * float) =
                let struct (location, dispersion) = VisitMargins.parameters margins place visit
                struct (location + shift * unitOf dispersion, dispersion * exp stretch)

            VisitMargins.evaluate margins place moved visits
            ||> Array.mapi2 (fun index density logit -> density + slopeOf subjects[index] place * logit)

        let central: float[] -> float[] -> float[] = Array.map2 (fun above below -> (above - below) / (2.0 * step))

        (central (at step 0.0) (at -step 0.0), visits)
        ||> Array.map2 (fun slope visit ->
            let struct (_, dispersion) = VisitMargins.parameters margins place visit in slope / unitOf dispersion),
        central (at 0.0 step) (at 0.0 -step)

    let slopes = Execution.map execution (if point.Length = 0 then 0 else study.Layout.Visits) ofVisit

    Execution.map execution point.Length (fun index ->
        let above, below =
            space.At(Array.updateAt index (point[index] + step) point),
            space.At(Array.updateAt index (point[index] - step) point)

        let scores = Array.zeroCreate<float> study.Panel.Length

        for place, (byLocation, byDispersion) in Array.indexed slopes do
            let subjects, visits = study.Observed[place]

            for row in 0 .. visits.Length - 1 do
                let struct (high, wide) = VisitMargins.parameters above place visits[row]
                let struct (low, narrow) = VisitMargins.parameters below place visits[row]
                let change = byLocation[row] * (high - low) + byDispersion[row] * log (wide / narrow)
                scores[subjects[row]] <- scores[subjects[row]] + change / (2.0 * step)

        scores)

/// The likelihood as a smooth function of the margins' coordinates and then the copula's. The points that stand for the
/// missed visits are chosen once, at the start. Also says whether there are any.
let private problem
    (execution: Execution)
    (study: Study)
    (margins: Parameterisation<VisitMargins>)
    (copula: Parameterisation<VisitCopula>)
    : ScoreAscent.Problem * bool =
    let quiet, split, everyone = Execution.silent execution, margins.Start.Length, Array.init study.Panel.Length id

    let transform (point: float[]) : Result<float * float[][], VineError> =
        VisitMargins.transform (margins.At point[.. split - 1]) study.Subjects study.Observed

    let gaps =
        ChainLikelihood.gapsOf
            quiet
            (chainOf quiet study (copula.At copula.Start) [||])
            study.Panel
            (snd (certain (transform margins.Start)))

    let rule = ChainLikelihood.affordable 20_000 3 gaps, 0

    let total (point: float[]) : float =
        match transform point with
        | Error _ -> -infinity
        | Ok(density, logits) ->
            let chain = chainOf quiet study (copula.At point[split..]) [||]

            density
            + Array.sum (
                ChainLikelihood.run quiet (chain, logits, gaps) rule None (fun _ own -> own.LogDensity) everyone
            )

    let scores (point: float[]) : Matrix<float> =
        let own = point[split..]

        let steps =
            own
            |> Array.mapi (fun index t ->
                if t + ChainPass.Step > copula.Upper[index] then -ChainPass.Step else ChainPass.Step)

        let nudged = steps |> Array.mapi (fun index step -> copula.At(Array.updateAt index (own[index] + step) own))
        let inputs = chainOf quiet study (copula.At own) nudged, snd (certain (transform point)), gaps

        let found =
            ChainLikelihood.run
                quiet
                inputs
                rule
                (Some own.Length)
                (fun _ outcome -> outcome.Slopes, outcome.Changes)
                everyone

        steps
        |> Array.mapi (fun index step -> found |> Array.map (fun (_, changes) -> changes[index] / step))
        |> Array.append (
            marginScores quiet study margins point[.. split - 1] (fun subject visit -> (fst found[subject])[visit])
        )
        |> Matrix<float>.Build.DenseOfColumnArrays

    let hasGaps = gaps |> Array.exists (Array.isEmpty >> not)

    {
        Total = total
        Scores = scores
        Weights = Array.create everyone.Length 1.0
        Lower = Array.append margins.Lower copula.Lower
        Upper = Array.append margins.Upper copula.Upper
        Tolerance = if hasGaps then 1e-3 * max 1.0 (float everyone.Length / 500.0) else 1e-6
        Ridge = float (split + copula.Start.Length) / float everyone.Length
    },
    hasGaps

/// The maximum that is uphill from the margins' start and this copula, and whether the search settled there.
let maximise
    (execution: Execution)
    (study: Study)
    (margins: Parameterisation<VisitMargins>)
    (copula: VisitCopula)
    : Parameterisation<VisitMargins> * VisitCopula * bool =
    let rec climb
        (margins: Parameterisation<VisitMargins>)
        (copula: Parameterisation<VisitCopula>)
        (roundsLeft: int)
        : Parameterisation<VisitMargins> * VisitCopula * bool =
        let start, split = Array.append margins.Start copula.Start, margins.Start.Length
        let own, hasGaps = problem execution study margins copula
        let best = ScoreAscent.maximise (Execution.silent execution) start own
        let reached = { margins with Start = best[.. split - 1] }
        // New points move the maximum by a little each time.
        let isSettled = own.Total best - own.Total start < (if hasGaps then 0.5 + 0.05 * float start.Length else 1e-3)

        if isSettled || roundsLeft = 0 then
            reached, copula.At best[split..], isSettled
        else
            climb reached { copula with Start = best[split..] } (roundsLeft - 1)

    climb margins (Parameterisation.ofCopula study copula) 8

/// The sandwich covariance of the margins' coordinates, with the copula's estimated beside them.
let uncertainty
    (execution: Execution)
    (study: Study)
    (margins: Parameterisation<VisitMargins>)
    (copula: VisitCopula)
    : Result<Uncertainty, VineError> =
    let space, size = Parameterisation.ofCopula study copula, margins.Start.Length
    let point = Array.append margins.Start space.Start

    let found (influences: Matrix<float>) : Uncertainty = {
        Parameterisation = margins
        Scatter = Scatter.Sandwich(influences, space.Start.Length)
        LeastError = fun _ -> infinity
    }

    if size = 0 then
        Ok(found (Matrix<float>.Build.Dense(1, 1)))
    else
        let own, _ = problem execution study margins space

        let isFree (index: int) (step: float) : bool =
            point[index] - step > own.Lower[index] && point[index] + step < own.Upper[index]

        let scores = own.Scores point

        Information.inverse isFree (own.Scores >> _.ColumnSums().ToArray()) point scores
        |> Result.map (fun inverse -> found (scores * inverse.SubMatrix(0, point.Length, 0, size)))

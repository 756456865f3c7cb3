namespace VineFunctional.Core

open System
open MathNet.Numerics

/// The distribution of one response, supplied by the caller. Each function takes the visit, counted from 0, and the
/// design: 1, then the covariates, with a 0 or 1 for each level of a categorical one but its first, and an
/// interaction's products of those.
[<NoEquality; NoComparison>]
type CustomMargins = {
    /// P(Y <= y)
    Cdf: int -> float[] -> float -> float
    /// Its inverse.
    Quantile: int -> float[] -> float -> float
    /// ln of its density.
    LogDensity: int -> float[] -> float -> float
    /// How many parameters were estimated for it, for AIC and BIC.
    ParameterCount: int
}

/// Fitted margins. There is one regression for all visits, or one for each.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal VisitMargins =
    | Normal of Regression[]
    | Gamma of Regression[]
    /// Normal, with a mixed model's variance.
    | Mixed of Regression * Spread
    | Custom of CustomMargins

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal VisitMargins =
    /// A response's mean and standard deviation, or for a gamma one ln of its mean and its shape.
    let parameters (margins: VisitMargins) (place: int) (visit: Visit) : struct (float * float) =
        match margins with
        | VisitMargins.Normal regressions
        | VisitMargins.Gamma regressions ->
            let own = regressions[min place (regressions.Length - 1)]
            struct (Regression.dot own.Coefficients visit.Design.Value, own.Dispersion)
        | VisitMargins.Mixed(own, spread) ->
            struct (Regression.dot own.Coefficients visit.Design.Value,
                    own.Dispersion * sqrt (Covariance.variance spread place visit))
        | VisitMargins.Custom _ -> struct (nan, nan)

    /// ln of each response's density, or if it is censored of the probability above it, and the logit of its probability, under the parameters that `at` gives.
    /// They are not finite where the response is outside its distribution.
    let evaluate
        (margins: VisitMargins)
        (place: int)
        (at: Visit -> struct (float * float))
        (visits: Visit[])
        : float[] * float[] =
        let densities, logits = Array.zeroCreate<float> visits.Length, Array.zeroCreate<float> visits.Length

        for index in 0 .. visits.Length - 1 do
            let struct (location, dispersion), y = at visits[index], visits[index].Response

            match margins with
            | VisitMargins.Custom custom ->
                let u = custom.Cdf place (Array.copy visits[index].Design.Value) y
                densities[index] <- custom.LogDensity place (Array.copy visits[index].Design.Value) y
                logits[index] <- log u - Scalar.log1p -u
            | VisitMargins.Gamma _ ->
                let scaled = y * dispersion * exp -location

                if scaled > 0.0 && scaled < infinity && dispersion < 1e9 then
                    densities[index] <- dispersion * log scaled - scaled - log y - SpecialFunctions.GammaLn dispersion
                    let below, above = Laws.gammaSides dispersion (log y - location)
                    logits[index] <- log below - log above
                else
                    logits[index] <- nan
            | _ ->
                logits[index] <- (y - location) / dispersion
                densities[index] <- -0.5 * logits[index] * logits[index] - log dispersion - Constants.LogSqrt2Pi

        if margins.IsNormal || margins.IsMixed then
            Strip.iter 0 logits.Length (fun start count ->
                let z = Strip.load logits start count
                // Adding 0 z keeps what is not finite so.
                fma (constant 0.0) z (Prob.ofNormal z).Logit |> Strip.store logits start count)

        for index in 0 .. visits.Length - 1 do
            if visits[index].IsCensored then
                densities[index] <- -(Posterior.logSum [| 0.0; logits[index] |])

        densities, logits

    /// The responses with these probabilities.
    let quantiles (margins: VisitMargins) (place: int) (visit: Visit) (u: Prob) : float[] =
        let struct (location, dispersion) = parameters margins place visit

        match margins with
        | VisitMargins.Normal _
        | VisitMargins.Mixed _ -> Strip.toArray (Loop.affine dispersion location u.Normal)
        | VisitMargins.Gamma _ ->
            let own = [| exp location; dispersion |]

            (Strip.toArray u.Value, Strip.toArray u.Complement.Value)
            ||> Array.map2 (fun below above ->
                Array.head (
                    if below <= 0.5 then
                        Laws.gamma.Quantile own [| below |]
                    else
                        Laws.gamma.FromTop own [| above |]
                ))
        | VisitMargins.Custom custom ->
            Strip.toArray u.Value
            |> Array.map (fun p ->
                let y = custom.Quantile place (Array.copy visit.Design.Value) p

                if Double.IsNaN y then
                    raise (ArgumentException $"the margins' quantile of {show p} at visit {place + 1} is NaN")
                else
                    y)

    /// The subjects who were observed at each visit, with their rows.
    let byVisit (panel: Panel) : (int[] * Visit[])[] =
        Array.init panel[0].Length (fun place ->
            let subjects =
                Array.init panel.Length id |> Array.filter (fun subject -> Panel.isObserved (panel[subject][place]))

            subjects, subjects |> Array.map (fun subject -> (panel[subject][place]).Value))

    /// The margins' log-likelihood, and each visit's logits by subject, with NaN for a gap.
    let transform
        (margins: VisitMargins)
        (subjects: string[])
        (observed: (int[] * Visit[])[])
        : Result<float * float[][], VineError> =
        let ofVisit (place: int, (present: int[], visits: Visit[])) : Result<float * float[], VineError> =
            let densities, found = evaluate margins place (parameters margins place) visits

            match Array.tryFindIndex (Double.IsFinite >> not) found with
            | Some index ->
                refuse
                    ErrorKind.InvalidData
                    $"the response {show visits[index].Response} of subject '{subjects[present[index]]}' at visit {place + 1} is outside its margin's distribution"
            | None ->
                let column = Array.create subjects.Length nan
                present |> Array.iteri (fun index subject -> column[subject] <- found[index])
                Ok(Array.sum densities, column)

        traverse ofVisit (Seq.indexed observed)
        |> Result.map (fun all -> Array.sumBy fst all, Array.map snd all)

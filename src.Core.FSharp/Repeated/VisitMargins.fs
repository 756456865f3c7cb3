namespace VineFunctional.Core

open System
open MathNet.Numerics
open MathNet.Numerics.Distributions

/// The distribution of one response, supplied by the caller. Each function takes the visit, counted from 0, and the
/// design: 1, then the covariates, with a 0 or 1 for each level of a categorical one but its first.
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
    | Custom of CustomMargins

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal VisitMargins =
    let private at (regressions: Regression[]) (visit: int) (x: float[]) : float * float =
        let regression = regressions[min visit (regressions.Length - 1)]
        Regression.dot regression.Coefficients x, regression.Dispersion

    let logDensity (margins: VisitMargins) (visit: int) (x: float[], y: float) : float =
        match margins with
        | VisitMargins.Normal regressions ->
            let mean, deviation = at regressions visit x
            Normal.PDFLn(mean, deviation, y)
        | VisitMargins.Gamma regressions ->
            let logMean, shape = at regressions visit x
            if y > 0.0 then Gamma.PDFLn(shape, shape * exp -logMean, y) else -infinity
        | VisitMargins.Custom custom -> custom.LogDensity visit (Array.copy x) y

    /// The logit of each response's probability. It is not finite where the response is outside its distribution.
    let logits (margins: VisitMargins) (visit: int) (observations: (float[] * float)[]) : float[] =
        match margins with
        | VisitMargins.Normal regressions ->
            let values =
                observations
                |> Array.map (fun (x, y) -> at regressions visit x ||> fun mean deviation -> (y - mean) / deviation)

            Strip.iter 0 values.Length (fun start count ->
                (Prob.ofNormal (Strip.load values start count)).Logit |> Strip.store values start count)

            values
        | VisitMargins.Gamma regressions ->
            observations
            |> Array.map (fun (x, y) ->
                let logMean, shape = at regressions visit x
                let scaled = max 0.0 y * shape * exp -logMean

                log (SpecialFunctions.GammaLowerRegularized(shape, scaled))
                - log (SpecialFunctions.GammaUpperRegularized(shape, scaled)))
        | VisitMargins.Custom custom ->
            observations
            |> Array.map (fun (x, y) -> let u = custom.Cdf visit (Array.copy x) y in log u - Scalar.log1p -u)

    /// The responses with these probabilities.
    let quantiles (margins: VisitMargins) (visit: int) (x: float[]) (u: Prob) : float[] =
        match margins with
        | VisitMargins.Normal regressions ->
            let mean, deviation = at regressions visit x
            Strip.toArray (Loop.affine deviation mean u.Normal)
        | VisitMargins.Gamma regressions ->
            let logMean, shape = at regressions visit x

            Strip.toArray u.Value
            |> Array.map (fun p -> SpecialFunctions.GammaLowerRegularizedInv(shape, p) * exp logMean / shape)
        | VisitMargins.Custom custom ->
            Strip.toArray u.Value
            |> Array.map (fun p ->
                let y = custom.Quantile visit (Array.copy x) p

                if Double.IsNaN y then
                    raise (ArgumentException $"the margins' quantile of {show p} at visit {visit + 1} is NaN")
                else
                    y)

    /// Each visit's logits by subject, with NaN for a gap.
    let transform (margins: VisitMargins) (subjects: string[]) (panel: Panel) : Result<float[][], VineError> =
        let ofVisit (visit: int) : Result<float[], VineError> =
            let present =
                Array.init panel.Length id
                |> Array.filter (fun subject -> (Panel.observed (panel[subject][visit])).IsSome)

            let observations = Panel.observationsAt panel visit
            let found = logits margins visit observations

            match Array.tryFindIndex (Double.IsFinite >> not) found with
            | Some index ->
                refuse
                    ErrorKind.InvalidData
                    $"the response {show (snd observations[index])} of subject '{subjects[present[index]]}' at visit {visit + 1} is outside its margin's distribution"
            | None ->
                let column = Array.create panel.Length nan
                present |> Array.iteri (fun index subject -> column[subject] <- found[index])
                Ok column

        traverse ofVisit (seq { 0 .. panel[0].Length - 1 })

/// Fits parametric families to a column, and chooses among them.
module internal VineFunctional.Core.Parametric

open System

let logLikelihood (law: Law, parameters: float[]) (sample: Sample) : float =
    Array.fold2
        (fun total (_, weight) x -> total + weight * x)
        0.0
        sample
        (law.LogDensity parameters (Array.map fst sample))

/// Whether a family's support is what these bounds leave.
let suits (lower: float, upper: float) (law: Law) : bool =
    match law.Domain with
    | Domain.Line -> lower = -infinity && upper = infinity
    | Domain.Positive -> lower = 0.0 && upper = infinity
    | Domain.Between -> Double.IsFinite lower && Double.IsFinite upper

/// Maximum likelihood, unless it ends in a spike on tied values or is not finite.
let fit (bounds: float * float) (sample: Sample) (law: Law) : (Law * float[]) option =
    let parameters = law.Estimate bounds sample
    let spreadOf (quantile: float -> float) : float = quantile 0.95 - quantile 0.05

    Some(law, parameters)
    |> Option.filter (fun found ->
        Double.IsFinite(logLikelihood found sample)
        && spreadOf (fun u -> (law.Quantile parameters [| u |])[0]) > 0.01 * spreadOf (Sample.quantile sample))

/// The families that suit the bounds, from the least AIC up. Positive values with no bounds also try the families for
/// positive values.
let ranked (bounds: float * float) (sample: Sample) : (Law * float[]) list =
    let isPositive = bounds = (-infinity, infinity) && Sample.isPositive sample

    Laws.all
    |> List.filter (fun law -> law.Name <> Laws.gev.Name && (suits bounds law || isPositive && law.Domain.IsPositive))
    |> List.choose (fit bounds sample)
    |> List.sortBy (fun found -> float (snd found).Length - logLikelihood found sample)

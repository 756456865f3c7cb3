/// Bayes' rule over a finite set of alternatives.
module internal VineFunctional.Core.Posterior

/// ln of the sum of the exponentials.
let logSum (logs: float[]) : float =
    match Array.fold max -infinity logs with
    | peak when System.Double.IsFinite peak -> peak + log (logs |> Array.sumBy (fun value -> exp (value - peak)))
    | peak -> peak

/// The alternatives' probabilities, from those beforehand and the log-likelihood of what was seen under each.
let ofLogLikelihoods (prior: float[]) (logLikelihoods: float[]) : float[] =
    let logs = Array.map2 (fun chance value -> log chance + value) prior logLikelihoods
    let peak = Array.max logs
    let heights = logs |> Array.map (fun value -> exp (value - peak))
    let total = Array.sum heights
    heights |> Array.map (fun height -> height / total)

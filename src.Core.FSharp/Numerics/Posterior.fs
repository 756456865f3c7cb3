/// Bayes' rule over a finite set of alternatives.
module internal VineFunctional.Core.Posterior

/// The alternatives' probabilities, from those beforehand and the log-likelihood of what was seen under each.
let ofLogLikelihoods (prior: float[]) (logLikelihoods: float[]) : float[] =
    let logs = Array.map2 (fun chance value -> log chance + value) prior logLikelihoods
    let peak = Array.max logs
    let heights = logs |> Array.map (fun value -> exp (value - peak))
    let total = Array.sum heights
    heights |> Array.map (fun height -> height / total)

/// What the Gaussian and t copulas share: Kendall's tau, and C as an integral over the correlation.
module internal VineFunctional.Core.Elliptical

open System

let tau (parameters: float[]) : float = 2.0 / Math.PI * asin parameters[0]

let withTau (target: float) (parameters: float[]) : float[] option =
    Some(Array.updateAt 0 (sin (0.5 * Math.PI * target)) parameters)

/// sqrt (1 - rho^2)
let spread (rho: Lanes) : Lanes = sqrt ((1.0 - rho) * (1.0 + rho))

let private rule: Lazy<Rule> = lazy (Quadrature.legendre 12)

/// Distances from the integrand's peak, graded because the peak is narrow in the far tails.
let private panels: (float * float)[] =
    Array.pairwise [| 0.0; yield! [ for k in -9 .. -1 -> 2.0 ** float k ]; yield! [ 1.0 .. 38.0 ]; 60.0; 400.0 |]

/// C(u, v) = max (u + v - 1, 0) + (1 / 2 pi) * integral over s < atanh rho of survival (Q s) / cosh s, where
/// Q is the squared Mahalanobis distance of the quantiles (x, y) under the correlation tanh s (Plackett 1954).
/// Every term is positive, so a tiny C keeps its digits. `floor` is the size of Q below which `survival` is flat.
let cdf (survival: Lanes -> Lanes) (floor: Lanes) (rho: Lanes) (x: Lanes) (y: Lanes) (u: Prob) (v: Prob) : Prob =
    let along = 0.25 * (x + y) * (x + y)
    let across = 0.25 * (x - y) * (x - y)
    let top = 0.5 * (log1p rho - log1p -rho)
    let peak = smaller top (0.25 * log ((along + floor) / (across + floor)))
    let room = top - peak
    let total = Strip.variable peak.Count (constant 0.0)

    let addPanel (start: Lanes) (width: Lanes) : unit =
        (rule.Value.Nodes, rule.Value.Weights)
        ||> Array.iter2 (fun node weight ->
            Strip.scoped (fun () ->
                let growth = exp (start + node * width)
                let square = growth * growth
                let height = survival ((1.0 + square) * (along / square + across)) * growth / (1.0 + square)
                Strip.assign total (fma height (weight / Math.PI * width) total)))

    for near, far in panels do
        if near < 38.0 then
            addPanel (peak - far) (constant (far - near))

        if Strip.largest room > near then
            let start = smaller room (constant near)
            addPanel (peak + start) (smaller room (constant far) - start)

    let overlap = smaller u.Value v.Value - smaller u.Complement.Value v.Complement.Value
    Prob.ofUniform (smaller (constant 1.0) (larger (constant 0.0) overlap + total))

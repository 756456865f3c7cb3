/// What the Gaussian and t copulas share: Kendall's tau, and C as an integral over the correlation.
module internal VineFunctional.Core.Elliptical

open System
open System.Runtime
open System.Runtime.CompilerServices

let tau (parameters: float[]) : float = 2.0 / Math.PI * asin parameters[0]

let withTau (target: float) (parameters: float[]) : float[] option =
    Some(Array.updateAt 0 (sin (0.5 * Math.PI * target)) parameters)

let correlation: Parameter = parameter "rho" "strictly between -1 and 1" (fun x -> abs x < 1.0)

/// The search for rho runs on Fisher's z, and starts by inverting tau.
let searchForRho (sampleTau: float) : Axis * float =
    { Lower = -0.999999; Upper = 0.999999; ToCoordinate = Math.Atanh; OfCoordinate = tanh },
    sin (0.5 * Math.PI * sampleTau)

/// sin (pi x / 2) / x on [-1, 1], as a polynomial in x^2.
let private quarterSine: float[] =
    Array.scan (fun term k -> -term * pown (0.5 * Math.PI) 2 / float (2 * k * (2 * k + 1))) (0.5 * Math.PI) [| 1..11 |]

/// Inverts tau in each row: rho = sin (pi tau / 2).
let rhoOfTau (taus: Lanes) : Lanes = taus * polynomial quarterSine (taus * taus)

/// sqrt (1 - rho^2)
let spread (rho: Lanes) : Lanes = sqrt ((1.0 - rho) * (1.0 + rho))

let private rule: Lazy<Rule> = lazy (Quadrature.legendre 12)

/// Q at exp s, from the quantiles' parts along and across the diagonal.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private distanceAt (along: Lanes) (across: Lanes) (growth: Lanes) : Lanes =
    (along, across, growth)
    |||> Loop.map3 (fun a b g ->
        let square = g * g
        (Pack.splat 1.0 + square) * (a / square + b))

/// Adds weight * survival / (2 cosh s) to `sum`.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private accumulate (sum: Lanes) (weight: float) (survival: Lanes) (growth: Lanes) : unit =
    let share = Pack.splat weight

    (sum, survival, growth)
    |||> Loop.map3 (fun total s g -> total + share * s * g / Pack.fma g g (Pack.splat 1.0))
    |> Strip.assign sum

/// C(u, v) = max (u + v - 1, 0) + (1 / 2 pi) * integral over s < atanh rho of survival (Q s) / cosh s, where
/// Q is the squared Mahalanobis distance of the quantiles (x, y) under the correlation tanh s (Plackett 1954).
/// Every term is positive, so a tiny C keeps its digits. `floor` is the size of Q below which the survival is flat.
let cdf (logSurvival: Lanes -> Lanes) (floor: Lanes) (rho: Lanes) (x: Lanes) (y: Lanes) (u: Prob) (v: Prob) : Prob =
    let along = 0.25 * (x + y) * (x + y)
    let across = 0.25 * (x - y) * (x - y)
    let top = 0.5 * (log1p rho - log1p -rho)
    let peak = smaller top (0.25 * log ((along + floor) / (across + floor)))
    let zero = constant 0.0
    let total = Strip.variable peak.Count zero
    let logSurvivalAt (growth: Lanes) : Lanes = logSurvival (distanceAt along across growth)

    // The further out the point, the narrower the peak.
    let firstWidth = 4.0 / (4.0 - larger (constant -800.0) (logSurvivalAt (exp peak)))

    let panel (start: Lanes) (width: Lanes) : Lanes =
        let sum = Strip.variable peak.Count zero

        (rule.Value.Nodes, rule.Value.Weights)
        ||> Array.iter2 (fun node weight ->
            Strip.scoped (fun () ->
                let growth = exp (fma (constant node) width start)
                accumulate sum weight (Elementary.vanishingExp (logSurvivalAt growth)) growth))

        sum * abs width * (1.0 / Math.PI)

    // The quadrature's panels widen away from the integrand's peak. A row stops at the end of its range, or when a
    // panel adds nothing.
    let march (direction: float) (room: Lanes) : unit =
        let covered = Strip.variable peak.Count zero
        let width = Strip.variable peak.Count (smaller room firstWidth)

        while Strip.largest width > 0.0 do
            Strip.scoped (fun () ->
                let part = panel (peak + direction * covered) (direction * width)
                Strip.assign total (total + part)
                Strip.assign covered (covered + width)
                let next = larger zero (smaller (room - covered) (smaller (constant 1.0) (2.0 * width)))
                Strip.assign width (ifAbove (part - 1e-14 * total) 0.0 next zero))

    march 1.0 (top - peak)
    march -1.0 (constant 100.0)
    let overlap = smaller u.Value v.Value - smaller u.Complement.Value v.Complement.Value
    Prob.ofUniform (smaller (constant 1.0) (larger zero overlap + total))

let private shortRules: Lazy<Rule>[] = [| for nodes in [ 6; 12; 20 ] -> lazy (Quadrature.legendre nodes) |]

/// What C at the quantiles (x, y) has more than under a correlation of 0, with an absolute error near 1e-15: the integral over the
/// arcsine of the correlation, with the nodes of Genz (2004). `logSurvival` takes -Q / 2. None where those nodes do not suffice.
let beyondUncorrelated (logSurvival: Lanes -> Lanes) (rho: Lanes) : (Lanes -> Lanes -> Lanes) option =
    let size, reach = abs (Strip.item 0 rho), asin (Strip.item 0 rho)

    let gain (x: Lanes) (y: Lanes) : Lanes =
        let rule = shortRules[Convert.ToInt32(size >= 0.3) + Convert.ToInt32(size >= 0.75)].Value
        let product, squares = x * y, -0.5 * fma x x (y * y)
        let total = Strip.variable product.Count (constant 0.0)

        for node in 0 .. rule.Nodes.Length - 1 do
            Strip.scoped (fun () ->
                let sine = sin (reach * rule.Nodes[node])
                let exponent = logSurvival (fma (constant sine) product squares * (1.0 / (1.0 - sine * sine)))
                let weight = constant (rule.Weights[node] * reach / Math.Tau)
                Strip.assign total (fma weight (Elementary.vanishingExp exponent) total))

        total

    if rho.Count = 1 && size < 0.925 then Some gain else None

/// Frank's copula, for any theta. With e(t) = exp (-theta t) - 1:
///
///     C(u, v)  = -ln (1 + e(u) e(v) / e(1)) / theta
///     c(u, v)  = -theta e(1) exp (-theta (u + v)) / (e(1) + e(u) e(v))^2
///     h(v | u) = exp (-theta u) e(v) / (e(1) + e(u) e(v))
///
/// A negative theta replaces u by 1 - u in c and h, so the formulas are written for k = |theta|. The denominator
/// cancels for a large k, so it is regrouped into two terms of one sign, and h is computed from
/// logit h = k (v - u) + ln (e(v) / e(1 - v)).
module internal VineFunctional.Core.Frank

open System

let formulas (theta: Lanes) : Formulas =
    // The formulas reach independence to the last digit long before this.
    let k = larger (constant 1e-40) (abs theta)

    let mirrored (u: Prob) : Lanes =
        if theta.Count > 1 then ifBelow theta 0.0 u.Complement.Value u.Value
        elif Strip.item 0 theta < 0.0 then u.Complement.Value
        else u.Value

    let logExpm1 (x: Lanes) : Lanes = x + log -(expm1 -x)

    /// For u <= v: the density's denominator times exp (k u).
    let denominator (decay: Lanes) (high: Lanes) : Lanes = -(fma decay (expm1 (fma k high -k)) (expm1 (-k * high)))

    let key = obj ()

    /// e(v) and e(1 - v), which the density and h share.
    let falls (v: Prob) : struct (Lanes * Lanes) =
        v.Memo(key, fun _ own -> struct (expm1 (-k * own.Value), expm1 (-k * own.Complement.Value)))

    let logDensity (u: Prob) (v: Prob) : Lanes =
        let ofParts (gap: Lanes) (scaled: Lanes) : Lanes = fma (constant -2.0) (log scaled) gap
        let struct (below, above) = falls v
        let a = mirrored u
        let gap = k * (a - v.Value)

        // Ordering u and v keeps exp from overflowing.
        unlessBeyond Ordinary k (ofParts gap (fma (exp gap) above below * (-1.0 / k))) (fun () ->
            ofParts -(abs gap) (denominator (exp -(abs gap)) (larger a v.Value) / k))
        + log (decayRatio k)

    let h (u: Prob) (v: Prob) : Prob =
        let struct (below, above) = falls v
        let plain = log (below / above)

        unlessBeyond Ordinary plain plain (fun () ->
            v.Logit + log (decayRatio (k * v.Value) / decayRatio (k * v.Complement.Value)))
        |> fma k (v.Value - mirrored u)
        |> Prob.ofLogit

    let inverseH (u: Prob) (level: Prob) : Prob =
        let below = fma k (mirrored u) level.Logit
        let odds, rise = exp below, expm1 k
        let plain = log (log1p (rise * odds / (odds + exp k)) / log1p (rise / (1.0 + odds)))

        unlessBeyond Ordinary (abs below + k) plain (fun () ->
            let whole = logExpm1 k
            logSoftplus (whole - softplus (k - below)) - logSoftplus (whole - softplus below))
        |> Prob.ofLogit

    let cdf (u: Prob) (v: Prob) : Prob =
        let low, high = smaller u.Value v.Value, larger u.Value v.Value
        let rises = expm1 (-k * low) * expm1 (-k * high)
        let positive = log (rises / denominator (exp (k * (low - high))) high) + k * low
        let negative = logExpm1 (k * low) + logExpm1 (k * high) - logExpm1 k
        Prob.ofUniform (smaller low (softplus (ifBelow theta 0.0 negative positive) / k))

    { LogDensity = logDensity; H = h; InverseH = inverseH; Cdf = cdf; RoughCdf = None }

let private evenBernoulliNumbers: float[] = [|
    1.0 / 6.0
    -1.0 / 30.0
    1.0 / 42.0
    -1.0 / 30.0
    5.0 / 66.0
    -691.0 / 2730.0
    7.0 / 6.0
    -3617.0 / 510.0
    43867.0 / 798.0
    -174611.0 / 330.0
|]

/// Kendall's tau is 1 - 4 (1 - D theta) / theta. Debye's function D is summed as a power series near 0, and as a
/// series of exponentials beyond.
let tau (theta: float) : float =
    let k = abs theta
    let mutable total = 0.0

    if k < 1.0 then
        let mutable power = k / 6.0

        for n in 1 .. evenBernoulliNumbers.Length do
            total <- total + 4.0 * evenBernoulliNumbers[n - 1] * power
            power <- power * k * k / float ((2 * n + 2) * (2 * n + 3))
    else
        for n in int (40.0 / k) + 1 .. -1 .. 1 do
            total <- total + exp (-k * float n) * (k + 1.0 / float n) / float n

        total <- 1.0 - 4.0 / k + 4.0 * (Math.PI * Math.PI / 6.0 - total) / (k * k)

    Math.CopySign(total, theta)

let thetaOfTau (target: float) : float option =
    Roots.rising tau (abs target) 0.0 |> Option.map (fun k -> Math.CopySign(k, target))

let private sizeOfTheta: Lanes -> Lanes = excessByTau (fun target -> (thetaOfTau target).Value)

let private axis: Axis = {
    Lower = -200.0
    Upper = 200.0
    ToCoordinate = fun theta -> Math.Asinh(theta / 5.0)
    OfCoordinate = fun t -> 5.0 * sinh t
}

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| Vanishing |] -> Some(Independence.definition, [||])
    | _ -> None

let definition: Definition = {
    Name = "frank"
    Parameters = [ parameter "theta" "finite" (fun _ -> true) ]
    Rotates = false
    Formulas = fun p () -> formulas (constant p[0])
    Tau = fun p -> tau p[0]
    WithTau = fun target _ -> thetaOfTau target |> Option.map Array.singleton
    Tails = fun _ -> diagonalTails 0.0 0.0
    Reduces = reduces
    Searches = fun _ target -> [ Axis.search [ axis, (thetaOfTau target).Value ] ]
    ByTau = Some(fun _ taus -> formulas (withSignOf taus (sizeOfTheta taus)))
    Vinecopulib = Peer.vinecopulib "Frank" [ Limit.between -35.0 35.0 ]
    VineCopula = Peer.vineCopula (Peer.code 5 [ Limit.between -35.0 35.0 ])
    Special = Special.none
}

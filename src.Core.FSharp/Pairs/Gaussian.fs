/// The copula of the bivariate normal distribution with correlation rho in (-1, 1). With the normal quantiles x of u
/// and y of v, and z = (y - rho x) / sqrt (1 - rho^2):
///
///     C(u, v)  = Phi2(x, y; rho)
///     c(u, v)  = exp (-(rho^2 (x^2 + y^2) - 2 rho x y) / (2 (1 - rho^2))) / sqrt (1 - rho^2)
///     h(v | u) = Phi(z)
///
/// For precision, the density's exponent is taken as (y - z) (y + z) / 2, and h is kept as its normal score z, so it
/// never rounds to 0 or 1. C is the integral in `Elliptical.cdf`.
module internal VineFunctional.Core.Gaussian

let private rules: Lazy<Rule>[] = [| for nodes in [ 6; 12; 20 ] -> lazy (Quadrature.legendre nodes) |]

/// uv and the integral of the normal density over the arcsine of the correlation, with the nodes of Genz (2004).
let private roughCdf (rho: float) (u: Prob) (v: Prob) : Lanes =
    let rule, reach =
        (rules[if abs rho < 0.3 then 0
               elif abs rho < 0.75 then 1
               else 2])
            .Value,
        asin rho

    let product, squares = u.Normal * v.Normal, -0.5 * fma u.Normal u.Normal (v.Normal * v.Normal)
    let total = Strip.variable product.Count (u.Value * v.Value)

    for node in 0 .. rule.Nodes.Length - 1 do
        Strip.scoped (fun () ->
            let sine = sin (reach * rule.Nodes[node])
            let density = Elementary.vanishingExp (fma (constant sine) product squares * (1.0 / (1.0 - sine * sine)))
            Strip.assign total (fma (constant (rule.Weights[node] * reach / System.Math.Tau)) density total))

    total

let formulas (rho: Lanes) : Formulas =
    let spread = Elliptical.spread rho
    let precision = 1.0 / spread
    let residual (u: Prob) (v: Prob) : Lanes = fma -rho u.Normal v.Normal * precision

    {
        LogDensity =
            fun u v ->
                let z = residual u v
                fma (v.Normal - z) (0.5 * (v.Normal + z)) (log precision)
        H = fun u v -> Prob.ofNormal (residual u v)
        InverseH = fun u level -> Prob.ofNormal (fma rho u.Normal (spread * level.Normal))
        Cdf = fun u v -> Elliptical.cdf (fun q -> -0.5 * q) (constant 1.0) rho u.Normal v.Normal u v
        RoughCdf =
            if rho.Count = 1 && abs (Strip.item 0 rho) < 0.925 then
                Some(roughCdf (Strip.item 0 rho))
            else
                None
    }

let private reduces (parameters: float[]) : (Definition * float[]) option =
    match parameters with
    | [| Vanishing |] -> Some(Independence.definition, [||])
    | _ -> None

let definition: Definition = {
    Name = "gaussian"
    Parameters = [ Elliptical.correlation ]
    Rotates = false
    Formulas = fun p () -> formulas (constant p[0])
    Tau = Elliptical.tau
    WithTau = Elliptical.withTau
    Tails = fun _ -> diagonalTails 0.0 0.0
    Reduces = reduces
    Searches = fun _ tau -> [ Axis.search [ Elliptical.searchForRho tau ] ]
    ByTau = Some(fun _ -> Elliptical.rhoOfTau >> formulas)
    Vinecopulib = Peer.vinecopulib "Gaussian" []
    VineCopula = Peer.vineCopula (Peer.code 1 [])
    Special = Special.none
}

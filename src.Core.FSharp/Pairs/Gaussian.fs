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
            Elliptical.beyondUncorrelated id rho
            |> Option.map (fun gain u v -> fma u.Value v.Value (gain u.Normal v.Normal))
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

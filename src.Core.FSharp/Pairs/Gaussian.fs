/// The copula of the bivariate normal distribution with correlation rho in (-1, 1).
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
    }

let definition: Definition = {
    Name = "gaussian"
    Parameters = [ correlation ]
    Rotates = false
    Formulas = fun p () -> formulas (constant p[0])
    Tau = Elliptical.tau
    WithTau = Elliptical.withTau
    Tails = fun _ -> diagonalTails 0.0 0.0
}

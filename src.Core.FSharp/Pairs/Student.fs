/// The copula of the bivariate t distribution with correlation rho in (-1, 1) and nu > 0 degrees of freedom. With the
/// t distribution function T, its density t, its quantiles x of u and y of v, and
/// z = (y - rho x) / sqrt ((1 - rho^2) (nu + x^2)):
///
///     C(u, v)  = T2(x, y; rho, nu)
///     c(u, v)  = (1 + Q / nu)^(-(nu + 2) / 2) / (2 pi sqrt (1 - rho^2) t(x) t(y))
///     Q        = (x^2 - 2 rho x y + y^2) / (1 - rho^2)
///     h(v | u) = T(z sqrt (nu + 1); nu + 1)
///
/// A quantile x can overflow, so it is held as two numbers: its `size`, ln (1 + x^2 / nu), and its `sine`,
/// x / sqrt (nu + x^2). The density follows from them by 1 + Q / nu = (1 + x^2 / nu) (1 + z^2). C is the integral in
/// `Elliptical.cdf`.
module internal VineFunctional.Core.Student

open System

/// Values of nu that span what data can tell apart. The last stands for the Gaussian copula.
let commonDegrees: float[] = [| 2.2; 2.8; 3.6; 4.7; 6.2; 8.5; 12.0; 18.0; 30.0; infinity |]

/// Gives ln (1 + x^2 / nu) and x / sqrt (nu + x^2) for the t quantile x of u.
let quantile (scale: StudentScale) (u: Prob) : struct (Lanes * Lanes) =
    u.Memo(
        scale,
        fun scale u ->
            let negated = scale.Radius(abs u.SignedDepth) * (-1.0 / scale.Degrees)
            struct (-negated, withSignOf u.SignedDepth (sqrt -(expm1 negated)))
    )

let private probability (scale: StudentScale) (size: Lanes) (sign: Lanes) : Prob =
    Prob.ofSignedDepth (withSignOf sign (scale.Depth(size * scale.Degrees)))

/// exp x, as a factor that cannot overflow and the logarithm of what is left.
let private splitExp (x: Lanes) : struct (Lanes * Lanes) =
    let kept = smaller (constant 120.0) x
    struct (exp kept, x - kept)

/// Gives ln (1 + z^2) for z = t exp excess, without overflow.
let private sizeOf (t: Lanes) (excess: Lanes) : Lanes =
    let square = t * t
    let plain = log1p square

    if Strip.largest excess > 0.0 then
        ifAbove excess 0.0 (softplus (log square + 2.0 * excess)) plain
    else
        plain

/// The parts of the density that do not depend on rho.
[<Struct>]
type Margins = { Sine: Lanes; Ratio: Lanes; Excess: Lanes; Sizes: struct (Lanes * Lanes) }

let margins (scale: StudentScale) (u: Prob) (v: Prob) : Margins =
    let struct (sizeU, sineU) = quantile scale u
    let struct (sizeV, sineV) = quantile scale v
    let struct (factor, excess) = splitExp (0.5 * (sizeV - sizeU))
    { Sine = sineU; Ratio = sineV * factor; Excess = excess; Sizes = struct (sizeU, sizeV) }

/// Gives z. Given u, z sqrt (nu + 1) has the t distribution with nu + 1 degrees of freedom.
let private residual (rho: Lanes) (at: Margins) : Lanes = fma -rho at.Sine at.Ratio * (1.0 / Elliptical.spread rho)

/// The log density is the sum of this and `logDensityOfRho`.
let logDensityOfMargins (scale: StudentScale) (at: Margins) : Lanes =
    let struct (sizeU, sizeV) = at.Sizes
    let constantPart = -(log (2.0 * Math.PI)) - 2.0 * scale.LogPeak
    fma (constant (0.5 * (scale.Degrees + 1.0))) sizeV (Loop.affine -0.5 constantPart sizeU)

let logDensityOfRho (scale: StudentScale) (rho: Lanes) (at: Margins) : Lanes =
    fma (constant (-0.5 * (scale.Degrees + 2.0))) (sizeOf (residual rho at) at.Excess) -(log (Elliptical.spread rho))

let logDensity (scale: StudentScale) (rho: Lanes) (u: Prob) (v: Prob) : Lanes =
    let at = margins scale u v
    logDensityOfMargins scale at + logDensityOfRho scale rho at

/// `scale` has nu degrees of freedom and `given` nu + 1.
let formulas (scale: StudentScale) (given: StudentScale) (rho: Lanes) : Formulas = {
    LogDensity = logDensity scale rho
    H =
        fun u v ->
            let at = margins scale u v
            let t = residual rho at
            probability given (sizeOf t at.Excess) t
    InverseH =
        fun u level ->
            let struct (sizeU, sineU) = quantile scale u
            let struct (sizeT, sineT) = quantile given level
            let struct (factorT, excessT) = splitExp (0.5 * sizeT)
            let struct (factorU, excessU) = splitExp (0.5 * sizeU)
            let x = fma (sineT * factorT) (Elliptical.spread rho) (rho * sineU) * factorU
            probability scale (sizeOf x (excessT + excessU)) x
    Cdf =
        fun u v ->
            let struct (sizeU, sineU) = quantile scale u
            let struct (sizeV, sineV) = quantile scale v
            let top = larger sizeU sizeV
            let shrunk (size: Lanes) (sine: Lanes) : Lanes = sine * exp (0.5 * (size - top))
            let logSurvival (q: Lanes) : Lanes = -0.5 * scale.Degrees * softplus (log q + top)
            let floor = exp -(smaller (constant 60.0) top) / scale.Degrees
            Elliptical.cdf logSurvival floor rho (shrunk sizeU sineU) (shrunk sizeV sineV) u v
}

let private tails (p: float[]) : TailDependence =
    let given = StudentScale(p[1] + 1.0)
    let along (rho: float) : float = given.TwoSidedTail(-given.Degrees * Scalar.log1p (0.5 * (rho - 1.0)))

    {
        Lower = along p[0]
        Upper = along p[0]
        LowerUpper = along -p[0]
        UpperLower = along -p[0]
    }

let private degreesAxis: Axis = {
    Lower = 2.0
    Upper = 50.0
    ToCoordinate = fun nu -> -4.0 / nu
    OfCoordinate = fun t -> -4.0 / t
}

/// A fit may end at nu = 2, which VineCopula just excludes.
let private vineCopulaCode: VineCopulaCode =
    let warning (pair: string) : string = $"VineCopula needs nu above 2, so {pair} has 2 + 1e-12"

    {
        Peer.code 2 [ Limit.any; { Limit.above 2.0 infinity with Accepts = fun nu -> nu >= 2.0 } ] with
            ToPars = fun _ p -> p[0], (if p[1] = 2.0 then 2.0 + 1e-12 else p[1])
            Caveat = fun p -> if p[1] = 2.0 then Some warning else None
    }

let definition: Definition = {
    Name = "student"
    Parameters = [
        Elliptical.correlation
        { parameter "nu" "above 0" (fun x -> x > 0.0) with Overflows = fun nu -> nu < 1e-6 }
    ]
    Rotates = false
    Formulas =
        fun p ->
            let scale, given = StudentScale p[1], StudentScale(p[1] + 1.0)
            fun () -> formulas scale given (constant p[0])
    Tau = Elliptical.tau
    WithTau = Elliptical.withTau
    Tails = tails
    Reduces = fun _ -> None
    Searches = fun _ tau -> [ Axis.search [ Elliptical.searchForRho tau; degreesAxis, 10.0 ] ]
    ByTau = Some(fun p -> Elliptical.rhoOfTau >> formulas (StudentScale p[1]) (StudentScale(p[1] + 1.0)))
    Vinecopulib = Peer.vinecopulib "Student" [ Limit.any; Limit.between 2.0 50.0 ]
    VineCopula = Peer.vineCopula vineCopulaCode
    Special = Special.none
}

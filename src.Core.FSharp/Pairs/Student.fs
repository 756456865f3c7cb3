/// The copula of the bivariate t distribution with correlation rho in (-1, 1) and nu > 0 degrees of freedom. With the
/// t distribution function T, its density t, its quantiles x of u and y of v, and
/// z = (y - rho x) / sqrt ((1 - rho^2) (nu + x^2)):
///
///     C(u, v)  = T2(x, y; rho, nu)
///     c(u, v)  = (1 + Q / nu)^(-(nu + 2) / 2) / (2 pi sqrt (1 - rho^2) t(x) t(y))
///     Q        = (x^2 - 2 rho x y + y^2) / (1 - rho^2)
///     h(v | u) = T(z sqrt (nu + 1); nu + 1)
///
/// A quantile x can overflow, so it is known by its size, ln (1 + x^2 / nu), and only a bounded factor of it is held as
/// a plain number. The density follows from 1 + Q / nu = (1 + x^2 / nu) (1 + z^2). C is the integral in
/// `Elliptical.cdf`.
module internal VineFunctional.Core.Student

open System
open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

/// Values of nu that span what data can tell apart. The last stands for the Gaussian copula.
let commonDegrees: float[] = [| 2.2; 2.8; 3.6; 4.7; 6.2; 8.5; 12.0; 18.0; 30.0; infinity |]

let private sizeOfQuantile (scale: StudentScale) (u: Prob) : Lanes =
    scale.Radius(abs u.SignedDepth) * (1.0 / scale.Degrees)

/// Gives ln (1 + x^2 / nu) and x / sqrt (nu + x^2) for the t quantile x of u.
let quantile (scale: StudentScale) (u: Prob) : struct (Lanes * Lanes) =
    let size = sizeOfQuantile scale u
    struct (size, withSignOf u.SignedDepth (sqrt -(expm1 -size)))

/// The largest size that is held as a plain number. Products of four such numbers do not overflow.
[<Literal>]
let private PlainSize = 240.0

[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private signedRoot (sign: Lanes) (square: Lanes) : Lanes =
    Loop.map2 (fun s x -> Vector512.CopySign(Vector512.Sqrt x, s)) sign square

/// x / sqrt nu is `Plain` times exp `Excess`. The excess is a single 0 unless a row is far out in a tail.
[<Struct>]
type private Scaled = { Size: Lanes; Plain: Lanes; Excess: Lanes }

let private scaled (scale: StudentScale) (u: Prob) : Scaled =
    let struct (size, plain) =
        u.Memo(
            scale,
            fun scale u ->
                let size = sizeOfQuantile scale u
                struct (size, signedRoot u.SignedDepth (expm1 (smaller (constant PlainSize) size)))
        )

    let zero = constant 0.0

    {
        Size = size
        Plain = plain
        Excess = if allWithin PlainSize size then zero else 0.5 * larger zero (size - PlainSize)
    }

/// The probability of the t quantile with this size and sign.
let probability (scale: StudentScale) (size: Lanes) (sign: Lanes) : Prob =
    Prob.ofSignedDepth (withSignOf sign (scale.Depth(size * scale.Degrees)))

/// Gives ln (1 + z^2) for z^2 = square exp (2 excess), without overflow.
let private sizeOf (square: Lanes) (excess: Lanes) : Lanes =
    let plain = log1p square

    if Strip.largest excess > 0.0 then
        ifAbove excess 0.0 (softplus (log square + 2.0 * excess)) plain
    else
        plain

/// What the density needs of u and v, whatever rho is. With X = `First` and Y = `Second`,
/// z = (Y - rho X) exp `Excess` / sqrt ((1 - rho^2) (1 + X^2)).
[<Struct>]
type Margins = { First: Lanes; Second: Lanes; Excess: Lanes }

let private marginsOf (x: Scaled) (y: Scaled) : Margins =
    let gap = y.Excess - x.Excess
    let kept = smaller (constant (0.5 * PlainSize)) gap

    {
        First = x.Plain
        Second = (if allWithin 1e-300 gap then y.Plain else y.Plain * exp kept)
        Excess = gap - kept
    }

/// z |z|, but for the excess. Given u, z sqrt (nu + 1) has the t distribution with nu + 1 degrees of freedom.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private signedSquare (rho: Lanes) (at: Margins) : Lanes =
    (rho, at.First, at.Second)
    |||> Loop.map3 (fun r x y ->
        let one, residual = Pack.splat 1.0, Pack.fma -r x y
        residual * Vector512.Abs residual / ((one - r) * (one + r) * Pack.fma x x one))

/// The margins, and the part of the log density that `logDensityOfRho` lacks.
let margins (scale: StudentScale) (u: Prob) (v: Prob) : struct (Margins * Lanes) =
    let x, y = scaled scale u, scaled scale v
    let constantPart = -(log (2.0 * Math.PI)) - 2.0 * scale.LogPeak
    struct (marginsOf x y, fma (constant (0.5 * (scale.Degrees + 1.0))) y.Size (Loop.affine -0.5 constantPart x.Size))

let logDensityOfRho (scale: StudentScale) (rho: Lanes) (at: Margins) : Lanes =
    let size = sizeOf (abs (signedSquare rho at)) at.Excess
    fma (constant (-0.5 * (scale.Degrees + 2.0))) size -(log (Elliptical.spread rho))

let private cdf (scale: StudentScale) (rho: Lanes) (u: Prob) (v: Prob) : Prob =
    let first, second = scaled scale u, scaled scale v
    let top = larger first.Excess second.Excess
    let x, y = first.Plain * exp (first.Excess - top), second.Plain * exp (second.Excess - top)
    let slope, shift = constant (-0.5 * scale.Degrees), -scale.Degrees * top
    let floor = larger (constant 1.0) (1e-26 * (x * x + y * y)) / scale.Degrees
    Elliptical.cdf (fun q -> fma slope (log1p q) shift) floor rho x y u v

let private evenRule: Lazy<Rule> = lazy (Quadrature.legendre 28)

/// C at rho = 0 is v / 2 and the integral of h(v | .) from 1/2 to u, here over asinh (x / sqrt nu), in which the integrand is even.
/// That needs few nodes unless x is far out, so x is the quantile nearer to 0. Rows with both far out take the exact C.
let private roughCdf
    (scale: StudentScale, given: StudentScale, rho: Lanes)
    (gain: Lanes -> Lanes -> Lanes)
    (u: Prob)
    (v: Prob)
    : Lanes =
    let first, second = (scaled scale u).Plain, (scaled scale v).Plain
    let order = abs first - abs second
    let x, y = ifBelow order 0.0 first second, ifBelow order 0.0 second first
    let nearer, further = ifBelow order 0.0 u.Value v.Value, ifBelow order 0.0 v.Value u.Value
    let reach, square = log (abs x + sqrt (fma x x (constant 1.0))), y * y
    let sum, mass = Strip.variable order.Count (constant 0.0), Strip.variable order.Count (constant 0.0)

    for node in 0 .. evenRule.Value.Nodes.Length / 2 - 1 do
        Strip.scoped (fun () ->
            let growth = exp ((2.0 * evenRule.Value.Nodes[node] - 1.0) * reach)
            let cosh = 0.5 * (growth + 1.0 / growth)
            let weight = evenRule.Value.Weights[node] * Elementary.vanishingExp (-scale.Degrees * log cosh)
            Strip.assign sum (fma weight (probability given (log1p (square / (cosh * cosh))) y).Value sum)
            Strip.assign mass (mass + weight))

    let found = Strip.variable order.Count (0.5 * further + (nearer - 0.5) * sum / mass + gain first second)

    // Beside an edge of the square, the bounds of every copula meet.
    let lowest, highest = larger (constant 0.0) (u.Value - v.Complement.Value), smaller u.Value v.Value
    let room, limit = highest - lowest, min 3.0 (5.0 / sqrt scale.Degrees)
    let isFar = ifAbove room 2e-16 (abs x - limit) (constant 0.0)

    if Strip.largest isFar > 0.0 then
        let rows = Array.init order.Count id |> Array.filter (fun row -> Strip.get isFar row > 0.0)
        let exact = (cdf scale rho (Prob.moved (Strip.pick rows) u) (Prob.moved (Strip.pick rows) v)).Value
        rows |> Array.iteri (fun place row -> Strip.set found row (Strip.item place exact))

    ifAbove room 2e-16 (Strip.pad found) highest

/// `scale` has nu degrees of freedom and `given` nu + 1.
let formulas (scale: StudentScale) (given: StudentScale) (rho: Lanes) : Formulas = {
    LogDensity =
        fun u v ->
            let struct (at, ofMargins) = margins scale u v
            ofMargins + logDensityOfRho scale rho at
    H =
        fun u v ->
            let at = marginsOf (scaled scale u) (scaled scale v)
            let square = signedSquare rho at
            probability given (sizeOf (abs square) at.Excess) square
    InverseH =
        fun u level ->
            let x, z = scaled scale u, scaled given level
            let width = sqrt (fma x.Plain x.Plain (constant 1.0)) * Elliptical.spread rho
            let y = fma z.Plain width (rho * x.Plain)
            probability scale (sizeOf (y * y) (x.Excess + z.Excess)) y
    RoughCdf =
        Elliptical.beyondUncorrelated (fun half -> -0.5 * scale.Degrees * log1p (-2.0 * half)) rho
        |> Option.filter (fun _ -> scale.Degrees >= 2.0 && scale.Degrees <= 100.0)
        |> Option.map (roughCdf (scale, given, rho))
    Cdf = cdf scale rho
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

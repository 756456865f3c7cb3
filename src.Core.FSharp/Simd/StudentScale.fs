namespace VineFunctional.Core

open System

/// The t distribution function and quantile on lanes, with no limit in the tails. They map between
///   the radius r = nu ln (1 + x^2 / nu) of a quantile x, which is x^2 for the normal distribution, and
///   the depth y = -ln (4 u (1 - u)) of its probability u.
/// Each is nearly proportional to the other, so their ratio is a short polynomial.
[<Sealed>]
type internal StudentScale(degrees: float) =
    /// From here on the distribution is the normal one to every digit.
    let nu = min degrees 1e30
    let half = 0.5 * nu

    /// ln (Gamma (a + 1/2) / (Gamma a sqrt a)). A difference of two log-gammas would cancel for large a.
    static let rec logGammaRatio (a: float) : float =
        if a < 20.0 then
            logGammaRatio (a + 1.0) + log (sqrt (a * (a + 1.0)) / (a + 0.5))
        else
            let q = 1.0 / (a * a)

            (-1.0 / 8.0 + q * (1.0 / 192.0 + q * (-1.0 / 640.0 + q * (17.0 / 14336.0 - q * 31.0 / 18432.0))))
            / a

    let logPeak = logGammaRatio half - 0.5 * log (2.0 * Math.PI)
    let peak = exp logPeak

    /// The series of the incomplete beta function, all of whose terms are positive.
    let centralSeries (sine2: float) : float =
        let mutable term = 1.0
        let mutable total = 1.0
        let mutable n = 0.5

        while term > 1e-17 * total do
            term <- term * ((half + n) * sine2 / (n + 1.0))
            total <- total + term
            n <- n + 1.0

        total

    /// Its continued fraction in the form of DiDonato and Morris (1992), which does not cancel for large nu.
    let tailFraction (cosine2: float) (sine2: float) : float =
        let shift = half * sine2 - 0.5 * cosine2 + 1.0
        let mutable value = half * shift / (half + 1.0)
        let mutable inverse = 0.0
        let mutable change = value
        let mutable m = 1.0

        while abs change > 1e-17 * value do
            let common = m * (0.5 - m) * cosine2 / (half + 2.0 * m - 1.0)
            let numerator = (half + m - 1.0) / (half + 2.0 * m - 1.0) * (half + m - 0.5) * cosine2 * common
            let denominator = m + common + (half + m) / (half + 2.0 * m + 1.0) * (shift + m * (1.0 + sine2))
            let next = 1.0 / (denominator + numerator * inverse)
            change <- if m = 1.0 then numerator * next else -numerator * inverse * next * change
            inverse <- next
            value <- value + change
            m <- m + 1.0

        value

    /// Gives y = -ln (4 u (1 - u)) from r = nu ln (1 + x^2 / nu), with the derivative d ln y / d ln r.
    let exactDepth (radius: float) : struct (float * float) =
        let sine2 = -Scalar.expm1(-radius / nu)
        let front = peak * sqrt (nu * sine2)

        if sine2 < 0.5 && radius < 5.0 then
            let weight = front * exp (-0.5 * radius)
            let mass = 2.0 * weight * centralSeries sine2
            let depth = -Scalar.log1p(-mass * mass)
            struct (depth, 2.0 * mass * weight / ((1.0 - mass * mass) * nu * sine2) * radius / depth)
        else
            let fraction = tailFraction (exp (-radius / nu)) sine2
            let logTail = log (front / fraction) - 0.5 * radius
            let mass = -Scalar.expm1 logTail
            let depth = if mass < 0.5 then -Scalar.log1p(-mass * mass) else -logTail - log (1.0 + mass)
            struct (depth, 2.0 * mass * fraction / ((1.0 + mass) * nu * sine2) * (radius / depth))

    let depthAt (radius: float) : float =
        let struct (depth, _) = exactDepth radius
        depth

    /// Newton's method on the log-log scale, where the slope stays between 1 and 2.
    let rec radiusAt (depth: float) (guess: float) (stepsLeft: int) : float =
        let struct (reached, elasticity) = exactDepth guess
        let step = log (depth / reached) / elasticity
        let better = guess * exp step
        if abs step < 2e-8 || stepsLeft = 0 then better else radiusAt depth better (stepsLeft - 1)

    /// Gives r / y at increasing y. Each Newton search starts by linear extrapolation from the two before it.
    let radiusRatios (depths: float[]) : float[] =
        let ratios = Array.zeroCreate<float> depths.Length

        for node in 0 .. depths.Length - 1 do
            let guess =
                match node with
                | 0 -> 2.0
                | 1 -> ratios[0]
                | _ ->
                    let slope = (ratios[node - 1] - ratios[node - 2]) / (depths[node - 1] - depths[node - 2])
                    ratios[node - 1] + slope * (depths[node] - depths[node - 1])

            ratios[node] <- radiusAt depths[node] (guess * depths[node]) 50 / depths[node]

        ratios

    let firstEdge = min 16.0 (6.0 * nu)
    let depthOverRadius = PiecewisePolynomial(firstEdge, Array.map (fun radius -> depthAt radius / radius))
    let radiusOverDepth = PiecewisePolynomial(depthAt firstEdge, radiusRatios)

    static member val Normal: StudentScale = StudentScale infinity

    member _.Degrees: float = degrees

    /// The log density at 0.
    member _.LogPeak: float = logPeak

    member _.Depth(radius: Lanes) : Lanes = radius * depthOverRadius.At radius
    member _.Radius(depth: Lanes) : Lanes = depth * radiusOverDepth.At depth

    /// Gives P(|T| > x) from r = nu ln (1 + x^2 / nu).
    member _.TwoSidedTail(radius: float) : float =
        let depth = if radius > 0.0 then depthAt radius else 0.0
        exp -depth / (1.0 + sqrt (-Scalar.expm1 -depth))

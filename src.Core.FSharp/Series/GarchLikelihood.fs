namespace VineFunctional.Core

open System
open MathNet.Numerics

/// The likelihood of one series of returns, of about unit size, as a function of a point with the coordinates
///   ln omega, alpha, beta, ln (nu - 2), ln skew, the mean, and `order` partial correlations each for AR and MA.
/// A GJR model's point ends with one more: alpha + gamma, the weight of a negative error.
/// The recursions run through all returns, and with `counts` each one's density counts so often.
/// It reuses its buffers, so it belongs to one thread.
[<Sealed>]
type internal GarchLikelihood(returns: float[], order: int, ?counts: float[]) =
    let n = returns.Length
    let size = counts |> Option.fold (fun _ -> Array.sum) (float n)
    let errors, variances = Array.zeroCreate<float> n, Array.zeroCreate<float> n
    let byError, byVariance = Array.zeroCreate<float> n, Array.zeroCreate<float> n

    /// Durbin and Levinson's recursion, which makes every point in the box a stable model.
    let coefficientsOf (partials: float[]) : float[] =
        let extend (known: float[]) (next: float) : float[] =
            Array.init (known.Length + 1) (fun i ->
                if i = known.Length then next else known[i] - next * known[known.Length - 1 - i])

        Array.fold extend [||] partials

    let arOf (point: float[]) : float[] = coefficientsOf (Array.sub point 6 order)
    let maOf (point: float[]) : float[] = coefficientsOf (Array.sub point (6 + order) order) |> Array.map (~-)

    /// The skewed t's log density is level - power ln (1 + weight (z + shift)^2), with a weight for each side.
    /// This gives level, power, shift, and the left and right weights.
    let shapeOf (point: float[]) : float[] =
        let degrees, skew = 2.0 + exp point[3], exp point[4]
        let mean, deviation = Innovations.skewedMoments degrees skew
        let power, weight = 0.5 * (degrees + 1.0), deviation * deviation / (degrees - 2.0)

        let level =
            SpecialFunctions.GammaLn power - SpecialFunctions.GammaLn(0.5 * degrees)
            + log (2.0 * sqrt (weight / Math.PI) / (skew + 1.0 / skew))

        [| level; power; mean / deviation; weight * skew * skew; weight / (skew * skew) |]

    /// The log-likelihood and its derivatives by the shape. Those by each error and variance go to their buffers.
    let density (shape: float[] option) : float * float[] =
        let byShape = [| size; 0.0; 0.0; 0.0; 0.0 |]
        let total = ref 0.0

        Strip.iter 0 n (fun start count ->
            let variance = Strip.load variances start count
            let inverse = 1.0 / sqrt variance
            let z = Strip.load errors start count * inverse

            let counted (rows: Lanes) : Lanes =
                match counts with
                | Some own -> rows * Strip.load own start count
                | None -> rows

            let add (index: int) (rows: Lanes) : unit =
                byShape[index] <- byShape[index] + Strip.sum count (counted rows)

            let logDensity, slope =
                match shape with
                | None -> Loop.affine -0.5 (-0.5 * log (2.0 * Math.PI)) (z * z), -z
                | Some shape ->
                    let y = z + shape[2]
                    let weight = ifBelow y 0.0 (constant shape[3]) (constant shape[4])
                    let widened = fma (weight * y) y (constant 1.0)
                    let size, pull = log widened, -shape[1] * y / widened
                    let slope, byWeight = 2.0 * weight * pull, y * pull
                    add 1 -size
                    add 2 slope
                    add 3 (ifBelow y 0.0 byWeight (constant 0.0))
                    add 4 (ifBelow y 0.0 (constant 0.0) byWeight)
                    Loop.affine -shape[1] shape[0] size, slope

            total.Value <- total.Value + Strip.sum count (counted (logDensity + log inverse))
            counted (slope * inverse) |> Strip.store byError start count

            counted (Loop.affine -0.5 -0.5 (slope * z) * inverse * inverse)
            |> Strip.store byVariance start count)

        total.Value, byShape

    /// Runs the variance's recursion backwards, for the derivatives by omega, alpha and beta.
    let throughVariances (dynamics: Dynamics) (start: float) (gradient: float[]) : float =
        let mutable later = 0.0
        let mutable byOmega = 0.0
        let mutable byAlpha = 0.0
        let mutable byFall = 0.0
        let mutable byBeta = 0.0
        let isGjr = gradient.Length > 6 + 2 * order

        for row in n - 1 .. -1 .. 0 do
            let error = errors[row]
            byError[row] <- byError[row] + 2.0 * Recursions.reaction dynamics error * error * later

            if isGjr && error < 0.0 then
                byFall <- byFall + later * error * error
            else
                byAlpha <- byAlpha + later * error * error

            byBeta <- byBeta + later * variances[row]
            later <- byVariance[row] + dynamics.Beta * later
            byOmega <- byOmega + later

        gradient[0] <- byOmega * dynamics.Omega
        gradient[1] <- byAlpha + later * (if isGjr then 0.5 * start else start)
        gradient[2] <- byBeta + later * start

        if isGjr then
            gradient[6 + 2 * order] <- byFall + 0.5 * later * start

        later * (dynamics.Alpha + 0.5 * dynamics.Gamma + dynamics.Beta)

    /// The same for the errors' recursion: the derivatives by the mean and by the AR and MA coefficients.
    let throughErrors (dynamics: Dynamics) (byStart: float) : float * float[] * float[] =
        let byAr, byMa = Array.zeroCreate<float> order, Array.zeroCreate<float> order
        let share = 2.0 * byStart / float n
        let mutable byMean = 0.0

        for row in n - 1 .. -1 .. 0 do
            let pull = byError[row] + share * errors[row]
            byMean <- byMean - pull

            for lag in 1 .. min row order do
                byMean <- byMean + pull * dynamics.Ar[lag - 1]
                byAr[lag - 1] <- byAr[lag - 1] - pull * (returns[row - lag] - dynamics.Mean)
                byMa[lag - 1] <- byMa[lag - 1] - pull * errors[row - lag]
                byError[row - lag] <- byError[row - lag] - pull * dynamics.Ma[lag - 1]

        byMean, byAr, byMa

    /// The chain rule through a cheap map of the point, by central differences.
    let along (map: float[] -> float[]) (byValue: float[]) (point: float[]) (coordinate: int) : float =
        let at (step: float) : float[] = map (Array.updateAt coordinate (point[coordinate] + step) point)

        Array.map3 (fun slope high low -> slope * (high - low) / 2e-4) byValue (at 1e-4) (at -1e-4)
        |> Array.sum

    member _.Dynamics(point: float[]) : Dynamics = {
        Mean = point[5]
        Ar = arOf point
        Ma = maOf point
        Omega = exp point[0]
        Alpha = point[1]
        Gamma = if point.Length > 6 + 2 * order then Array.last point - point[1] else 0.0
        Beta = point[2]
    }

    /// The log-likelihood and its gradient.
    member this.At(innovations: Innovations, point: float[]) : float * float[] =
        let dynamics = this.Dynamics point
        let start = Recursions.run dynamics returns errors variances
        let value, byShape = density (if innovations.IsNormal then None else Some(shapeOf point))
        let gradient = Array.zeroCreate point.Length
        let byMean, byAr, byMa = throughErrors dynamics (throughVariances dynamics start gradient)
        gradient[5] <- byMean

        if not innovations.IsNormal then
            gradient[3] <- along shapeOf byShape point 3

        if innovations.IsSkewStudent then
            gradient[4] <- along shapeOf byShape point 4

        for lag in 0 .. order - 1 do
            gradient[6 + lag] <- along arOf byAr point (6 + lag)
            gradient[6 + order + lag] <- along maOf byMa point (6 + order + lag)

        value, gradient

    /// The smallest variance of any row.
    member this.LeastVariance(point: float[]) : float =
        Recursions.run (this.Dynamics point) returns errors variances |> ignore
        Array.min variances

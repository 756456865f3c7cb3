namespace VineFunctional.Core

open System

/// The squared dependence parameters lambda^2 of three variables, counted from 1 as in the thesis.
type HuslerReissParameters = {
    LambdaSquared12: float
    LambdaSquared13: float
    LambdaSquared23: float
} with

    override this.ToString() : string =
        "lambda squared of "
        + Display.named [ "1,2:", this.LambdaSquared12; "1,3:", this.LambdaSquared13; "2,3:", this.LambdaSquared23 ]

/// Husler and Reiss's scaling, under which dependence grows with the block so that the maxima keep some
/// (Killiches 2017, sections 4.4 and 4.5).
[<RequireQualifiedAccess>]
module HuslerReiss =
    /// b_n, the solution of b = n phi(b), which centres and scales a normal maximum.
    let internal normingConstant (blockSize: float) : Result<float, VineError> =
        BlockExtremes.checkBlockSize blockSize
        |> Result.map (fun () ->
            // At n = 1, ln b is -0.99.
            (Roots.rising (fun logB -> logB + 0.5 * exp (2.0 * logB)) (log blockSize - 0.5 * log (2.0 * Math.PI)) -1.0)
                .Value
            |> exp)

    let private all (lambdas: HuslerReissParameters) : float list = [
        lambdas.LambdaSquared12
        lambdas.LambdaSquared13
        lambdas.LambdaSquared23
    ]

    /// The thesis's h, which must be positive for any block size to give a correlation matrix (equation 4.13).
    let condition (lambdas: HuslerReissParameters) : Result<float, VineError> =
        let a, b, c = lambdas.LambdaSquared12, lambdas.LambdaSquared13, lambdas.LambdaSquared23

        all lambdas
        |> Seq.filter (fun x -> not (x > 0.0 && x < 1e100))
        |> Seq.map (fun x -> $"lambda squared must be above 0 and below 1e100, not {show x}")
        |> requireNone ErrorKind.InvalidParameter
        |> Result.map (fun () -> 2.0 * (a * b + a * c + b * c) - (a * a + b * b + c * c))

    /// The smallest block size n for which the correlations 1 - lambda^2 / ln n form a correlation matrix.
    let smallestBlock (lambdas: HuslerReissParameters) : Result<float, VineError> =
        result {
            let! h = condition lambdas

            do!
                require (h > 0.0) ErrorKind.InvalidParameter (fun () ->
                    $"no block size suits these lambdas: their condition h is {show h}, and must be positive")

            let size = floor (exp (2.0 * List.reduce (*) (all lambdas) / h) + 1.0)
            do! require (size <= 1e100) ErrorKind.TooLarge (fun () -> "these lambdas need a block of more than 1e100")
            return size
        }

    /// The correlations 12 and 23 at this block size, and the partial correlation 13 given 2. Infinity gives their limits.
    let correlations (blockSize: float) (lambdas: HuslerReissParameters) : Result<float * float * float, VineError> =
        result {
            do! if blockSize = infinity then Ok() else BlockExtremes.checkBlockSize blockSize
            let! smallest = smallestBlock lambdas

            do!
                require (blockSize >= smallest) ErrorKind.InvalidOption (fun () ->
                    $"these lambdas need a block of at least {show smallest}, not {show blockSize}")

            let a, b, c = lambdas.LambdaSquared12, lambdas.LambdaSquared23, lambdas.LambdaSquared13
            let t = 1.0 / log blockSize
            return 1.0 - a * t, 1.0 - b * t, (a + b - c - a * b * t) / sqrt (a * (2.0 - a * t) * b * (2.0 - b * t))
        }

    /// The vine 1 - 2 - 3 for this block size, whose pairs 12, 23 and 13 given 2 have the taus of those correlations.
    /// Each is a one-parameter family, turned by a quarter where its tau is negative and it rotates.
    let scaledVine
        (families: Family * Family * Family)
        (blockSize: float)
        (lambdas: HuslerReissParameters)
        : Result<Vine, VineError> =
        let pairOf (family: Family, rho: float) : Result<PairCopula, VineError> =
            let rotation = if rho < 0.0 && Family.rotates family then Rotation.By90 else Rotation.None
            PairCopula.ofTau family rotation (2.0 / Math.PI * asin rho)

        result {
            do! BlockExtremes.checkBlockSize blockSize
            let! rho12, rho23, partial = correlations blockSize lambdas
            let first, second, outer = families
            let! pairs = traverse pairOf [ first, rho12; second, rho23; outer, partial ]
            let! path = Structure.dVine [ 0; 1; 2 ]
            return Vine(None, path, [| pairs[0..1]; pairs[2..] |])
        }

    /// The normal value of a scaled extreme w: b + w / b, mirrored for minima.
    let private unscaled (extremes: BlockExtremes) (b: float) (w: float) : float =
        (if extremes.Extreme.IsMinima then -b else b) + w / b

    /// The density of the scaled maxima b_n (M - b_n) of rows with standard normal margins (equation 4.10).
    /// For minima it is that of b_n (M + b_n).
    let scaledDensity
        (execution: Execution)
        (extremes: BlockExtremes)
        (point: float[])
        : Result<Approximation, VineError> =
        result {
            let! b = normingConstant extremes.BlockSize

            let! plain =
                ExtremeValues.normalDensity execution extremes (Array.map (unscaled extremes b) point)
                |> within "as normal values"

            let volume = pown b extremes.Dimension
            return Approximation.Of(plain.Value / volume, plain.Error / volume)
        }

    /// The same for three variables on a grid: entry [i, j, k] is at (axis[i], axis[j], axis[k]).
    let scaledGrid (execution: Execution) (extremes: BlockExtremes) (axis: float[]) : Result<float[,,], VineError> =
        result {
            let! b = normingConstant extremes.BlockSize
            let values = Array.map (unscaled extremes b) axis
            do! ExtremeGrid.check extremes values |> within "as normal values"
            let logFactors = values |> Array.map (fun z -> ExtremeValues.logNormalDensity z - log b)
            return ExtremeGrid.ofLogits execution extremes (ExtremeValues.logitsOfNormal extremes values) logFactors
        }

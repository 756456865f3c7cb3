namespace VineFunctional.Core

open MathNet.Numerics
open MathNet.Numerics.Distributions

/// What a comparison of two vines charges for each parameter.
[<RequireQualifiedAccess>]
type Correction =
    /// Nothing.
    | None
    /// 1, as AIC does.
    | Aic
    /// ln n / 2, as BIC does.
    | Bic

/// The outcome of a test.
type Significance = {
    /// The statistic, which each test describes.
    Statistic: float
    /// The p-value.
    PValue: float
} with

    override this.ToString() : string = Display.named [ "statistic", this.Statistic; "p-value", this.PValue ]

/// Two-sided tests that two vines, nested or not, fit equally well, from their log densities in each row. The statistic
/// is positive when the first fits better: Vuong's z, or for Clarke's test the rows that favour the first vine less half
/// of those that favour either.
[<RequireQualifiedAccess>]
module LikelihoodRatio =
    /// What each of n rows pays for the first vine's extra parameters.
    let internal charge (correction: Correction) (first: Vine) (second: Vine) (n: float) : float =
        let perParameter =
            match correction with
            | Correction.None -> 0.0
            | Correction.Aic -> 1.0
            | Correction.Bic -> 0.5 * log n

        perParameter * (Vine.parameterCount first - Vine.parameterCount second) / n

    /// Each row's corrected gain of the first vine over the second, with its weight.
    let internal gains
        (execution: Execution)
        (correction: Correction)
        (first: Vine)
        (second: Vine)
        (data: CopulaData)
        : Result<(float * float)[], VineError> =
        result {
            let! _ = Vine.alignedWith first second
            let! a = Evaluation.logDensities (Execution.part 0.0 0.5 execution) first data
            let! b = Evaluation.logDensities (Execution.part 0.5 1.0 execution) second data
            let weights = defaultArg data.GivenWeights (Array.create data.Rows 1.0)
            let n = Array.sum weights
            do! require (n >= 2.0) ErrorKind.InvalidData (fun () -> "a test needs at least two rows")

            let cost = charge correction first second n
            return Array.zip (Array.map2 (fun x y -> x - y - cost) a b) weights
        }

    /// The mean gain, and its standard error.
    let internal meanGain (rows: (float * float)[]) : Approximation =
        Folds.mean (Array.map snd rows) (Array.map fst rows)

    /// Vuong's (1989) test of the mean gain. The statistic is positive when `first` fits the data better than `second`,
    /// after the correction for their parameters. Fewer than two rows, or vines with the same density in every row, are
    /// refused.
    let vuong
        (execution: Execution)
        (correction: Correction)
        (first: Vine)
        (second: Vine)
        (data: CopulaData)
        : Result<Significance, VineError> =
        result {
            let! rows = gains execution correction first second data
            let gain = meanGain rows

            do!
                require (gain.Error > 1e-13) ErrorKind.Mismatch (fun () ->
                    "the two vines have the same density in every row, so there is nothing to test")

            return {
                Statistic = gain.Value / gain.Error
                PValue = 2.0 * Normal.CDF(0.0, 1.0, -abs(gain.Value / gain.Error))
            }
        }

    /// Clarke's (2007) sign test of the median gain. Its arguments are those of `vuong`.
    let clarke
        (execution: Execution)
        (correction: Correction)
        (first: Vine)
        (second: Vine)
        (data: CopulaData)
        : Result<Significance, VineError> =
        gains execution correction first second data
        |> Result.map (fun rows ->
            let weightOf (holds: float -> bool) : float =
                rows |> Array.sumBy (fun (gain, weight) -> if holds gain then weight else 0.0)

            let wins, losses = weightOf (fun gain -> gain > 0.0), weightOf (fun gain -> gain < 0.0)

            let tail =
                if wins = losses then
                    0.5
                else
                    SpecialFunctions.BetaRegularized(max wins losses, min wins losses + 1.0, 0.5)

            { Statistic = 0.5 * (wins - losses); PValue = min 1.0 (2.0 * tail) })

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

/// A model's log density in each row, beside what it may be charged for.
[<NoEquality; NoComparison>]
type internal Scored = {
    Copula: Mixture
    Rows: RowLogs
    Weights: float[] option
    Parameters: float
    /// Whether `Parameters` is all of them.
    IsCounted: bool
} with

    member this.Counts: float[] =
        this.Weights |> Option.defaultWith (fun () -> Array.create this.Rows.Values.Length 1.0)

/// Each row's gain of one model over another.
[<NoEquality; NoComparison>]
type internal Gains = {
    Values: float[]
    /// Whether the two log densities agree to within their numerical errors.
    AreTies: bool[]
    Counts: float[]
    /// What each row pays for the first model's extra parameters.
    Charge: float
}

/// Two-sided tests that two vines, nested or not, fit equally well, from their log densities in each row. The statistic
/// is positive when the first fits better: Vuong's z, or for Clarke's test the rows that favour the first vine less half
/// of those that favour either. Two ways of writing one distribution get the statistic 0.
[<RequireQualifiedAccess>]
module LikelihoodRatio =
    let internal score (execution: Execution) (vine: Vine) (data: CopulaData) : Result<Scored, VineError> =
        Evaluation.rowLogs execution (Mixture.ofVine vine) data
        |> Result.map (fun rows -> {
            Copula = Mixture.ofVine vine
            Rows = rows
            Weights = data.GivenWeights
            Parameters = Vine.parameterCount vine
            IsCounted = true
        })

    let internal gains (correction: Correction) (first: Scored) (second: Scored) : Result<Gains, VineError> =
        let counts = first.Counts
        let n = Array.sum counts

        let values =
            Array.map3 (fun count a b -> if count = 0.0 then 0.0 else a - b) counts first.Rows.Values second.Rows.Values

        let price =
            match correction with
            | Correction.None -> 0.0
            | Correction.Aic -> 1.0
            | Correction.Bic -> 0.5 * log n

        seq {
            if n < 2.0 then
                "a test needs at least two rows"

            if not (correction.IsNone || (first.IsCounted && second.IsCounted)) then
                "the margins differ and one has no number of parameters, so there is no correction for them; compare the models on rows that neither has seen"

            for row, gain in Seq.indexed values do
                if not (System.Double.IsFinite gain) then
                    let which =
                        if gain > 0.0 then "the second model cannot"
                        elif gain < 0.0 then "the first model cannot"
                        else "neither model can"

                    $"{which} give row {row + 1}, so the test has no statistic"
        }
        |> requireNone ErrorKind.InvalidData
        |> Result.map (fun () -> {
            Values = values
            AreTies =
                Array.map3
                    (fun gain a b -> abs gain <= 1e-9 + 4.0 * (a + b))
                    values
                    first.Rows.Errors
                    second.Rows.Errors
            Counts = counts
            Charge = price * (first.Parameters - second.Parameters) / n
        })

    let internal ofVines
        (execution: Execution)
        (correction: Correction)
        (first: Vine)
        (second: Vine)
        (data: CopulaData)
        : Result<Gains, VineError> =
        result {
            let! _ = Vine.alignedWith first second
            let! a = score (Execution.part 0.0 0.5 execution) first data
            let! b = score (Execution.part 0.5 1.0 execution) second data
            return! gains correction a b
        }

    let private noDifference: Significance = { Statistic = 0.0; PValue = 1.0 }

    let internal vuongOf (gains: Gains) : Significance =
        let mean = Folds.mean gains.Counts gains.Values
        let z = (mean.Value - gains.Charge) / mean.Error

        if Array.forall id gains.AreTies then
            noDifference
        else
            { Statistic = z; PValue = 2.0 * Normal.CDF(0.0, 1.0, -abs z) }

    let internal clarkeOf (gains: Gains) : Significance =
        let weightOf (side: int) : float =
            (gains.Values, gains.AreTies, gains.Counts)
            |||> Array.map3 (fun gain isTie count ->
                if sign ((if isTie then 0.0 else gain) - gains.Charge) = side then count else 0.0)
            |> Array.sum

        match weightOf 1, weightOf -1 with
        | wins, losses when wins = losses || Array.forall id gains.AreTies -> noDifference
        | wins, losses -> {
            Statistic = 0.5 * (wins - losses)
            PValue = min 1.0 (2.0 * SpecialFunctions.BetaRegularized(max wins losses, min wins losses + 1.0, 0.5))
          }

    /// Vuong's (1989) test of the mean gain, after the correction for the vines' parameters. Fewer than two rows are refused.
    let vuong
        (execution: Execution)
        (correction: Correction)
        (first: Vine)
        (second: Vine)
        (data: CopulaData)
        : Result<Significance, VineError> =
        ofVines execution correction first second data |> Result.map vuongOf

    /// Clarke's (2007) sign test of the median gain. Its arguments are those of `vuong`.
    let clarke
        (execution: Execution)
        (correction: Correction)
        (first: Vine)
        (second: Vine)
        (data: CopulaData)
        : Result<Significance, VineError> =
        ofVines execution correction first second data |> Result.map clarkeOf

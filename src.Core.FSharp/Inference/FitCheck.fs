namespace VineFunctional.Core

/// The fitted and the observed quantiles of a sample; or, with the values that they belong to, its shares.
[<NoEquality; NoComparison>]
type internal CheckPoints = { FittedAt: float[]; SeenAt: float[]; SharesOf: float[] }

/// A statistic of the data, beside what the model expects of it.
[<Sealed>]
type FitCheck
    internal
    (variables: string list, observed: float, expected: float, lower: float, upper: float, points: Lazy<CheckPoints>) =
    internal new(variables, observed, expected, lower, upper) =
        FitCheck(variables, observed, expected, lower, upper, lazy { FittedAt = [||]; SeenAt = [||]; SharesOf = [||] })

    /// The one or two variables that it is about.
    member _.Variables: string list = variables

    /// Its value in the data.
    member _.Observed: float = observed

    /// Its value under the model.
    member _.Expected: float = expected

    /// The least value that chance explains, if the rows are independent.
    member _.Lower: float = lower

    /// The largest such value.
    member _.Upper: float = upper

    /// Whether the observed value lies outside those two.
    member _.IsFar: bool = observed < lower || observed > upper

    member internal _.Points: CheckPoints = points.Value

    override _.ToString() : string =
        let named = Display.named [ "observed", observed; "expected", expected; "lower", lower; "upper", upper ]
        String.concat ", " variables + ": " + named

/// What the checks rest on, for a report to tell.
[<NoEquality; NoComparison>]
type internal CheckBasis = {
    CheckedRows: int
    CompleteRows: int
    ModelDraws: int
    PairsTried: int
    /// The variables that have values which are all but impossible under their margin.
    Unreached: string list
    /// Why there are no residuals.
    NoResiduals: string option
    PooledResiduals: Lazy<CheckPoints>
    /// Each variable that has censored values, with their share, and its fitted and its estimated distribution function.
    Censored: (string * float * CheckPoints) list
}

/// How well a model agrees with some rows. A pair that has too few rows or no variation is left out, and the residuals
/// need 20 rows. Gaps and censored values are first drawn from the model.
[<Sealed>]
type FitChecks
    internal
    (
        heldOut: Validation option,
        margins: FitCheck list,
        pairs: (FitCheck * FitCheck * FitCheck) list,
        residuals: (FitCheck * FitCheck) list,
        correlations: FitCheck list,
        basis: CheckBasis,
        warnings: string list
    ) =
    let taus, lows, highs = List.unzip3 pairs
    let means, deviations = List.unzip residuals

    /// A fit's cross-validation. If it had none, it is that of five folds, as long as they take only a few seconds.
    member _.HeldOut: Validation option = heldOut

    /// For a fit, Kolmogorov's distance of each margin from its data, or of each filter from its residuals. The limit is
    /// at 1% for all margins together, and is lenient to a margin that was fitted to these rows.
    member _.Margins: FitCheck list = margins

    /// Kendall's tau of up to 300 pairs, in the data and in draws from the model. The limits are three standard errors.
    member _.Taus: FitCheck list = taus

    /// For the same pairs, the share of the rows in which both variables are in their lowest tenth.
    member _.LowerTails: FitCheck list = lows

    /// The same for their highest tenth.
    member _.UpperTails: FitCheck list = highs

    /// The mean of each variable's residuals: the normal scores of the Rosenblatt transform of the heaviest vine.
    member _.ResidualMeans: FitCheck list = means

    /// Their standard deviations. The limits of both are three standard errors.
    member _.ResidualDeviations: FitCheck list = deviations

    /// The correlation that is left in the residuals of each pair. The limit is at 1% for all pairs together.
    member _.ResidualCorrelations: FitCheck list = correlations

    /// What the user should know about the held-out score, in plain words.
    member _.Warnings: string list = warnings

    member internal _.Basis: CheckBasis = basis

    override _.ToString() : string =
        Display.lines [
            for own in Option.toList heldOut do
                own.Finding
            for name, checks in
                [
                    "margins", margins
                    "taus", taus
                    "joint tails", lows @ highs
                    "residuals", means @ deviations @ correlations
                ] do
                let far = checks |> List.filter _.IsFar
                $"{name}: {far.Length} of {checks.Length} checks are further out than chance explains"
            yield! Display.warnings warnings
        ]

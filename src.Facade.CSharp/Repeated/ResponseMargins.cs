using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>The correlation of a mixed model's errors between visits k and l, beside its random intercept.</summary>
public enum ErrorStructure
{
    /// <summary>None.</summary>
    Independent,

    /// <summary>The same for all pairs.</summary>
    CompoundSymmetry,

    /// <summary>phi^|k - l|. With fading, the lag is the time between the visits, and there is white noise.</summary>
    Autoregressive,

    /// <summary>exp(-|k - l| / range). With fading, the lag is the time between the visits.</summary>
    Exponential,

    /// <summary>Any.</summary>
    General,
}

/// <summary>
/// The distribution of one response, supplied by the caller. The visit counts from 0. The design is 1, then the
/// covariates, with a 0 or 1 for each level of a categorical one but its first.
/// </summary>
public interface ICustomMargins
{
    /// <summary>How many parameters were estimated for it, for AIC and BIC.</summary>
    int ParameterCount { get; }

    /// <summary>The probability of a response up to this one.</summary>
    /// <param name="response">A value of the response.</param>
    /// <returns>The probability, from 0 to 1.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/customVisit/*"/>
    double Cdf(int visit, IReadOnlyList<double> design, double response);

    /// <summary>The inverse of <see cref="Cdf"/>.</summary>
    /// <param name="probability">A probability between 0 and 1.</param>
    /// <returns>The response at which <see cref="Cdf"/> has that value.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/customVisit/*"/>
    double Quantile(int visit, IReadOnlyList<double> design, double probability);

    /// <summary>The logarithm of its density.</summary>
    /// <param name="response">A value of the response.</param>
    /// <returns>The natural logarithm of the density there.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/customVisit/*"/>
    double LogDensity(int visit, IReadOnlyList<double> design, double response);
}

/// <summary>The distribution of a response, given its covariates.</summary>
public sealed class ResponseMargins
{
    // One instance of each, so that options with the same margins are equal.
    private static readonly Dictionary<ErrorStructure, ResponseMargins> s_mixed = Enum.GetValues<ErrorStructure>()
        .ToDictionary(
            errors => errors,
            errors => new ResponseMargins(Core.ResponseMargins.NewMixed(errors.ToCase<Core.ErrorStructure>()))
        );

    private ResponseMargins(Core.ResponseMargins inner) => Inner = inner;

    /// <summary>One normal regression for all visits.</summary>
    public static ResponseMargins Normal { get; } = new(Core.ResponseMargins.Normal);

    /// <summary>A normal regression for each visit.</summary>
    public static ResponseMargins NormalByVisit { get; } = new(Core.ResponseMargins.NormalByVisit);

    /// <summary>A gamma regression with a log link, for positive responses.</summary>
    public static ResponseMargins Gamma { get; } = new(Core.ResponseMargins.Gamma);

    internal Core.ResponseMargins Inner { get; }

    /// <summary>The normal margins that a mixed model implies.</summary>
    /// <param name="errors">How the mixed model's errors are correlated.</param>
    /// <returns>The margins, for <see cref="RepeatedOptions.Margins"/>.</returns>
    public static ResponseMargins FromMixed(ErrorStructure errors) =>
        s_mixed.TryGetValue(errors, out ResponseMargins? margins) ? margins : throw Undefined(errors);

    /// <summary>The caller's own.</summary>
    /// <param name="margins">
    /// The distribution of each response. A model file does not hold it, so loading needs it again.
    /// </param>
    /// <returns>The margins, for <see cref="RepeatedOptions.Margins"/>.</returns>
    public static ResponseMargins FromCustom(ICustomMargins margins) =>
        new(Core.ResponseMargins.NewCustom(ToCore(NotNull(margins))));

    internal static Core.CustomMargins ToCore(ICustomMargins margins) =>
        new(
            FuncConvert.FromFunc<int, double[], double, double>(margins.Cdf),
            FuncConvert.FromFunc<int, double[], double, double>(margins.Quantile),
            FuncConvert.FromFunc<int, double[], double, double>(margins.LogDensity),
            margins.ParameterCount
        );
}

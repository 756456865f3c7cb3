using MathNet.Numerics.Distributions;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>
/// A variable's distribution that you supply. Its functions must be pure, because several threads call them. A model
/// file holds a continuous one as a table of 1401 quantiles.
/// </summary>
public sealed class OwnMargin
{
    private readonly Core.OwnMargin _inner;

    private OwnMargin(Core.OwnMargin inner) => _inner = inner;

    /// <summary>A continuous margin between two ends, from its three functions.</summary>
    /// <param name="cdf">P(X ≤ x), from x.</param>
    /// <param name="quantile">The inverse of <paramref name="cdf"/>, from a probability.</param>
    /// <param name="logDensity">The natural logarithm of the density, from x.</param>
    /// <param name="lower">The lower end of the support, which may be minus infinity.</param>
    /// <param name="upper">Its upper end, which may be infinity.</param>
    /// <exception cref="ArgumentException">The functions do not agree with each other.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/ownMargin/*"/>
    public static OwnMargin FromFunctions(
        Func<double, double> cdf,
        Func<double, double> quantile,
        Func<double, double> logDensity,
        double lower = double.NegativeInfinity,
        double upper = double.PositiveInfinity
    ) =>
        new(
            Core.OwnMarginModule.ofFunctions(
                    lower,
                    upper,
                    FuncConvert.FromFunc(NotNull(cdf)),
                    FuncConvert.FromFunc(NotNull(quantile)),
                    FuncConvert.FromFunc(NotNull(logDensity))
                )
                .OrThrow()
        );

    /// <summary>A continuous distribution of Math.NET.</summary>
    /// <param name="distribution">Its quantiles are found from its distribution function.</param>
    /// <exception cref="ArgumentException">Math.NET does not implement its distribution function.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/ownMargin/*"/>
    public static OwnMargin FromContinuous(IContinuousDistribution distribution) =>
        new(Core.OwnMarginModule.ofContinuous(NotNull(distribution)).OrThrow());

    /// <summary>A discrete distribution of Math.NET, without the values whose probability is below 1e-15.</summary>
    /// <param name="distribution">A distribution on the whole numbers.</param>
    /// <exception cref="ArgumentException">The probabilities of its first million values do not sum to 1.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/ownMargin/*"/>
    public static OwnMargin FromDiscrete(IDiscreteDistribution distribution) =>
        new(Core.OwnMarginModule.ofDiscrete(NotNull(distribution)).OrThrow());

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    internal static FSharpList<Tuple<string, Core.OwnMargin>> ToCore(IReadOnlyDictionary<string, OwnMargin> margins) =>
        ListModule.OfSeq(NotNull(margins).Select(entry => Tuple.Create(entry.Key, NotNull(entry.Value)._inner)));
}

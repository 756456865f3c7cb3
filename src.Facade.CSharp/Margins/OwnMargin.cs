using MathNet.Numerics.Distributions;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using static VineFunctional.Interop;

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
    /// <exception cref="ArgumentException">The functions do not agree with each other.</exception>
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
    public static OwnMargin FromContinuous(IContinuousDistribution distribution) =>
        new(Core.OwnMarginModule.ofContinuous(NotNull(distribution)).OrThrow());

    /// <summary>A discrete distribution of Math.NET, without the values whose probability is below 1e-15.</summary>
    public static OwnMargin FromDiscrete(IDiscreteDistribution distribution) =>
        new(Core.OwnMarginModule.ofDiscrete(NotNull(distribution)).OrThrow());

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    internal static FSharpList<Tuple<string, Core.OwnMargin>> ToCore(IReadOnlyDictionary<string, OwnMargin> margins) =>
        ListModule.OfSeq(NotNull(margins).Select(entry => Tuple.Create(entry.Key, NotNull(entry.Value)._inner)));
}

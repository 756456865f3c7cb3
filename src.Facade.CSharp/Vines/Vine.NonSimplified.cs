using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>A pair whose Kendall's tau is a function of its conditioning variables.</summary>
/// <param name="Shape">
/// The copula where tau is positive: its family (Gaussian, t, Clayton, Gumbel, Frank or Joe), its rotation of 0 or 180,
/// and a t copula's nu.
/// </param>
/// <param name="Variables">The one to four conditioning variables that tau depends on.</param>
/// <param name="Tau">Tau, from those variables' values in [0, 1].</param>
public sealed record VaryingPair(PairCopula Shape, IReadOnlyList<int> Variables, Func<double[], double> Tau)
{
    /// <summary>
    /// The rotation, 90 or 270, where tau is negative. Families that do not rotate ignore it. The default is 90.
    /// </summary>
    public Rotation NegativeRotation { get; init; } = Rotation.By90;

    /// <summary>How closely the stored spline must follow <see cref="Tau"/>. The default is 0.0001.</summary>
    public double Tolerance { get; init; } = 1e-4;
}

public sealed partial class Vine
{
    /// <summary>
    /// The edges whose tau varies with their conditioning variables. <see cref="Edges"/> gives them at their mean tau.
    /// </summary>
    public IReadOnlyList<Edge> VaryingEdges =>
        field ??= Core.NonSimplified.edges(Inner).Select(edge => new Edge(edge)).ToReadOnly();

    /// <summary>
    /// The non-simplified vine with this pair on the edge of two variables, as their copula in this order.
    /// </summary>
    /// <param name="pair">The family, and tau as a function of conditioning variables.</param>
    /// <returns>A new vine, which holds that function as a spline.</returns>
    /// <exception cref="ArgumentException">
    /// There is no such edge, the pair's family, rotation or variables do not suit it, or no spline meets the
    /// tolerance.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/edgeOf/*"/>
    public Vine WithVaryingPair(int first, int second, VaryingPair pair)
    {
        var varying = new Core.VaryingPair(
            NotNull(NotNull(pair).Shape).Inner,
            (Core.Rotation)pair.NegativeRotation,
            ListModule.OfSeq(NotNull(pair.Variables)),
            FuncConvert.FromFunc(NotNull(pair.Tau))
        );
        return new(Core.NonSimplified.withPair(first, second, pair.Tolerance, varying, Inner).OrThrow());
    }

    /// <summary>The tau of two variables' edge in each row of the data.</summary>
    /// <returns>One Kendall's tau for each row.</returns>
    /// <exception cref="ArgumentException">There is no such edge, or the data does not suit the vine.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/edgeOf/*|*/completeRows/*"/>
    public double[] ConditionalTaus(int first, int second, CopulaData data) =>
        Core.NonSimplified.taus(first, second, Inner, NotNull(data).Inner).OrThrow();
}

using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>
/// An immutable vine copula: a structure, a pair copula on each edge, and the variables' names. Beyond its trees it is
/// independent. It meets data and other vines by name when both sides have names, and otherwise by position.
/// Arguments that cannot be used are refused with an <see cref="ArgumentException"/> that names the cause.
/// </summary>
public sealed partial class Vine : IEquatable<Vine>
{
    internal Vine(Core.Vine inner) => Inner = inner;

    /// <summary>The number of variables.</summary>
    public int Dimension => Inner.Dimension;

    /// <summary>The variables' names; V1, V2 and so on when they have none.</summary>
    public IReadOnlyList<string> Names => field ??= Inner.Names.ToReadOnly();

    /// <summary>Whether the variables were given names.</summary>
    public bool HasNames => Inner.HasNames;

    /// <summary>The structure.</summary>
    public VineStructure Structure => field ??= new(Inner.Structure);

    /// <summary>Every edge with its copula, by tree and then by column.</summary>
    public IReadOnlyList<VineEdge> Edges => field ??= Wrap(Core.VineModule.edges(Inner));

    /// <summary>The number of hidden factors, which is 0 unless it is a factor vine.</summary>
    public int FactorCount => Inner.FactorCount;

    /// <summary>A factor vine's loadings, by variable and factor.</summary>
    internal double[][] Loadings => Inner.Form?.Value.Factors.Loadings ?? [];

    /// <summary>The number of parameters of all its pairs, or those of a factor vine's factors.</summary>
    public double ParameterCount => Core.VineModule.parameterCount(Inner);

    internal Core.Vine Inner { get; }

    /// <summary>The vine with <c>copulaOf(edge)</c> on each edge of a structure.</summary>
    /// <param name="structure">The trees.</param>
    /// <param name="copulaOf">Gives the copula of an edge's first and second variable, in that order.</param>
    /// <returns>A vine without names.</returns>
    public static Vine FromStructure(VineStructure structure, Func<Edge, PairCopula> copulaOf)
    {
        ArgumentNullException.ThrowIfNull(copulaOf);
        return new(
            Core.VineModule.create(
                NotNull(structure).Inner,
                FuncConvert.FromFunc((Core.Edge edge) => NotNull(copulaOf(new(edge))).Inner)
            )
        );
    }

    /// <summary>The vine of these edges, in any order.</summary>
    /// <param name="edges">All edges of the first trees, or of every tree, each with its copula.</param>
    /// <returns>A vine without names, which is truncated if later trees are left out.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/notAVine/*|*/dimension/*"/>
    public static Vine FromEdges(int dimension, IEnumerable<VineEdge> edges) =>
        new(
            Core.VineModule.ofEdges(
                    dimension,
                    NotNull(edges).Select(edge => Tuple.Create(NotNull(edge?.Edge).Inner, NotNull(edge?.Copula).Inner))
                )
                .OrThrow()
        );

    /// <summary>The same vine with these names, or unnamed if there are none.</summary>
    /// <param name="names">One name for each variable in order, or none.</param>
    /// <returns>A new vine.</returns>
    /// <exception cref="ArgumentException">The number of names is wrong, or one is empty or repeats.</exception>
    public Vine WithNames(IEnumerable<string> names) => new(Core.VineModule.withNames(NotNull(names), Inner).OrThrow());

    /// <summary>The same structure with each pair replaced.</summary>
    /// <param name="change">Gives the new copula of an edge from its present one.</param>
    /// <returns>A new, simplified vine with the same names.</returns>
    public Vine WithPairs(Func<PairCopula, PairCopula> change)
    {
        ArgumentNullException.ThrowIfNull(change);
        return new(
            Core.VineModule.mapPairs(
                FuncConvert.FromFunc((Core.PairCopula pair) => NotNull(change(new(pair))).Inner),
                Inner
            )
        );
    }

    /// <summary>The same distribution written with another diagonal, where its trees allow that one.</summary>
    /// <returns>A vine with the same density and another matrix.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/diagonal/*"/>
    public Vine WithDiagonal(IEnumerable<int> diagonal) =>
        new(Core.VineModule.withDiagonal(NotNull(diagonal), Inner).OrThrow());

    /// <summary>The vine with the same structure and Kendall's τs, and only Gaussian pairs.</summary>
    /// <returns>A Gaussian copula, which shows by comparison what this vine's families add.</returns>
    public Vine ToMatchedGaussian() => new(Core.VineModule.matchedGaussian(Inner));

    /// <summary>The same variables and diagonal with no dependence.</summary>
    /// <returns>A vine whose density is 1 everywhere.</returns>
    public Vine ToIndependence() => new(Core.VineModule.matchedIndependence(Inner));

    /// <summary>Only the first trees. With none, the variables are independent.</summary>
    /// <returns>A vine of the same variables, which is independent beyond those trees.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/truncate/*"/>
    public Vine Truncate(int trees) => new(Core.VineModule.truncate(trees, Inner).OrThrow());

    /// <summary>The same distribution with variable i, and its name, moved to place <c>labels[i]</c>.</summary>
    /// <returns>A new vine.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/labels/*|*/notAnOrder/*"/>
    public Vine Relabel(IEnumerable<int> labels) => new(Core.VineModule.relabel(NotNull(labels), Inner).OrThrow());

    /// <summary>Whether names, structure and pairs are the same, to the bit.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/equals/*"/>
    public bool Equals(Vine? other) => Inner.Equals(other?.Inner);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Vine);

    /// <inheritdoc/>
    public override int GetHashCode() => Inner.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();

    private static IReadOnlyList<VineEdge> Wrap(IEnumerable<Tuple<Core.Edge, Core.PairCopula>> edges) =>
        edges.Select(edge => new VineEdge(new(edge.Item1), new(edge.Item2))).ToReadOnly();
}

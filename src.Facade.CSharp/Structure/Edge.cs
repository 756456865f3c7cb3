using Microsoft.FSharp.Collections;

namespace VineFunctional;

/// <summary>An edge of a vine: two variables, given some others. Variables count from 0.</summary>
public sealed class Edge : IEquatable<Edge>
{
    /// <summary>The edge of two variables, given some others.</summary>
    /// <param name="first">The variable that is the first argument of the edge's copula, from 0.</param>
    /// <param name="second">The variable that is its second argument.</param>
    /// <param name="given">The conditioning variables. The edge's tree is one more than their number.</param>
    public Edge(int first, int second, params ReadOnlySpan<int> given)
        : this(new Core.Edge(given.Length + 1, first, second, ListModule.OfArray(given.ToArray()))) { }

    internal Edge(Core.Edge inner) => Inner = inner;

    /// <summary>The tree, counted from 1.</summary>
    public int Tree => Inner.Tree;

    /// <summary>The variable that is the first argument of the edge's copula.</summary>
    public int First => Inner.First;

    /// <summary>The variable that is its second argument.</summary>
    public int Second => Inner.Second;

    /// <summary>The conditioning variables.</summary>
    public IReadOnlyList<int> Given => field ??= Inner.Given.ToReadOnly();

    internal Core.Edge Inner { get; }

    /// <summary>Whether the pairs are the same in order, and the conditioning variables in any order.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/equals/*"/>
    public bool Equals(Edge? other) =>
        other is not null
        && (First, Second) == (other.First, other.Second)
        && Given.Order().SequenceEqual(other.Given.Order());

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Edge);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Tree, First, Second);

    /// <summary>The edge, such as "0,2 | 1".</summary>
    public override string ToString() =>
        Tree == 1 ? $"{First},{Second}" : $"{First},{Second} | {string.Join(',', Given)}";
}

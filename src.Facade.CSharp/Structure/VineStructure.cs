namespace VineFunctional;

/// <summary>
/// The immutable trees of a regular vine, written with a particular diagonal. Variables count from 0.
/// Whatever would not be a vine is refused with an <see cref="ArgumentException"/> that names the broken rule.
/// </summary>
public sealed partial class VineStructure : IEquatable<VineStructure>
{
    internal VineStructure(Core.Structure inner) => Inner = inner;

    /// <summary>The number of variables.</summary>
    public int Dimension => Inner.Dimension;

    /// <summary>The number of trees held, at most one less than the dimension.</summary>
    public int TreeCount => Inner.TreeCount;

    /// <summary>The variable of each column of the matrix, from the left.</summary>
    public IReadOnlyList<int> Diagonal => field ??= Inner.Diagonal.ToReadOnly();

    /// <summary>Every edge, by tree and then by column.</summary>
    public IReadOnlyList<Edge> Edges =>
        field ??= Core.StructureModule.edges(Inner).Select(edge => new Edge(edge)).ToReadOnly();

    internal Core.Structure Inner { get; }

    /// <summary>The structure of a matrix, whose entries count from 1. Truncated trees are blank.</summary>
    /// <param name="matrix">A square matrix indexed [row, column], with variables from 1, and 0 for a blank.</param>
    /// <returns>The structure, whose variables count from 0.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/layout/*|*/notAVine/*"/>
    public static VineStructure FromMatrix(int[,] matrix, MatrixLayout layout = MatrixLayout.LowerTriangular) =>
        new(Core.StructureMatrix.toStructure(layout.ToCase<Core.MatrixLayout>(), ToRows(matrix)).OrThrow());

    /// <summary>The structure with these trees, given as <see cref="ToTrees"/> gives them.</summary>
    /// <param name="trees">
    /// Each tree's links, from tree 1. A node is a variable in tree 1, and later the place of a link in the tree
    /// before.
    /// </param>
    /// <returns>The structure, which is truncated if later trees are left out.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/notAVine/*|*/dimension/*"/>
    public static VineStructure FromTrees(int dimension, IEnumerable<IEnumerable<(int First, int Second)>> trees) =>
        new(
            Core.StructureModule.ofTrees(dimension, NotNull(trees).Select(tree => tree.Select(link => link.ToTuple())))
                .OrThrow()
        );

    /// <summary>The C-vine whose trees have these roots, in order. Every variable is listed.</summary>
    /// <param name="roots">Each variable from 0 once, starting with the root of tree 1.</param>
    /// <returns>The C-vine, with all its trees.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/notAnOrder/*"/>
    public static VineStructure CVine(IEnumerable<int> roots) =>
        new(Core.StructureModule.cVine(NotNull(roots)).OrThrow());

    /// <summary>The D-vine whose first tree is this path, with all its trees or only the first.</summary>
    /// <param name="path">Each variable from 0 once, in the order of the path.</param>
    /// <param name="trees">How many trees to keep. Null keeps all.</param>
    /// <returns>The D-vine, whose diagonal is the path.</returns>
    /// <exception cref="ArgumentException">
    /// The path does not list each variable once, or the number of trees is negative.
    /// </exception>
    public static VineStructure DVine(IEnumerable<int> path, int? trees = null) =>
        new(Core.StructureModule.truncatedDVine(trees ?? int.MaxValue, NotNull(path)).OrThrow());

    /// <summary>A structure drawn uniformly from all of this dimension.</summary>
    /// <returns>A structure with all its trees.</returns>
    /// <exception cref="ArgumentException">The dimension is below 1.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/dimension/*|*/seed/*"/>
    public static VineStructure Random(int dimension, long seed = 0) =>
        new(Core.StructureSpace.random(dimension, seed).OrThrow());

    /// <summary>The structure matrix, whose entries count from 1.</summary>
    /// <returns>A new square matrix indexed [row, column], with 0 for a blank.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/layout/*"/>
    public int[,] ToMatrix(MatrixLayout layout = MatrixLayout.LowerTriangular) =>
        Core.StructureMatrix.ofStructure(layout.ToCase<Core.MatrixLayout>(), Inner).ToSquare();

    /// <summary>
    /// Each tree as links between nodes: variables in tree 1, and later the edges of the tree before, by place.
    /// </summary>
    /// <returns>The links, indexed [tree − 1][link], as <see cref="FromTrees"/> takes them.</returns>
    public (int First, int Second)[][] ToTrees() =>
        [.. Core.StructureModule.trees(Inner).Select(tree => tree.Select(link => link.ToValueTuple()).ToArray())];

    /// <summary>The structure in which variable i is called <c>labels[i]</c>.</summary>
    /// <returns>A new structure.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/labels/*|*/notAnOrder/*"/>
    public VineStructure Relabel(IEnumerable<int> labels) =>
        new(Core.StructureModule.relabel(NotNull(labels), Inner).OrThrow());

    /// <summary>Only the first trees. Asking for more than there are keeps them all.</summary>
    /// <returns>A structure of the same variables.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/truncate/*"/>
    public VineStructure Truncate(int trees) => new(Core.StructureModule.truncate(trees, Inner).OrThrow());

    /// <summary>Whether the matrices are the same.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/equals/*"/>
    public bool Equals(VineStructure? other) => Inner.Equals(other?.Inner);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as VineStructure);

    /// <inheritdoc/>
    public override int GetHashCode() => Inner.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();
}

using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>
/// Immutable observations on the copula scale, [0, 1]. NaN marks a missing value. A table is given as one array a
/// column, or as a matrix indexed [row, variable]. It is copied, and refused with an <see cref="ArgumentException"/>
/// that names the place and the cause.
/// </summary>
public sealed partial class CopulaData
{
    internal CopulaData(Core.CopulaData inner) => Inner = inner;

    /// <summary>The number of rows.</summary>
    public int Rows => Inner.Rows;

    /// <summary>The number of variables.</summary>
    public int Dimension => Inner.Dimension;

    /// <summary>The variables' names; V1, V2 and so on when they have none.</summary>
    public IReadOnlyList<string> Names => field ??= Inner.Names.ToReadOnly();

    /// <summary>Whether the variables were given names. Without them, they meet a vine's by position.</summary>
    public bool HasNames => Inner.HasNames;

    internal Core.CopulaData Inner { get; }

    /// <summary>One value.</summary>
    public double this[int row, int variable] =>
        Inner[Within(row, Rows, nameof(row)), Within(variable, Dimension, nameof(variable))];

    /// <summary>Raw values, turned into rank / (n + 1) in each column, with average ranks for ties.</summary>
    public static CopulaData FromRanks(IEnumerable<double[]> columns, IEnumerable<string>? names = null) =>
        new(Core.Ranks.ofValues(names ?? [], Checked(columns)).OrThrow());

    /// <inheritdoc cref="FromRanks(IEnumerable{double[]}, IEnumerable{string})"/>
    public static CopulaData FromRanks(double[,] rows, IEnumerable<string>? names = null) =>
        FromRanks(ToColumns(rows), names);

    /// <summary>
    /// Prices, oldest row first, turned into the ranks of their log returns, which have one row fewer.
    /// </summary>
    public static CopulaData FromPrices(IEnumerable<double[]> columns, IEnumerable<string>? names = null) =>
        new(Core.Ranks.ofPrices(names ?? [], Checked(columns)).OrThrow());

    /// <inheritdoc cref="FromPrices(IEnumerable{double[]}, IEnumerable{string})"/>
    public static CopulaData FromPrices(double[,] rows, IEnumerable<string>? names = null) =>
        FromPrices(ToColumns(rows), names);

    /// <summary>Values that are already on the copula scale, taken as they are.</summary>
    public static CopulaData FromUniform(IEnumerable<double[]> columns, IEnumerable<string>? names = null) =>
        new(Core.CopulaDataModule.ofUniform(names ?? [], Checked(columns)).OrThrow());

    /// <inheritdoc cref="FromUniform(IEnumerable{double[]}, IEnumerable{string})"/>
    public static CopulaData FromUniform(double[,] rows, IEnumerable<string>? names = null) =>
        FromUniform(ToColumns(rows), names);

    /// <summary>A copy of the values of the variable at this place.</summary>
    public double[] Column(int variable) => Inner.Column(Within(variable, Dimension, nameof(variable)));

    /// <summary>A copy of the values of the variable with this name.</summary>
    public double[] Column(string name) => Column(NameMatch.PlaceOf(name, Names));

    /// <summary>How many times each row counts, if the rows were given weights.</summary>
    public IReadOnlyList<double>? Weights => field ??= Inner.Weights?.Value.ToReadOnly();

    /// <summary>Whether a variable is discrete, so that each value is the top of an interval.</summary>
    public bool IsDiscrete(int variable) => Inner.IsDiscrete(Within(variable, Dimension, nameof(variable)));

    /// <summary>
    /// A copy of a variable's left limits P(X &lt; x). For a continuous variable they are its values.
    /// </summary>
    public double[] LeftLimits(int variable) => Inner.LeftLimits(Within(variable, Dimension, nameof(variable)));

    /// <summary>The same rows with weights. Whole numbers count as repeated rows; other weights are relative.</summary>
    public CopulaData WithWeights(IEnumerable<double> weights) =>
        new(Core.CopulaDataModule.withWeights(NotNull(weights), Inner).OrThrow());

    /// <summary>Declares a variable discrete: its values are P(X ≤ x), and these are P(X &lt; x).</summary>
    public CopulaData WithLeftLimits(int variable, IEnumerable<double> limits) =>
        new(Core.CopulaDataModule.withLeftLimits(variable, NotNull(limits), Inner).OrThrow());

    /// <summary>A copy of all values, indexed [row, variable].</summary>
    public double[,] ToMatrix() => Interop.ToMatrix(Rows, Dimension, (row, variable) => Inner[row, variable]);

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();

    /// <summary>Some columns in some rows, with their left limits and without weights.</summary>
    internal CopulaData Pick(int[] columns, int[] rows)
    {
        double[] Of(double[] column) => [.. rows.Select(row => column[row])];
        return new(
            new Core.CopulaData(
                (HasNames ? columns.Select(column => Names[column]).ToArray() : null).OrNone(),
                [.. columns.Select(column => Of(Inner.Columns[column]))],
                [.. columns.Select(column => (Inner.GivenLimits[column] is { } own ? Of(own.Value) : null).OrNone())],
                null
            )
        );
    }

    /// <summary>A copy for work in the background, which the caller's later changes cannot reach.</summary>
    internal static (double[][] Columns, string[] Names) Snapshot(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names
    ) => ([.. Checked(columns).Select(column => column.ToArray())], [.. names ?? []]);

    private static IEnumerable<double[]> Checked(IEnumerable<double[]> columns) =>
        NotNull(columns).Select(column => NotNull(column));

    private static int Within(int index, int count, string name) =>
        (uint)index < count
            ? index
            : throw new ArgumentOutOfRangeException(name, $"{index} is outside 0 to {count - 1}");
}

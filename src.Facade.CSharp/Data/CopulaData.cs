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
    /// <returns>The ranks, strictly between 0 and 1. A gap stays a gap.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badTable/*|*/columns/*|*/names/*"/>
    public static CopulaData FromRanks(IEnumerable<double[]> columns, IEnumerable<string>? names = null) =>
        new(Core.Ranks.ofValues(names ?? [], Checked(columns)).OrThrow());

    /// <summary>
    /// Raw values in a matrix, turned into rank / (n + 1) in each column, with average ranks for ties.
    /// </summary>
    /// <returns>The ranks, strictly between 0 and 1. A gap stays a gap.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badTable/*|*/matrix/*|*/names/*"/>
    public static CopulaData FromRanks(double[,] rows, IEnumerable<string>? names = null) =>
        FromRanks(ToColumns(rows), names);

    /// <summary>
    /// Prices, oldest row first, turned into the ranks of their log returns, which have one row fewer.
    /// </summary>
    /// <returns>The ranks of the log returns, oldest first.</returns>
    /// <exception cref="ArgumentException">
    /// The columns or names do not form a table, there are too few rows, or a price is not positive and finite.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/columns/*|*/names/*"/>
    public static CopulaData FromPrices(IEnumerable<double[]> columns, IEnumerable<string>? names = null) =>
        new(Core.Ranks.ofPrices(names ?? [], Checked(columns)).OrThrow());

    /// <summary>Values that are already on the copula scale, taken as they are.</summary>
    /// <returns>A copy of the values.</returns>
    /// <exception cref="ArgumentException">
    /// The columns or names do not form a table, or a value is outside [0, 1].
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/columns/*|*/names/*"/>
    public static CopulaData FromUniform(IEnumerable<double[]> columns, IEnumerable<string>? names = null) =>
        new(Core.CopulaDataModule.ofUniform(names ?? [], Checked(columns)).OrThrow());

    /// <summary>A matrix of values that are already on the copula scale, taken as they are.</summary>
    /// <returns>A copy of the values.</returns>
    /// <exception cref="ArgumentException">The names do not suit the columns, or a value is outside [0, 1].</exception>
    /// <include file="../api/SharedDocs.xml" path="*/matrix/*|*/names/*"/>
    public static CopulaData FromUniform(double[,] rows, IEnumerable<string>? names = null) =>
        FromUniform(ToColumns(rows), names);

    /// <summary>A copy of the values of the variable at this place.</summary>
    /// <returns>One value for each row, with NaN for a gap.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/place/*"/>
    public double[] Column(int variable) => Inner.Column(Within(variable, Dimension, nameof(variable)));

    /// <summary>A copy of the values of the variable with this name.</summary>
    /// <returns>One value for each row, with NaN for a gap.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/columnName/*"/>
    public double[] Column(string name) => Column(NameMatch.PlaceOf(name, Names));

    /// <summary>How many times each row counts, if the rows were given weights.</summary>
    public IReadOnlyList<double>? Weights => field ??= Inner.Weights?.Value.ToReadOnly();

    /// <summary>Whether a variable is discrete, so that each value is the top of an interval.</summary>
    /// <returns>True if the variable has left limits of its own.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/place/*"/>
    public bool IsDiscrete(int variable) => Inner.IsDiscrete(Within(variable, Dimension, nameof(variable)));

    /// <summary>
    /// A copy of a variable's left limits P(X &lt; x). For a continuous variable they are its values.
    /// </summary>
    /// <returns>One limit for each row.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/place/*"/>
    public double[] LeftLimits(int variable) => Inner.LeftLimits(Within(variable, Dimension, nameof(variable)));

    /// <summary>The same rows with weights. Whole numbers count as repeated rows; other weights are relative.</summary>
    /// <param name="weights">One for each row, from 0 to 1e100.</param>
    /// <returns>New data, in which these weights replace any that it had.</returns>
    /// <exception cref="ArgumentException">
    /// Their number or a weight is wrong, or fewer than two are above 0.
    /// </exception>
    public CopulaData WithWeights(IEnumerable<double> weights) =>
        new(Core.CopulaDataModule.withWeights(NotNull(weights), Inner).OrThrow());

    /// <summary>Declares a variable discrete: its values are P(X ≤ x), and these are P(X &lt; x).</summary>
    /// <param name="variable">The variable's place, from 0.</param>
    /// <param name="limits">One for each row, at least 0 and below the row's value.</param>
    /// <returns>New data, in which the variable is discrete.</returns>
    /// <exception cref="ArgumentException">There is no such variable, or the limits do not suit its values.</exception>
    public CopulaData WithLeftLimits(int variable, IEnumerable<double> limits) =>
        new(Core.CopulaDataModule.withLeftLimits(variable, NotNull(limits), Inner).OrThrow());

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();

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

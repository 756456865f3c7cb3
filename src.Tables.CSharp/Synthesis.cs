namespace VineFunctional.Tables;

/// <summary>How to make synthetic rows.</summary>
public sealed record SynthesisOptions : RunOptions
{
    /// <summary>How to fit their model.</summary>
    public ModelOptions Model { get; init; } = new();

    /// <summary>The number of rows. By default it is the table's.</summary>
    public int? Rows { get; init; }

    /// <summary>Fixes the rows.</summary>
    public long Seed { get; init; }
}

/// <summary>Synthetic rows, and how they compare with the real ones. They give no formal privacy.</summary>
public sealed class Synthesis
{
    private readonly Core.Synthesis _inner;

    internal Synthesis(Core.Synthesis inner, (string Name, double[] Values, string[]? Levels)[] columns, string[] notes)
    {
        (_inner, Notes) = (inner, notes.ToReadOnly());
        Names = columns.Select(own => own.Name).ToReadOnly();
        Columns = columns.Select(own => own.Values).ToReadOnly();
        Levels = columns.Select(own => own.Levels?.ToReadOnly()).ToReadOnly();
    }

    /// <summary>The columns' names, in the table's order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>One array for each name. NaN is a gap, and a text or a date is its place in the levels.</summary>
    public IReadOnlyList<double[]> Columns { get; }

    /// <summary>The texts of each column that is a category, a date or a key of text, and otherwise null.</summary>
    public IReadOnlyList<IReadOnlyList<string>?> Levels { get; }

    /// <summary>What every real row keeps, and so every synthetic one, in plain words.</summary>
    public IReadOnlyList<string> Rules => field ??= _inner.Rules.ToReadOnly();

    /// <summary>The groups of rows that the model tells apart, with their weights.</summary>
    public IReadOnlyList<(string Title, double Weight)> Groups =>
        field ??= _inner.Groups.Select(own => own.ToValueTuple()).ToReadOnly();

    /// <summary>
    /// For each column but the keys, the largest difference between the real and the synthetic distribution function.
    /// For a category it is the share of the rows that would have to change their level.
    /// </summary>
    public IReadOnlyList<(string Name, double Distance)> ColumnDistances =>
        field ??= _inner.Table.Names.Zip(_inner.ColumnDistances).ToReadOnly();

    /// <summary>The mean absolute difference between the real and the synthetic rank correlations.</summary>
    public double DependenceDistance => _inner.DependenceDistance;

    /// <summary>
    /// The share of the synthetic rows that are nearer to a real row than 95% of held-out real rows are. Rows that are
    /// as new as real ones give 0.05.
    /// </summary>
    public double Nearness => _inner.Nearness;

    /// <summary>Which columns got fresh keys or were left out, in plain words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What puts the rows in doubt, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>The columns that hold neither keys nor dates, with their real values.</summary>
    internal (string Name, double[] Real, double[] Made, IReadOnlyList<string>? Levels)[] Compared { get; init; } = [];

    /// <summary>Writes the rows whole or not at all: as Parquet if the name says so, and otherwise as CSV.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/savePath/*"/>
    public void Save(string path)
    {
        using var file = new OutputFile(path);
        var writer = new TableWriter(file);
        writer.Write(Names, [.. Columns], Levels);
        writer.Commit();
    }

    /// <inheritdoc/>
    public override string ToString() =>
        Core.Display.lines([
            $"{Columns[0].Length} synthetic rows of {Names.Count} columns",
            .. Core.Display.warnings(Warnings),
        ]);
}

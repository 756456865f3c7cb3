using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>The log density of a table's rows on the data's own scale. A low one marks an anomaly.</summary>
public sealed class RowScores
{
    private readonly Core.RowScores _inner;

    private RowScores(Core.RowScores inner) => _inner = inner;

    /// <summary>The model's variables.</summary>
    public IReadOnlyList<string> Names => field ??= _inner.Names.ToReadOnly();

    /// <summary>
    /// Each row's log density. A discrete value or a point mass counts with its probability, and a row with gaps has
    /// only the margins and pairs of its values. It is minus infinity for a row that the model cannot give.
    /// </summary>
    public IReadOnlyList<double> LogDensities => field ??= _inner.LogDensities.ToReadOnly();

    /// <summary>Which rows the model cannot give, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>
    /// One variable's share in each row: its margin's log density, and half of that of each of its pairs.
    /// </summary>
    /// <param name="variable">One of <see cref="Names"/>.</param>
    /// <returns>One share for each row.</returns>
    /// <exception cref="ArgumentException">The model has no such variable.</exception>
    public double[] Share(string variable) =>
        _inner.Share(Core.Names.placeOf(_inner.Names, NotNull(variable)).OrThrow());

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    /// <summary>The copula's part alone, for the days after the last of a model with filters.</summary>
    internal static Job<RowScores> OfNewDays(
        JointModel model,
        Core.RawTable table,
        bool fromPrices,
        RunOptions options
    ) =>
        new(options, execution =>
            new(Core.RowScoresModule.ofNewDays(execution, false, fromPrices, model.ToCore(), table).OrThrow())
        );

    internal static Job<RowScores> Job(JointModel model, Core.RawTable table, bool? fromPrices, RunOptions? options)
    {
        Core.JointModel inner = NotNull(model).ToCore();
        return new(options, execution =>
            new(Core.RowScoresModule.ofTable(execution, fromPrices ?? inner.FromPrices, inner, table).OrThrow())
        );
    }
}

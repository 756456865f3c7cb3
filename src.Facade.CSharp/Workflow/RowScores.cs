namespace VineFunctional;

/// <summary>The log density of a table's rows under a model, and how strange each row is.</summary>
public sealed class RowScores
{
    private readonly Core.RowScores _inner;

    private RowScores(Core.RowScores inner) => _inner = inner;

    /// <summary>The model's variables.</summary>
    public IReadOnlyList<string> Names => field ??= _inner.Names.ToReadOnly();

    /// <summary>
    /// Each row's log density. A discrete value or a point mass counts with its probability, and a gap is integrated
    /// out. It is minus infinity for a row that the model cannot give.
    /// </summary>
    public IReadOnlyList<double> LogDensities => field ??= _inner.LogDensities.ToReadOnly();

    /// <summary>
    /// Each row's anomaly score: by how many standard deviations it is less likely than the model's own rows with the
    /// same gaps. It does not depend on the columns' units. It is infinite for a row that the model cannot give.
    /// </summary>
    public IReadOnlyList<double> Anomalies => field ??= _inner.Anomalies.ToReadOnly();

    /// <summary>The sum of the log densities, times the rows' weights.</summary>
    public double LogLikelihood => _inner.LogLikelihood;

    /// <summary>How the table was read, in plain words.</summary>
    public IReadOnlyList<string> Notes => field ??= _inner.Notes.ToReadOnly();

    /// <summary>What puts a score in doubt, in plain words.</summary>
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

    internal static Job<RowScores> Job(JointModel model, Core.RawTable table, ScoreOptions? options) =>
        new(options, execution =>
            new(
                Core.RowScoresModule.ofTable(
                        execution,
                        (options ?? new()).ToCore(),
                        options?.CopulaOnly != true,
                        NotNull(model).ToCore(),
                        table
                    )
                    .OrThrow()
            )
        );
}

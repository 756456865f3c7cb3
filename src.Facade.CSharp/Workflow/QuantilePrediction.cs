namespace VineFunctional;

/// <summary>Quantiles of a response.</summary>
/// <param name="Quantiles">For each level, the quantile in each row.</param>
/// <param name="ValuesBeyondMargins">
/// How many covariate values lay beyond an empirical margin, and counted as its outermost value.
/// </param>
public sealed record QuantilePrediction(IReadOnlyList<double[]> Quantiles, int ValuesBeyondMargins)
{
    /// <summary>Each level's first quantiles.</summary>
    public override string ToString() =>
        Core.Display.lines([
            .. Quantiles.Take(Core.Display.Most).Select(Core.Display.numbers),
            $"{ValuesBeyondMargins} covariate values lay beyond their margins",
        ]);

    internal static Job<QuantilePrediction> Job(
        JointModel model,
        Core.RawTable table,
        string response,
        IEnumerable<double> levels,
        RunOptions? options
    )
    {
        (Core.JointModel inner, string name, double[] listed) = (
            Interop.NotNull(model).ToCore(),
            Interop.NotNull(response),
            [.. Interop.NotNull(levels)]
        );
        return new(options, execution =>
        {
            Core.Prediction found = Core.PredictionModule.ofTable(execution, name, listed, inner, table).OrThrow();
            return new(found.Quantiles, found.ValuesBeyondMargins);
        });
    }
}

namespace VineFunctional;

/// <summary>Quantiles of a response.</summary>
/// <param name="Quantiles">For each level, the quantile in each row.</param>
/// <param name="Warnings">What puts them in doubt, in plain words.</param>
public sealed record QuantilePrediction(IReadOnlyList<double[]> Quantiles, IReadOnlyList<string> Warnings)
{
    /// <summary>Each level's first quantiles.</summary>
    public override string ToString() =>
        Core.Display.lines([
            .. Quantiles.Take(Core.Display.Most).Select(Core.Display.numbers),
            .. Core.Display.warnings(Warnings),
        ]);

    internal static Job<QuantilePrediction> Job(
        JointModel model,
        Core.RawTable table,
        string response,
        IEnumerable<double> levels,
        RunOptions? options
    )
    {
        double[] listed = [.. NotNull(levels)];
        return new(options, execution =>
        {
            Core.Prediction found = Core
                .PredictionModule.ofTable(execution, NotNull(response), listed, NotNull(model).ToCore(), table)
                .OrThrow();
            return new(found.Quantiles, found.Warnings.ToReadOnly());
        });
    }
}

namespace VineFunctional;

/// <summary>The distribution of a response in each row.</summary>
/// <param name="Quantiles">For each level, the quantile in each row. Three unordered levels have none.</param>
/// <param name="Warnings">What puts them in doubt, in plain words.</param>
public sealed record QuantilePrediction(IReadOnlyList<double[]> Quantiles, IReadOnlyList<string> Warnings)
{
    /// <summary>The mean in each row. It is null for a category, and for a tail too heavy to have one.</summary>
    public IReadOnlyList<double>? Means { get; init; }

    /// <summary>For a category, each of its levels with its probability in each row.</summary>
    public IReadOnlyList<(string Level, double[] Rows)> Probabilities { get; init; } = [];

    /// <summary>The quantiles' 95% intervals, if the model has resamples and the response is no category.</summary>
    public IReadOnlyList<IReadOnlyList<(double Lower, double Upper)>> QuantileIntervals { get; init; } = [];

    /// <summary>The same for the means.</summary>
    public IReadOnlyList<(double Lower, double Upper)>? MeanIntervals { get; init; }

    /// <summary>The same for the probabilities.</summary>
    public IReadOnlyList<IReadOnlyList<(double Lower, double Upper)>> ProbabilityIntervals { get; init; } = [];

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
            return new(found.Quantiles, found.Warnings.ToReadOnly())
            {
                Means = found.Means?.Value.ToReadOnly(),
                Probabilities = found.Probabilities.Select(own => own.ToValueTuple()).ToReadOnly(),
                QuantileIntervals = found.QuantileIntervals.Select(Interop.ToIntervals).ToReadOnly(),
                MeanIntervals = found.MeanIntervals?.Value.ToIntervals(),
                ProbabilityIntervals = found.ProbabilityIntervals.Select(Interop.ToIntervals).ToReadOnly(),
            };
        });
    }
}

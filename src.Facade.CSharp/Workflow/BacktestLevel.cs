namespace VineFunctional;

/// <summary>How one way to forecast the value at risk fared.</summary>
/// <param name="Exceedances">The days on which the loss was above the forecast.</param>
/// <param name="QuantileLoss">The mean quantile loss. Less is better.</param>
public sealed record ForecastScore(int Exceedances, double QuantileLoss)
{
    /// <summary>Both figures.</summary>
    public override string ToString() => new Core.ForecastScore(Exceedances, QuantileLoss).ToString();

    internal static ForecastScore FromCore(Core.ForecastScore score) => new(score.Exceedances, score.QuantileLoss);
}

/// <summary>A backtest at one level. A small p-value speaks against the model.</summary>
public sealed class BacktestLevel
{
    private readonly Core.BacktestLevel _inner;

    internal BacktestLevel(Core.BacktestLevel inner) => _inner = inner;

    /// <summary>Such as 0.99.</summary>
    public double Level => _inner.Level;

    /// <summary>Each day's forecast.</summary>
    public IReadOnlyList<double> ValueAtRisk => field ??= _inner.ValueAtRisk.ToReadOnly();

    /// <summary>Each day's forecast.</summary>
    public IReadOnlyList<double> ExpectedShortfall => field ??= _inner.ExpectedShortfall.ToReadOnly();

    /// <summary>The exceedances that a right model has on average.</summary>
    public double ExpectedExceedances => _inner.ExpectedExceedances;

    /// <summary>The mean of the losses that happened above their own quantile at the level.</summary>
    public double RealisedShortfall => _inner.RealisedShortfall;

    /// <summary>How the model fared.</summary>
    public ForecastScore Model => ForecastScore.FromCore(_inner.Model);

    /// <summary>How historical simulation over the same window fared.</summary>
    public ForecastScore Historical => ForecastScore.FromCore(_inner.Historical);

    /// <summary>How a Gaussian copula on the same filters or margins fared.</summary>
    public ForecastScore Gaussian => ForecastScore.FromCore(_inner.Gaussian);

    /// <summary>Kupiec's test of the number of exceedances.</summary>
    public double KupiecPValue => _inner.KupiecPValue;

    /// <summary>Christoffersen's test that exceedances do not follow each other.</summary>
    public double IndependencePValue => _inner.IndependencePValue;

    /// <summary>Christoffersen's test of their number and their independence together.</summary>
    public double ChristoffersenPValue => _inner.ChristoffersenPValue;

    /// <summary>Du and Escanciano's test that the expected shortfall is not understated.</summary>
    public double ShortfallPValue => _inner.ShortfallPValue;

    /// <summary>The Basel zone of the last 250 days: green, yellow or red.</summary>
    public string TrafficLight => _inner.TrafficLight;

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();
}

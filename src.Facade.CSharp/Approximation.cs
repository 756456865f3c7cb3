namespace VineFunctional;

/// <summary>A computed number.</summary>
/// <param name="Value">The number.</param>
/// <param name="Error">
/// An estimate of its absolute error: a standard error where it was sampled, and 0 for a closed form.
/// </param>
public readonly record struct Approximation(double Value, double Error)
{
    /// <summary>
    /// The 95% interval that allows for the limited data. A model's answer has one if the model has resamples.
    /// </summary>
    public (double Lower, double Upper)? Interval { get; init; }

    internal static Approximation FromCore(Core.Approximation inner) =>
        new(inner.Value, inner.Error) { Interval = inner.Interval.ToInterval() };

    internal Core.Approximation ToCore() => new(Value, Error, (Interval?.ToTuple()).OrNone());

    /// <summary>The number with its interval, or else with its numerical error.</summary>
    public override string ToString() => ToCore().ToString();
}

namespace VineFunctional;

/// <summary>A computed number.</summary>
/// <param name="Value">The number.</param>
/// <param name="Error">
/// An estimate of its absolute error: a standard error where it was sampled, and 0 for a closed form.
/// </param>
public readonly record struct Approximation(double Value, double Error)
{
    internal static Approximation FromCore(Core.Approximation inner) => new(inner.Value, inner.Error);

    internal Core.Approximation ToCore() => new(Value, Error);

    /// <summary>The number and its error.</summary>
    public override string ToString() => ToCore().ToString();
}

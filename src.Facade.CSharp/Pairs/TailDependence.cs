namespace VineFunctional;

/// <summary>The limiting probability that one variable is extreme, given that the other is, in each corner.</summary>
/// <param name="Lower">Both near 0.</param>
/// <param name="Upper">Both near 1.</param>
/// <param name="LowerUpper">The first near 0 and the second near 1.</param>
/// <param name="UpperLower">The first near 1 and the second near 0.</param>
public readonly record struct TailDependence(double Lower, double Upper, double LowerUpper, double UpperLower)
{
    /// <summary>The four coefficients.</summary>
    public override string ToString() => new Core.TailDependence(Lower, Upper, LowerUpper, UpperLower).ToString();

    internal static TailDependence FromCore(Core.TailDependence tails) =>
        new(tails.Lower, tails.Upper, tails.LowerUpper, tails.UpperLower);
}

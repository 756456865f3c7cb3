namespace VineFunctional;

public sealed partial class PairCopula
{
    /// <summary>ln c(u1, u2). Exactly 0 or 1 stands for the nearest value that a double resolves.</summary>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double LogDensity(double u1, double u2) => LogDensity([u1], [u2])[0];

    /// <inheritdoc cref="LogDensity(double, double)"/>
    public double[] LogDensity(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.logDensity(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>C(u1, u2).</summary>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double Cdf(double u1, double u2) => Cdf([u1], [u2])[0];

    /// <inheritdoc cref="Cdf(double, double)"/>
    public double[] Cdf(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.cdf(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>P(U2 ≤ u2 given U1 = u1), the derivative of C in u1.</summary>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double H1(double u1, double u2) => H1([u1], [u2])[0];

    /// <inheritdoc cref="H1(double, double)"/>
    public double[] H1(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.h1(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>P(U1 ≤ u1 given U2 = u2), the derivative of C in u2.</summary>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double H2(double u1, double u2) => H2([u1], [u2])[0];

    /// <inheritdoc cref="H2(double, double)"/>
    public double[] H2(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.h2(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>The u2 at which H1(u1, u2) is the level.</summary>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double InverseH1(double u1, double level) => InverseH1([u1], [level])[0];

    /// <inheritdoc cref="InverseH1(double, double)"/>
    public double[] InverseH1(ReadOnlySpan<double> u1, ReadOnlySpan<double> level) =>
        Core.PairValues.inverseH1(Inner, u1.ToArray(), level.ToArray()).OrThrow();

    /// <summary>The u1 at which H2(u1, u2) is the level.</summary>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double InverseH2(double level, double u2) => InverseH2([level], [u2])[0];

    /// <inheritdoc cref="InverseH2(double, double)"/>
    public double[] InverseH2(ReadOnlySpan<double> level, ReadOnlySpan<double> u2) =>
        Core.PairValues.inverseH2(Inner, level.ToArray(), u2.ToArray()).OrThrow();
}

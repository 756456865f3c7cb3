namespace VineFunctional;

public sealed partial class PairCopula
{
    /// <summary>ln c(u1, u2). Exactly 0 or 1 stands for the nearest value that a double resolves.</summary>
    /// <returns>The natural logarithm of the density.</returns>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    /// <include file="../api/SharedDocs.xml" path="*/point/*"/>
    public double LogDensity(double u1, double u2) => LogDensity([u1], [u2])[0];

    /// <summary>
    /// ln c(u1, u2) at many points. Exactly 0 or 1 stands for the nearest value that a double resolves.
    /// </summary>
    /// <returns>The log density at each point.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/points/*"/>
    public double[] LogDensity(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.logDensity(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>C(u1, u2).</summary>
    /// <returns>P(U1 ≤ u1, U2 ≤ u2).</returns>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    /// <include file="../api/SharedDocs.xml" path="*/point/*"/>
    public double Cdf(double u1, double u2) => Cdf([u1], [u2])[0];

    /// <summary>C(u1, u2) at many points.</summary>
    /// <returns>P(U1 ≤ u1, U2 ≤ u2) at each point.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/points/*"/>
    public double[] Cdf(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.cdf(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>P(U2 ≤ u2 given U1 = u1), the derivative of C in u1.</summary>
    /// <returns>The conditional probability.</returns>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    /// <include file="../api/SharedDocs.xml" path="*/point/*"/>
    public double H1(double u1, double u2) => H1([u1], [u2])[0];

    /// <summary>P(U2 ≤ u2 given U1 = u1) at many points.</summary>
    /// <returns>The conditional probability at each point.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/points/*"/>
    public double[] H1(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.h1(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>P(U1 ≤ u1 given U2 = u2), the derivative of C in u2.</summary>
    /// <returns>The conditional probability.</returns>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    /// <include file="../api/SharedDocs.xml" path="*/point/*"/>
    public double H2(double u1, double u2) => H2([u1], [u2])[0];

    /// <summary>P(U1 ≤ u1 given U2 = u2) at many points.</summary>
    /// <returns>The conditional probability at each point.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/points/*"/>
    public double[] H2(ReadOnlySpan<double> u1, ReadOnlySpan<double> u2) =>
        Core.PairValues.h2(Inner, u1.ToArray(), u2.ToArray()).OrThrow();

    /// <summary>The u2 at which H1(u1, u2) is the level.</summary>
    /// <param name="u1">The given value of the first argument, in [0, 1].</param>
    /// <param name="level">A probability in [0, 1].</param>
    /// <returns>The conditional quantile of the second argument.</returns>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double InverseH1(double u1, double level) => InverseH1([u1], [level])[0];

    /// <summary>The u2 at which H1(u1, u2) is the level, at many points.</summary>
    /// <param name="u1">The given value of the first argument at each point.</param>
    /// <param name="level">The probability at each point.</param>
    /// <returns>The conditional quantile at each point.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badPoints/*"/>
    public double[] InverseH1(ReadOnlySpan<double> u1, ReadOnlySpan<double> level) =>
        Core.PairValues.inverseH1(Inner, u1.ToArray(), level.ToArray()).OrThrow();

    /// <summary>The u1 at which H2(u1, u2) is the level.</summary>
    /// <param name="level">A probability in [0, 1].</param>
    /// <param name="u2">The given value of the second argument, in [0, 1].</param>
    /// <returns>The conditional quantile of the first argument.</returns>
    /// <exception cref="ArgumentException">A value is outside [0, 1].</exception>
    public double InverseH2(double level, double u2) => InverseH2([level], [u2])[0];

    /// <summary>The u1 at which H2(u1, u2) is the level, at many points.</summary>
    /// <param name="level">The probability at each point.</param>
    /// <param name="u2">The given value of the second argument at each point.</param>
    /// <returns>The conditional quantile at each point.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/badPoints/*"/>
    public double[] InverseH2(ReadOnlySpan<double> level, ReadOnlySpan<double> u2) =>
        Core.PairValues.inverseH2(Inner, level.ToArray(), u2.ToArray()).OrThrow();
}

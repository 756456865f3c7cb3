namespace VineFunctional;

/// <summary>
/// Hüsler and Reiss's scaling of three variables, whose correlations are 1 - lambda² / ln n in a block of n.
/// </summary>
/// <param name="LambdaSquared12">Between the first and second variables.</param>
/// <param name="LambdaSquared13">Between the first and third.</param>
/// <param name="LambdaSquared23">Between the second and third.</param>
public sealed record HuslerReissScaling(double LambdaSquared12, double LambdaSquared13, double LambdaSquared23)
{
    private Core.HuslerReissParameters Inner => new(LambdaSquared12, LambdaSquared13, LambdaSquared23);

    /// <summary>The number that must be positive for any block size to give a correlation matrix.</summary>
    /// <returns>h of Killiches (2017), equation 4.13.</returns>
    /// <exception cref="ArgumentException">A lambda² is not above 0 and below 1e100.</exception>
    public double Condition() => Core.HuslerReiss.condition(Inner).OrThrow();

    /// <summary>The smallest block size at which the correlations form a correlation matrix.</summary>
    /// <returns>The number of rows.</returns>
    /// <exception cref="ArgumentException">No block size of up to 1e100 does.</exception>
    public double SmallestBlock() => Core.HuslerReiss.smallestBlock(Inner).OrThrow();

    /// <summary>The correlations of the vine 1 - 2 - 3 at this block size. Infinity gives their limits.</summary>
    /// <param name="blockSize">The rows in a block: at least <see cref="SmallestBlock"/>, or infinity.</param>
    /// <returns>The two correlations of tree 1, and the partial correlation of tree 2.</returns>
    /// <exception cref="ArgumentException">The block is too small for these lambdas, or none suits them.</exception>
    public (double Rho12, double Rho23, double Rho13Given2) Correlations(double blockSize) =>
        Core.HuslerReiss.correlations(blockSize, Inner).OrThrow().ToValueTuple();

    /// <summary>
    /// The vine 1 - 2 - 3 of one-parameter families that have the taus of <see cref="Correlations"/>.
    /// </summary>
    /// <param name="blockSize">The rows in a block, at least <see cref="SmallestBlock"/>.</param>
    /// <param name="family12">The family of the first and second variables.</param>
    /// <param name="family23">The family of the second and third.</param>
    /// <param name="family13Given2">The family of the first and third, given the second.</param>
    /// <returns>
    /// The copula of a single row. A family that rotates is turned by a quarter where its tau is negative.
    /// </returns>
    /// <exception cref="ArgumentException">
    /// The block size does not suit these lambdas, or a family has several parameters or cannot reach its tau.
    /// </exception>
    public Vine ToVine(double blockSize, Family family12, Family family23, Family family13Given2) =>
        new(
            Core.HuslerReiss.scaledVine(family12.ToCore(), family23.ToCore(), family13Given2.ToCore(), blockSize, Inner)
                .OrThrow()
        );

    /// <summary>The three parameters.</summary>
    public override string ToString() => Inner.ToString();
}

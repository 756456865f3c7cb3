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

    /// <summary>b, the solution of b = n phi(b), which centres and scales a normal maximum.</summary>
    public static double NormingConstant(double blockSize) => Core.HuslerReiss.normingConstant(blockSize).OrThrow();

    /// <summary>The number that must be positive for any block size to give a correlation matrix.</summary>
    public double Condition() => Core.HuslerReiss.condition(Inner).OrThrow();

    /// <summary>The smallest block size that gives one.</summary>
    public double SmallestBlock() => Core.HuslerReiss.smallestBlock(Inner).OrThrow();

    /// <summary>The correlations of the vine 1 - 2 - 3 at this block size. Infinity gives their limits.</summary>
    public (double Rho12, double Rho23, double Rho13Given2) Correlations(double blockSize) =>
        Core.HuslerReiss.correlations(blockSize, Inner).OrThrow().ToValueTuple();

    /// <summary>The vine 1 - 2 - 3 of one-parameter families that have the taus of those correlations.</summary>
    public Vine ToVine(double blockSize, Family family12, Family family23, Family family13Given2) =>
        new(
            Core.HuslerReiss.scaledVine(family12.ToCore(), family23.ToCore(), family13Given2.ToCore(), blockSize, Inner)
                .OrThrow()
        );

    /// <summary>The three parameters.</summary>
    public override string ToString() =>
        new Core.HuslerReissParameters(LambdaSquared12, LambdaSquared13, LambdaSquared23).ToString();
}

namespace VineFunctional;

/// <summary>How to run a bootstrap test.</summary>
public sealed record TestOptions : RunOptions
{
    /// <summary>The chance of rejecting a simpler model that is true. The default is 0.05.</summary>
    public double Level { get; init; } = Core.ModelTest.defaults.Level;

    /// <summary>
    /// The replicates to start with, by default 100. Fewer than can reject at the level, 1 / level − 1, are raised to
    /// that.
    /// </summary>
    public int Replicates { get; init; } = Core.ModelTest.defaults.Replicates;

    /// <summary>
    /// While the decision is open the replicates are doubled, up to this many. The default is four times the first
    /// number.
    /// </summary>
    public int? MaxReplicates { get; init; }

    /// <summary>
    /// How to measure. The default is dKL under 10 variables and sdKL from there, or KL if two fits share no diagonal.
    /// Options that are given must name their <see cref="DistanceOptions.Measure"/>, since theirs is another default.
    /// </summary>
    public DistanceOptions? Distance { get; init; }

    /// <summary>Fixes the replicates. The default is 0.</summary>
    public long Seed { get; init; }

    /// <summary>A test's default measure, for a <see cref="Distance"/> that changes only the rest.</summary>
    /// <returns>dKL or sdKL.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/dimension/*"/>
    public static Measure MeasureFor(int dimension) => DistanceOptions.FromCore(Core.Bootstrap.measureFor(dimension));

    /// <summary>Refuses at once what a test would refuse of these options, whatever its data.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or contradicts another.</exception>
    public void Check() => Core.Bootstrap.check(ToCore()).OrThrow();

    internal Core.TestOptions ToCore() =>
        new(
            level: Level,
            replicates: Replicates,
            maxReplicates: MaxReplicates.ToOption(),
            distance: Distance is { GivenMeasure: null }
                ? throw new ArgumentException("a test's Distance must name its Measure")
                : (Distance?.ToCore()).OrNone(),
            seed: Seed
        );
}

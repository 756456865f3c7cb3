namespace VineFunctional;

/// <summary>Where the uniforms of a simulation come from.</summary>
public enum Sampler
{
    /// <summary>Independent draws.</summary>
    PseudoRandom,

    /// <summary>A scrambled Sobol sequence, which spreads more evenly. Powers of two are its best sizes.</summary>
    Sobol,
}

/// <summary>
/// How to simulate. A row depends only on the vine, the seed, the sampler and its place in the sequence.
/// </summary>
public sealed record SimulationOptions : RunOptions
{
    /// <summary>Fixes the rows. The default is 0, so two calls give the same rows unless it differs.</summary>
    public long Seed { get; init; }

    /// <summary>Where the uniforms come from. The default is pseudo-random.</summary>
    public Sampler Sampler { get; init; }

    /// <summary>
    /// How many rows of the seed's sequence to skip, so that a long simulation can be made in pieces.
    /// </summary>
    public int FirstRow { get; init; }

    internal Core.SimulationOptions ToCore() => new(Seed, Sampler.ToCase<Core.Sampler>(), FirstRow);
}

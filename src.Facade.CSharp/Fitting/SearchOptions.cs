namespace VineFunctional;

/// <summary>How a search or an ensemble is made.</summary>
public sealed record SearchOptions : RunOptions
{
    /// <summary>How many structures to try, each of which is fitted once a fold at most. The default is 32.</summary>
    public int Effort { get; init; } = Core.HeldOutFit.defaults.Effort;

    /// <summary>The families that pairs may have. The default is all, the nonparametric one too.</summary>
    public IReadOnlyList<Family> Families
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = Core.HeldOutFit.defaults.Families.Select(VineFunctional.Families.FromCore).ToReadOnly();

    /// <summary>If set, the most trees to fit.</summary>
    public int? Truncation { get; init; }

    /// <summary>Whether the rows follow time, so that each fold is a block of consecutive rows.</summary>
    public bool InTimeOrder { get; init; }

    /// <summary>Fixes the folds and the random structures. The default is 0.</summary>
    public long Seed { get; init; } = Core.HeldOutFit.defaults.Seed;

    internal Core.SearchOptions ToCore() => new(Effort, Families.ToCore(), Truncation.ToOption(), InTimeOrder, Seed);
}

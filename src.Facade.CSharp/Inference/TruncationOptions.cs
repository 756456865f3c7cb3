namespace VineFunctional;

/// <summary>How a truncation level is chosen (Killiches 2017, section 3.6.1).</summary>
public enum TruncationRule
{
    /// <summary>Algorithm 2: add trees until the next one makes no significant distance.</summary>
    Sequential,

    /// <summary>Algorithm 1: drop trees from the full vine until the distance to it is significant.</summary>
    Global,

    /// <summary>Add trees until Vuong's test does not prefer the next one (Brechmann, Czado and Aas 2012).</summary>
    Vuong,

    /// <summary>Vuong's test with Akaike's correction.</summary>
    VuongAic,

    /// <summary>Vuong's test with Schwarz's correction.</summary>
    VuongBic,
}

/// <summary>How to choose a truncation level.</summary>
public sealed record TruncationOptions : RunOptions
{
    /// <summary>The rule. The default is the sequential one.</summary>
    public TruncationRule Rule { get; init; }

    /// <summary>The test at each level. Vuong's rules take only its <see cref="TestOptions.Level"/>.</summary>
    public TestOptions Test
    {
        get;
        init => field = NotNull(value);
    } = new();

    /// <summary>Whether to go on past the decision, so that every level has a step. It changes no decision.</summary>
    public bool AllLevels { get; init; }

    internal Core.TruncationOptions ToCore() =>
        new(rule: Rule.ToCase<Core.TruncationRule>(), test: Test.ToCore(), allLevels: AllLevels);
}

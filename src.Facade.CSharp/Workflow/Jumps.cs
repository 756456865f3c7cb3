namespace VineFunctional;

/// <summary>What to do with a price's jump that looks like a split or a bad tick.</summary>
public enum Jumps
{
    /// <summary>Refuse the table, and list the jumps.</summary>
    Refuse,

    /// <summary>They are real moves.</summary>
    Real,

    /// <summary>Scale the prices before a split, leave out a bad tick, and take any other for no move.</summary>
    Adjust,
}

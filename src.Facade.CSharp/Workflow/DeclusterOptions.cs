namespace VineFunctional;

/// <summary>How to turn a series into events, each of which has every variable's largest value in it.</summary>
public sealed record DeclusterOptions
{
    /// <summary>This many rows in a row with every variable low end an event. The default is 5.</summary>
    public int QuietRows { get; init; } = Core.Declustering.defaults.QuietRows;

    /// <summary>A variable is high above its quantile at this level. The default is 0.9.</summary>
    public double EventLevel { get; init; } = Core.Declustering.defaults.EventLevel;
}

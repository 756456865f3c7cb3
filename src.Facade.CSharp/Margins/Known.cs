namespace VineFunctional;

/// <summary>What is known of one variable, in the data's units: a value, an interval, or by default nothing.</summary>
public readonly record struct Known
{
    private readonly Core.Known? _inner;

    private Known(Core.Known inner) => _inner = inner;

    /// <inheritdoc cref="Exactly"/>
    public static implicit operator Known(double value) => Exactly(value);

    /// <summary>The variable has this value.</summary>
    /// <param name="value">The value. For a category of text it is the place of its level, from 0.</param>
    /// <returns>That knowledge.</returns>
    public static Known Exactly(double value) => new(Core.Known.NewExactly(value));

    /// <summary>The variable is above one value and at most another.</summary>
    /// <param name="low">The value that it exceeds. It may be minus infinity.</param>
    /// <param name="high">The value that it does not exceed. It may be infinity.</param>
    /// <returns>That knowledge.</returns>
    public static Known Within(double low, double high) => new(Core.Known.NewWithin(low, high));

    /// <summary>The variable is above a value.</summary>
    /// <param name="low">The value that it exceeds.</param>
    /// <returns>That knowledge.</returns>
    public static Known Above(double low) => Within(low, double.PositiveInfinity);

    /// <summary>The variable is at most a value.</summary>
    /// <param name="high">The value that it does not exceed.</param>
    /// <returns>That knowledge.</returns>
    public static Known AtMost(double high) => Within(double.NegativeInfinity, high);

    /// <summary>The value or the interval.</summary>
    public override string ToString() =>
        _inner switch
        {
            Core.Known.Exactly one => Core.Display.number(one.Item),
            Core.Known.Within range => $"({Core.Display.number(range.low)}, {Core.Display.number(range.high)}]",
            _ => "unknown",
        };

    internal static Tuple<string, Core.Known>[] ToCore(IEnumerable<KeyValuePair<string, Known>> named) =>
        [.. named.Select(entry => Tuple.Create(NotNull(entry.Key), entry.Value._inner ?? Core.Known.Unknown))];
}

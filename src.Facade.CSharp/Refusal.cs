namespace VineFunctional;

/// <summary>What a refused call was wrong about.</summary>
public enum RefusalKind
{
    /// <summary>A matrix or edge list that is not a vine.</summary>
    InvalidStructure = 1,

    /// <summary>A parameter, rotation or Kendall's τ outside a family's domain.</summary>
    InvalidParameter = 2,

    /// <summary>A table or a value that cannot be used.</summary>
    InvalidData = 3,

    /// <summary>An option outside its range.</summary>
    InvalidOption = 4,

    /// <summary>Text that is not a model file or a table.</summary>
    InvalidFormat = 5,

    /// <summary>Two things that do not go together, such as vines on different variables.</summary>
    Mismatch = 6,

    /// <summary>Work that would not finish.</summary>
    TooLarge = 7,
}

/// <summary>
/// The fields of an <see cref="ArgumentException"/> or <see cref="FormatException"/> with which this library refused
/// some input.
/// </summary>
/// <param name="Kind">What was wrong.</param>
/// <param name="Column">The name of the data's column that it is about, if any.</param>
/// <param name="Row">The data's row that it is about, if any, counted from 0.</param>
/// <param name="Line">The line of the file, counted from 1, if the data came from one.</param>
public sealed record Refusal(RefusalKind Kind, string? Column, int? Row, int? Line)
{
    /// <summary>The fields of an exception, or of the one that it wraps; null if it has none.</summary>
    /// <param name="error">An exception that a call of this library threw.</param>
    /// <returns>What was refused and where, or null for an exception that is no refusal.</returns>
    public static Refusal? Of(Exception error) =>
        Core.Refusal.tryFind(NotNull(error))?.Value is { } found
            ? new((RefusalKind)found.Kind, found.Column?.Value, found.Row?.Value, found.Line?.Value)
            : null;
}

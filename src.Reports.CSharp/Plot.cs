namespace VineFunctional.Reports;

/// <summary>One interactive figure, made by <see cref="Plots"/>.</summary>
public sealed class Plot
{
    internal Plot(string title, string caption, params IEnumerable<View> views) =>
        (Title, Caption, Views) = (title, caption, [.. views]);

    /// <summary>Its heading.</summary>
    public string Title { get; }

    /// <summary>How to read it.</summary>
    public string Caption { get; }

    /// <summary>With several, a list lets the reader choose.</summary>
    internal IReadOnlyList<View> Views { get; }

    /// <summary>Writes a page with this figure alone.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => new Report(Title, "", this).Save(path);
}

/// <summary>Traces and a layout in plotly.js's schema, as objects whose properties have its names.</summary>
internal sealed record View(string Label, IEnumerable<object> Traces, object Layout)
{
    /// <summary>Whether its plotting area is as high as it is wide.</summary>
    public bool Square { get; init; }

    /// <summary>The pixels that its labels need. On a narrower screen it scrolls sideways.</summary>
    public int? LeastWidth { get; init; }

    /// <summary>What a narrow screen shows in its place.</summary>
    public View? Narrow { get; init; }
}

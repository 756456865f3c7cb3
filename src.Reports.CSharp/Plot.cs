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

    /// <summary>For a plot of data, the same with its points in place of the bins.</summary>
    internal Func<Plot>? WithPoints { get; private set; }

    /// <summary>A plot of data, from a drawing that is told whether to show the points.</summary>
    internal static Plot OfData(Func<bool, Plot> draw)
    {
        Plot binned = draw(false);
        binned.WithPoints = () => draw(true);
        return binned;
    }

    /// <summary>Writes a page with this figure alone.</summary>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <param name="points">Draws the data's points in place of bins, so that the page holds them.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path, bool points = false) => new Report(Title, "", this).Save(path, points);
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

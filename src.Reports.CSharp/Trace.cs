using System.Collections;

namespace VineFunctional.Reports;

// The parts of plotly.js's schema that many plots use, under its names. What is null is left out.

/// <summary>Points, lines, bars or a heat map.</summary>
internal sealed record Trace(
    string? Mode,
    IEnumerable X,
    IEnumerable Y,
    string? Name = null,
    Stroke? Line = null,
    Marker? Marker = null,
    IEnumerable<string>? Text = null,
    IEnumerable<string>? Hovertext = null,
    string? Hoverinfo = null,
    string? Fill = null,
    string? Fillcolor = null,
    bool? Showlegend = null,
    string? Type = null,
    double? Opacity = null,
    int?[][]? Z = null,
    object[][]? Colorscale = null,
    bool? Showscale = null,
    string? Xaxis = null,
    string? Yaxis = null
)
{
    public static Trace Curve(
        string name,
        IEnumerable<double> x,
        IEnumerable<double> y,
        string color,
        string dash = "solid"
    ) => new("lines", x, y, name, new(color, Dash: dash));

    public static Trace Bars(IEnumerable x, IEnumerable y, string color = Blue, string? name = null) =>
        new(null, x, y, name, Marker: new(color), Type: "bar");

    /// <summary>Lines through each list of points, with a break between the lists.</summary>
    public static Trace Paths(IEnumerable<(double X, double Y)[]> paths) =>
        new(
            "lines",
            paths.SelectMany(path => path.Select(at => (double?)at.X).Append(null)),
            paths.SelectMany(path => path.Select(at => (double?)at.Y).Append(null)),
            Hoverinfo: "skip"
        );

    /// <summary>The band between two paths, of 95% intervals.</summary>
    public static Trace Between(
        IEnumerable<(double X, double Y)> lower,
        IEnumerable<(double X, double Y)> upper,
        string name = "95% interval"
    )
    {
        (double X, double Y)[] outline = [.. lower.Concat(upper.Reverse()).Where(at => double.IsFinite(at.X + at.Y))];
        return new(
            "none",
            outline.Select(at => at.X),
            outline.Select(at => at.Y),
            name,
            Hoverinfo: "skip",
            Fill: "toself",
            Fillcolor: Band
        );
    }

    /// <summary>A line for each level, with a band between each two.</summary>
    public static IEnumerable<Trace> Bands(IReadOnlyList<double> levels, Func<int, Trace> line) =>
        levels
            .Index()
            .OrderBy(level => level.Item)
            .Select(
                (level, place) =>
                    line(level.Index) with
                    {
                        Name = Percent(level.Item),
                        Fill = place == 0 ? "none" : "tonexty",
                        Fillcolor = Band,
                    }
            );
}

internal sealed record Stroke(string Color, double? Width = null, string? Dash = null);

/// <summary>Its colour is one for all points, or one for each.</summary>
internal sealed record Marker(object? Color, int? Size = null, IEnumerable<string>? Symbol = null, int? Opacity = null);

internal sealed record Axis(
    object? Title = null,
    IEnumerable<double>? Range = null,
    string? Type = null,
    object? Dtick = null,
    bool? Zeroline = null,
    bool? Visible = null,
    string? Exponentformat = null,
    int? Tick0 = null
);

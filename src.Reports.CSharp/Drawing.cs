using System.Globalization;
using MathNet.Numerics.Distributions;

namespace VineFunctional.Reports;

/// <summary>What the plots share.</summary>
internal static class Drawing
{
    public const string Blue = "#2166ac";
    public const string Red = "#c0392b";
    public const string Grey = "#8795a5";
    public const string Band = "rgba(33,102,172,0.15)";

    public static string Short(double value, int digits = 3) =>
        value.ToString($"G{digits}", CultureInfo.InvariantCulture);

    // Adding 0 turns the −0 of a rounded value into 0.
    public static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public static string Percent(double level) => $"{Short(100 * level, 10)}%";

    /// <summary>Up to so many evenly spaced places among a count, with the first and the last.</summary>
    public static int[] Spread(int count, int most) =>
        count <= most
            ? [.. Enumerable.Range(0, count)]
            : [.. Steps(0, count - 1, most).Select(place => (int)Math.Round(place))];

    /// <summary>plotly.js reads some HTML tags and entities in its labels.</summary>
    public static string Plain(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal).Replace("<", "&lt;", StringComparison.Ordinal);

    public static object Titled(string text) => new { text = Plain(text) };

    public static object Axes(string x, string y, bool legend = false) =>
        Axes(new Axis(Titled(x)), new(Titled(y)), legend);

    public static object Axes(Axis xaxis, Axis yaxis, bool showlegend = false) =>
        new
        {
            xaxis,
            yaxis,
            showlegend,
        };

    public static double[] Steps(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(step => from + ((to - from) * step / (count - 1)))];

    public static string NameOf(Vine vine, Edge edge, string between = ", ") =>
        vine.Names[edge.First]
        + between
        + vine.Names[edge.Second]
        + edge.Given.Count switch
        {
            0 => "",
            <= 3 => " given " + string.Join(", ", edge.Given.Select(variable => vine.Names[variable])),
            _ => $" given {edge.Given.Count} others",
        };

    public static string Describe(PairCopula pair) =>
        $"{pair.Family.Name()}{(pair.Rotation == Rotation.None ? "" : $" {(int)pair.Rotation}")}, τ "
        + Fixed(pair.Tau, 2);

    /// <summary>The dependent pairs, by tree and then by strength.</summary>
    public static VineEdge[] Strongest(Vine vine) =>
        [.. vine.DependentEdges.OrderBy(edge => edge.Edge.Tree).ThenByDescending(edge => Math.Abs(edge.Copula.Tau))];

    /// <summary>The column of a model's variable: by name if both have names, and otherwise by position.</summary>
    private static int ColumnOf(Mixture model, CopulaData data, int variable) =>
        model.HasNames && data.HasNames ? NameMatch.PlaceOf(model.Names[variable], data.Names)
        : data.Dimension == model.Dimension ? variable
        : throw new ArgumentException($"the data has {data.Dimension} variables and the vine {model.Dimension}");

    /// <summary>Two variables' normal scores as points, or counted in cells.</summary>
    public static Trace Cloud(double[] x, double[] y, bool points, Marker marker) =>
        points ? new("markers", x, y, Marker: marker) : Bins.Counts(x.Zip(y), Bins.OfScores);

    /// <summary>The middle of each row's stretch of the copula scale, for a vine's variable.</summary>
    public static double[] Middles(Vine vine, CopulaData data, int variable)
    {
        int column = ColumnOf(vine, data, variable);
        return [.. data.Column(column).Zip(data.LeftLimits(column), (top, bottom) => (top + bottom) / 2)];
    }

    /// <summary>The normal scores of a vine's variable in up to so many evenly spaced rows. A gap is NaN.</summary>
    public static double[] Scores(Vine vine, CopulaData data, int variable, int most)
    {
        double[] middles = Middles(vine, data, variable);
        int count = Math.Min(most, data.Rows);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(step => (int)((long)step * data.Rows / count))
                .Select(row => middles[row])
                .Select(u => u is > 0 and < 1 ? Math.Round(Normal.InvCDF(0, 1, u), 3) : double.NaN),
        ];
    }
}

namespace VineFunctional.Reports;

/// <summary>Square plots of observed against fitted values, over the line on which they would agree.</summary>
internal static class Agreement
{
    public const string Binned = " Both quantiles are rounded to the middles of bins.";

    /// <summary>Observed quantiles are values of the data, and so are those of an empirical margin.</summary>
    public static View OfQuantiles(
        string label,
        (string X, string Y) titles,
        (double Fitted, double Seen)[] all,
        bool points
    )
    {
        Bins bins = Bins.Over(all.SelectMany(point => new[] { point.Fitted, point.Seen }), 60);
        return Of(
            label,
            titles,
            points ? all : [.. all.Select(at => (bins.Middle(at.Fitted), bins.Middle(at.Seen))).Distinct()]
        );
    }

    public static View Of(
        string label,
        (string X, string Y) titles,
        (double Fitted, double Seen)[] points,
        IEnumerable<string>? names = null,
        IEnumerable<string>? colors = null
    )
    {
        double[] all = [.. points.SelectMany(point => new[] { point.Fitted, point.Seen }).Where(double.IsFinite)];
        (double low, double high) = (all.DefaultIfEmpty().Min(), all.DefaultIfEmpty().Max());
        double margin = Math.Max(0.06 * (high - low), points.Length < 4 || high == low ? 0.05 : 0);
        double[] range = [low - margin, high + margin];
        Axis Along(string title) => new(Titled(title), range, Zeroline: false);
        Trace line = new("lines", range, range, Line: new(Grey, 1), Hoverinfo: "skip");
        Marker marker = new((object?)colors ?? Blue, points.Length > 30 ? 5 : 8);
        Trace dots = new(
            "markers",
            points.Select(point => point.Fitted),
            points.Select(point => point.Seen),
            "",
            Marker: marker,
            Text: names?.Select(Plain)
        );
        return new(label, [line, dots], Axes(Along(titles.X), Along(titles.Y))) { Square = true };
    }
}

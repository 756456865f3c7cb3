namespace VineFunctional.Reports;

/// <summary>Square plots of observed against fitted values, over the line on which they would agree.</summary>
internal static class Agreement
{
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
        object Axis(string title) =>
            new
            {
                title = new { text = Plain(title) },
                range,
                zeroline = false,
            };
        object line = new
        {
            mode = "lines",
            hoverinfo = "skip",
            x = range,
            y = range,
            line = new { color = Grey, width = 1 },
        };
        object dots = new
        {
            name = "",
            mode = "markers",
            x = points.Select(point => point.Fitted),
            y = points.Select(point => point.Seen),
            text = names?.Select(Plain),
            marker = new { color = (object?)colors ?? Blue, size = points.Length > 30 ? 5 : 8 },
        };
        return new(label, [line, dots], new { xaxis = Axis(titles.X), yaxis = Axis(titles.Y) }) { Square = true };
    }
}

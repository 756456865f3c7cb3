namespace VineFunctional.Reports;

/// <summary>Bins of one round width, whose edges are multiples of it and so are no values of the data.</summary>
internal sealed record Bins(double Width)
{
    public static Bins OfScores { get; } = new(0.5);

    /// <summary>The narrowest of which about so many cover the values.</summary>
    public static Bins Over(IEnumerable<double> values, int most)
    {
        double[] all = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double span = all.Max() > all.Min() ? all.Max() - all.Min() : Math.Max(1, Math.Abs(all[0]));
        double power = Math.Pow(10, Math.Floor(Math.Log10(span / most)));
        return new(
            power
                * (span / most / power) switch
                {
                    <= 1 => 1,
                    <= 2 => 2,
                    <= 5 => 5,
                    _ => 10,
                }
        );
    }

    /// <summary>The middle of a value's bin.</summary>
    public double Middle(double value) => MiddleOf(Math.Floor(value / Width));

    /// <summary>A heat map of how many points each cell has. Points with a gap are left out.</summary>
    public static Trace Counts(IEnumerable<(double X, double Y)> points, Bins? bins = null)
    {
        (double X, double Y)[] all = [.. points.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y))];
        (Bins across, Bins up) = (bins ?? Over(all.Select(at => at.X), 25), bins ?? Over(all.Select(at => at.Y), 25));
        var counts = all.CountBy(point => (across.Middle(point.X), up.Middle(point.Y))).ToDictionary();
        (double[] x, double[] y) = (across.Middles(all.Select(at => at.X)), up.Middles(all.Select(at => at.Y)));
        return new(null, x, y, Type: "heatmap", Hoverinfo: "x+y+z")
        {
            Z =
            [
                .. y.Select(row =>
                    x.Select(column => counts.TryGetValue((column, row), out int count) ? count : (int?)null).ToArray()
                ),
            ],
            Colorscale =
            [
                [0, "#e3e8ee"],
                [0.25, "#b4bfcc"],
                [1, "#66768a"],
            ],
            Showscale = false,
        };
    }

    private double MiddleOf(double bin) => (bin + 0.5) * Width;

    // With an empty bin at each end, so that plotly.js knows the width of a single one.
    private double[] Middles(IEnumerable<double> values)
    {
        double[] bins = [.. values.Select(value => Math.Floor(value / Width)).DefaultIfEmpty()];
        double first = bins.Min() - 1;
        return [.. Enumerable.Range(0, (int)(bins.Max() - first) + 2).Select(step => MiddleOf(first + step))];
    }
}

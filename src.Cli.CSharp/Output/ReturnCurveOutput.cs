using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

/// <summary>The joint levels of one return period.</summary>
internal static class ReturnCurveOutput
{
    public static void Report(
        Session session,
        BlockExtremes extremes,
        double period,
        bool all,
        bool units,
        TableOutput output
    )
    {
        ReturnCurve curve = session.Compute("Tracing", (progress, token) =>
            extremes.ReturnCurveAsync(period, all, new() { Threads = session.Threads }, progress, token)
        );
        double[][] values = units
            ? extremes.ValuesOf(curve.Points)
            : [.. Enumerable.Range(0, extremes.Dimension).Select(curve.Points.Column)];
        double[][] rows = TableOutput.Transposed(values);
        output.Save(extremes.Names, values);
        string likeliest = string.Join(
            ", ",
            extremes.Names.Zip(rows[curve.Likeliest], (name, x) => $"{name} {Short(x, 6)}")
        );
        string finding =
            $"Of the levels that {(all ? "all variables pass" : "some variable passes")} once in {Short(period)} "
            + $"blocks, "
            + $"the most likely are {likeliest}.";
        session.Report(
            () => Reports.Report.ForCurve(finding, extremes.Names, values, curve.Likeliest),
            () =>
                new()
                {
                    ["returnPeriod"] = period,
                    ["variables"] = extremes.Names,
                    ["curve"] = rows,
                    ["mostLikely"] = rows[curve.Likeliest],
                    ["relativeError"] = curve.Error,
                },
            text =>
            {
                text.WriteTable(
                    new string('>', values.Length) + "<",
                    rows.Select(
                            (row, place) =>
                                (string[])
                                    [.. row.Select(x => Short(x, 6)), place == curve.Likeliest ? "most likely" : ""]
                        )
                        .Prepend([.. extremes.Names, ""])
                );
                text.WriteLine();
                text.WriteFacts(
                    ("most likely", likeliest),
                    ("relative error of the period", curve.Error > 1e-4 ? Short(curve.Error, 2) : null),
                    ("seconds", Fixed(session.Seconds, 3))
                );
            }
        );
    }
}

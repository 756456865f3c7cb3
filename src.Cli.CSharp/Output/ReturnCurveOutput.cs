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
            extremes.ReturnCurveAsync(period, all, session.Running, progress, token)
        );
        double[][] values = Columns(extremes, curve.Points, units);
        double[][] rows = TableOutput.Transposed(values);
        output.Save(extremes.Names, values);
        string likeliest = string.Join(
            ", ",
            extremes.Names.Zip(rows[curve.Likeliest], (name, x) => $"{name} {Short(x, 6)}")
        );
        string finding = values is [_]
            ? $"The level that is passed once in {Short(period)} blocks is {likeliest}."
            : $"Of the levels that {(all ? "all variables pass" : "some variable passes")} once in {Short(period)} "
                + $"blocks, the most likely are {likeliest}.";
        session.Report(
            () =>
                values is [_]
                    ? new("Return level", finding)
                    : Reports.Report.ForCurve(finding, extremes.Names, values, curve.Likeliest),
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
                if (values is [_])
                {
                    text.WriteFacts(("return level", likeliest), session.Time);
                    return;
                }

                string[] Row(double[] row, int place) =>
                    [.. row.Select(x => Short(x, 6)), place == curve.Likeliest ? "most likely" : ""];
                text.WriteRows(new string('>', values.Length) + "<", [.. extremes.Names, ""], rows.Select(Row));
                text.WriteLine();
                text.WriteFacts(
                    ("most likely", likeliest),
                    ("relative error of the period", curve.Error > 1e-4 ? Short(curve.Error, 2) : null),
                    session.Time
                );
            }
        );
    }

    /// <summary>Levels of the extremes' own copula scale, as they are or in the data's units.</summary>
    public static double[][] Columns(BlockExtremes extremes, CopulaData levels, bool units) =>
        units ? extremes.ValuesOf(levels) : [.. Enumerable.Range(0, levels.Dimension).Select(levels.Column)];
}

namespace VineFunctional.Cli;

/// <summary>The joint levels of one return period.</summary>
internal static class ReturnCurveOutput
{
    public static void Report(
        Session session,
        (JointModel Model, BlockExtremes Extremes) source,
        double period,
        bool all,
        bool units,
        TableOutput output
    )
    {
        BlockExtremes extremes = source.Extremes;
        ReturnCurve curve = session.Compute("Tracing", (progress, token) =>
            extremes.ReturnCurveAsync(period, all, session.Running, progress, token)
        );
        double[][] values = Columns(extremes, curve.Points, units);
        double[][] rows = TableOutput.Transposed(values);
        output.Save(extremes.Names, values);
        var intervals = rows.Select((_, point) => curve.Intervals(point, units)).ToArray();
        var uncertainty = session.Uncertainty(intervals[curve.Likeliest] is not [], source.Model);

        // Digits count from a usual block's level, or on the copula scale from its nearer end.
        double[][] usual = Columns(extremes, CopulaData.FromUniform(values.Select(double[] (_) => [0.5])), units);
        string Show(int point, int variable) =>
            EstimateOutput.Both(
                EstimateOutput.Of(rows[point][variable], intervals[point] is [] ? null : intervals[point][variable]),
                units ? usual[variable][0] : Math.Round(rows[point][variable])
            );
        string likeliest = string.Join(
            ", ",
            extremes.Names.Select((name, place) => $"{name} {Show(curve.Likeliest, place)}")
        );
        string finding = values is [_]
            ? $"The level that is passed once in {Short(period)} blocks is {likeliest}."
            : $"Of the levels that {(all ? "all variables pass" : "some variable passes")} once in {Short(period)} "
                + $"blocks, the most likely are {likeliest}.";
        session.Report(
            () =>
                values is [_]
                    ? new("Return level", finding)
                    : Reports.Report.ForCurve(finding, extremes.Names, values, curve.Likeliest, intervals),
            () =>
                new()
                {
                    ["returnPeriod"] = period,
                    ["variables"] = extremes.Names,
                    ["curve"] = rows,
                    ["mostLikely"] = rows[curve.Likeliest],
                    ["mostLikelyIntervals"] = intervals[curve.Likeliest] is [] ? null : intervals[curve.Likeliest],
                    ["curveIntervals"] = intervals[curve.Likeliest] is []
                        ? null
                        : intervals.Select(own => own is [] ? null : own),
                    ["relativeError"] = curve.Error,
                },
            text =>
            {
                if (values is [_])
                {
                    text.WriteFacts(("return level", likeliest), uncertainty, session.Time);
                    return;
                }

                string[] Row(double[] row, int place) =>
                    [
                        .. row.Select((_, variable) => Show(place, variable)),
                        place == curve.Likeliest ? "most likely" : "",
                    ];
                text.WriteRows(new string('>', values.Length) + "<", [.. extremes.Names, ""], rows.Select(Row));
                text.WriteLine();
                text.WriteFacts(
                    ("most likely", likeliest),
                    ("numerical error", curve.Error > 1e-4 ? $"{Short(100 * curve.Error, 1)}% of the period" : null),
                    uncertainty,
                    session.Time
                );
            }
        );
    }

    /// <summary>Levels of the extremes' own copula scale, as they are or in the data's units.</summary>
    public static double[][] Columns(BlockExtremes extremes, CopulaData levels, bool units) =>
        units ? extremes.ValuesOf(levels) : [.. Enumerable.Range(0, levels.Dimension).Select(levels.Column)];
}

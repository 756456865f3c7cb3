namespace VineFunctional.Reports;

public sealed partial class Report
{
    /// <summary>A fit to repeated measurements over its data, beside the best of the others of another kind.</summary>
    /// <param name="fit">The fit to show.</param>
    /// <param name="others">Other fits to the same data, which BIC compares it with.</param>
    /// <param name="data">The measurements that were fitted.</param>
    /// <returns>The page, with the fit's warnings.</returns>
    /// <exception cref="ArgumentNullException">An argument is null.</exception>
    public static Report ForRepeated(RepeatedFit fit, IReadOnlyList<RepeatedFit> others, RepeatedData data)
    {
        IReadOnlyList<RepeatedFit> best = RepeatedFit.Best([.. NotNull(others), NotNull(fit)]);
        CopulaData scores = fit.Model.ToCopulaData(data);
        Vine vine = fit.Model.Vines[^1];

        // A low, a middling and a high subject among those with the most visits.
        string[] complete =
        [
            .. Enumerable
                .Range(0, scores.Rows)
                .GroupBy(row => Enumerable.Range(0, scores.Dimension).Count(visit => !double.IsNaN(scores[row, visit])))
                .MaxBy(group => group.Key)!
                .OrderBy(row => data.Trajectory(row).Average(visit => visit.Response))
                .Select(row => data.Subjects[row]),
        ];
        string[] subjects =
        [
            .. Enumerable.Range(0, 3).Select(place => complete[complete.Length * (1 + (4 * place)) / 10]).Distinct(),
        ];

        // That plot is about single subjects, so it has no binned form.
        Plot[] quantiles = others.Where(other => other.IsMixed != fit.IsMixed).MinBy(other => other.Bic) is { } rival
            ? [Plot.OfData(points => Plots.QuantilesByCovariate(fit, rival, data, points ? subjects : []))]
            : [];
        string shown = best is [var one] && one.Name == fit.Name ? "" : $" This page shows the model: {fit.Name}.";
        return new Report(
            "Repeated measurements",
            best is [RepeatedFit only]
                ? $"By BIC, the best model of these {fit.Subjects} subjects is: {only.Name}.{shown}"
                : $"BIC is too close to tell these models apart: {string.Join("; ", best.Select(own => own.Name))}."
                    + shown,
            [
                Plot.OfData(points => Plots.Trajectories(data, points)),
                Plots.Trees(vine),
                Plots.PairContours(vine, scores),
                Plots.ConditionalTau(vine),
                .. quantiles,
            ]
        ).WithWarnings(fit.Warnings);
    }
}

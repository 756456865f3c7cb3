namespace VineFunctional.Reports;

public static partial class Plots
{
    private const int MostTrajectories = 200;

    /// <summary>Subjects' responses over time.</summary>
    internal static Plot Trajectories(RepeatedData data, bool points)
    {
        var visits = Enumerable.Range(0, data.Subjects.Count).SelectMany(data.Trajectory);
        Trace paths = Trace.Paths(Spread(data.Subjects.Count, MostTrajectories).Select(data.Trajectory));
        Trace lines = paths with { Mode = "lines+markers", Opacity = 0.5, Line = new(Blue, 1), Marker = new(null, 3) };
        return new(
            "Trajectories",
            points ? $"A line for each of up to {MostTrajectories} subjects." : $"All visits, {Cells}.",
            new View("", [points ? lines : Bins.Counts(visits)], Axes("time", "response"))
        );
    }

    /// <summary>
    /// Two models' 5%, 50% and 95% quantiles of each subject's last visit, given the earlier ones, against each numeric
    /// covariate that does not change within subjects.
    /// </summary>
    internal static Plot QuantilesByCovariate(
        RepeatedFit fit,
        RepeatedFit other,
        RepeatedData data,
        IEnumerable<string> subjects
    )
    {
        View? ViewOf((string Name, double Low, double High) covariate, string subject)
        {
            double[] values = Steps(covariate.Low, covariate.High, 21);
            int place = data.Subjects.ToList().IndexOf(subject);
            RepeatedData copies = data.Varied(place, covariate.Name, values);
            VisitPrediction[] Last(RepeatedFit own) =>
                [
                    .. own
                        .Model.Predict(copies, new() { Targets = PredictionTargets.All })
                        .Where(visit => visit.Observed is not null)
                        .GroupBy(visit => visit.Subject, (_, visits) => visits.Last()),
                ];
            IEnumerable<Trace> Lines(RepeatedFit own, VisitPrediction[] found, string color) =>
                from level in Enumerable.Range(0, 3)
                let line = new Stroke(color, Dash: level == 1 ? "solid" : "dash")
                let y = found.Select(visit => visit.Values[level])
                select new Trace("lines", values, y, Plain(own.Name), line, Showlegend: level == 1);
            return Last(fit) is [VisitPrediction first, ..] predicted
                ? new(
                    $"Subject {subject}, visit {first.Visit}, against {covariate.Name}",
                    [.. Lines(fit, predicted, Blue), .. Lines(other, Last(other), Red)],
                    Axes(covariate.Name, "response", legend: true)
                )
                : null;
        }

        return new(
            "Predictions against a covariate",
            "The median and the 90% interval of a subject's last visit, had the covariate been different and the "
                + "earlier responses the same.",
            data.SteadyCovariates().SelectMany(_ => subjects, ViewOf).OfType<View>().Take(MostPairs)
        );
    }
}

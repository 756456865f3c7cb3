namespace VineFunctional.Cli;

internal sealed class RepeatedFitCommand : VineCommand
{
    private readonly VisitArguments _data;
    private readonly StudyArguments _study;
    private readonly Option<string[]?> _covariates;
    private readonly Option<string[]?> _categorical;
    private readonly Option<bool> _standardErrors;
    private readonly Option<string?> _out;

    public RepeatedFitCommand()
        : base(
            "fit",
            "Fit a D-vine to repeated measurements, and compare it with linear mixed models.",
            isAnalysis: true
        )
    {
        _data = new(this);
        _covariates = this.Names(
            "--covariates",
            "a,b",
            "The columns that explain the response. Those with text are categorical, and a:b is an interaction."
        );
        _categorical = this.Names("--categorical", "a,b", "Covariates whose numbers are codes of categories.");
        _study = new(this);
        _standardErrors = this.Flag(
            "--standard-errors",
            "Give each coefficient's standard error, 95% interval and p-value."
        );
        _out = this.Text("--out", "MODEL", "Save the model, with its margins, to this file.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        VisitColumns columns = _data.Columns(session);
        (RepeatedOptions options, ErrorStructure? errors) = (_study.Read(session), _study.MixedErrors(session));
        (RepeatedData data, RepeatedFit fit, RepeatedAlternatives found) = Use(session, columns, data =>
            (
                data,
                session.Compute("Fitting", (progress, token) =>
                    errors is { } own
                        ? RepeatedFit.MixedAsync(data, own, options, progress, token)
                        : RepeatedFit.DVineAsync(data, options, progress, token)
                ),
                session.Compute("Comparing", (progress, token) =>
                    RepeatedFit.AlternativesAsync(data, options, progress, token)
                )
            )
        );
        session.Warn(fit.Warnings.Concat(found.Failures));
        RepeatedFit[] others = [.. found.Fits.Where(other => other.Name != fit.Name)];
        var output = new RepeatedOutput(fit, others, own => Estimates(session, own, options), session);
        session.Save(file, fit.Model.WithNotes(columns.ToNotes()).ToJson);
        session.Report(() => Report.ForRepeated(fit, others, data), output.ToFields, output.Write);
    }

    /// <summary>Null unless they are wanted. A model that has none says why, and leaves the others theirs.</summary>
    private IReadOnlyList<CoefficientEstimate>? Estimates(Session session, RepeatedFit fit, RunOptions options)
    {
        try
        {
            return session.Get(_standardErrors)
                ? session.Compute("Standard errors", (progress, token) =>
                    fit.EstimatesAsync(0.95, options, progress, token)
                )
                : null;
        }
        catch (ArgumentException error)
        {
            session.Warn($"{fit.Name}: {error.Message}");
            return null;
        }
    }

    /// <summary>Reads a:b as an interaction, unless the table lacks a or b, and has a column of that name.</summary>
    private T Use<T>(Session session, VisitColumns columns, Func<RepeatedData, T> work)
    {
        (string[] listed, string[] categorical) = (session.Get(_covariates) ?? [], session.Get(_categorical) ?? []);
        bool wasRead = false;
        T With(string[][] effects)
        {
            string[] factors = [.. effects.SelectMany(names => names).Distinct()];
            return _data.Use(
                session,
                columns,
                [.. factors.Union(categorical).Select(name => (name, categorical.Contains(name) ? true : (bool?)null))],
                [.. effects, .. categorical.Except(factors).Select(name => new[] { name })],
                data =>
                {
                    wasRead = true;
                    return work(data);
                }
            );
        }

        try
        {
            return With([.. listed.Distinct().Select(name => name.Split(':', StringSplitOptions.TrimEntries))]);
        }
        catch (Exception first)
            when (first is FormatException or ArgumentException && !wasRead && listed.Any(name => name.Contains(':')))
        {
            try
            {
                return With([.. listed.Distinct().Select(name => new[] { name })]);
            }
            catch (Exception second) when (second is FormatException or ArgumentException && !wasRead)
            {
                throw first;
            }
        }
    }
}

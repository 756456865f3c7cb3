namespace VineFunctional.Cli;

internal sealed class RepeatedFitCommand(Command command)
    : VineCommand(command, "Fit a D-vine to repeated measurements, and compare it with linear mixed models.")
{
    private readonly VisitArguments _data = new(command);
    private readonly Option<string[]?> _covariates = command.Names(
        "--covariates",
        "a,b",
        "The columns that explain the response. Those with text are categorical, and a:b is an interaction."
    );
    private readonly Option<string[]?> _categorical = command.Names(
        "--categorical",
        "a,b",
        "Covariates whose numbers are codes of categories."
    );
    private readonly StudyArguments _study = new(command);
    private readonly Option<bool> _standardErrors = command.Flag(
        "--standard-errors",
        "Give each coefficient's standard error, 95% interval and p-value."
    );
    private readonly Option<string?> _out = command.Text(
        "--out",
        "MODEL",
        "Save the model, with its margins, to this file."
    );

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        VisitColumns columns = _data.Columns(session);
        (RepeatedOptions options, ErrorStructure? errors) = (_study.Read(session), _study.MixedErrors(session));
        (Table table, RepeatedData data) = Read(session, columns);
        RepeatedFit fit = session.Compute("Fitting", table, (progress, token) =>
            errors is { } own
                ? RepeatedFit.MixedAsync(data, own, options, progress, token)
                : RepeatedFit.DVineAsync(data, options, progress, token)
        );
        RepeatedAlternatives found = session.Compute("Comparing", table, (progress, token) =>
            RepeatedFit.AlternativesAsync(data, options, progress, token)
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
    private (Table, RepeatedData) Read(Session session, VisitColumns columns)
    {
        (string[] listed, string[] categorical) = (session.Get(_covariates) ?? [], session.Get(_categorical) ?? []);
        (Table, RepeatedData) With(string[][] effects)
        {
            string[] factors = [.. effects.SelectMany(names => names).Distinct()];
            return _data.Read(
                session,
                columns,
                [.. factors.Union(categorical).Select(name => (name, categorical.Contains(name) ? true : (bool?)null))],
                [.. effects, .. categorical.Except(factors).Select(name => new[] { name })]
            );
        }

        try
        {
            return With([.. listed.Distinct().Select(name => name.Split(':', StringSplitOptions.TrimEntries))]);
        }
        catch (Exception first)
            when (first is FormatException or ArgumentException && listed.Any(name => name.Contains(':')))
        {
            try
            {
                return With([.. listed.Distinct().Select(name => new[] { name })]);
            }
            catch (Exception second) when (second is FormatException or ArgumentException)
            {
                throw first;
            }
        }
    }
}

using System.CommandLine;
using VineFunctional.Reports;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class RepeatedFitCommand : VineCommand
{
    private static readonly (string Word, ResponseMargins Margins)[] s_margins =
    [
        ("ar1", ResponseMargins.FromMixed(ErrorStructure.Autoregressive)),
        ("independent", ResponseMargins.FromMixed(ErrorStructure.Independent)),
        ("compound", ResponseMargins.FromMixed(ErrorStructure.CompoundSymmetry)),
        ("exponential", ResponseMargins.FromMixed(ErrorStructure.Exponential)),
        ("general", ResponseMargins.FromMixed(ErrorStructure.General)),
        ("normal", ResponseMargins.Normal),
        ("by-visit", ResponseMargins.NormalByVisit),
        ("gamma", ResponseMargins.Gamma),
    ];

    private readonly VisitArguments _data;
    private readonly PairArguments _pairs;
    private readonly Option<string[]?> _covariates;
    private readonly Option<string[]?> _categorical;
    private readonly Option<int?> _visits;
    private readonly Option<VisitRule?> _rule;
    private readonly Option<int?> _margins;
    private readonly Option<char?> _model;
    private readonly Option<bool> _joint;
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
            "The columns that explain the response. Those with text are categorical."
        );
        _categorical = this.Names("--categorical", "a,b", "Covariates whose numbers are codes of categories.");
        _visits = this.Integer(
            "--visits",
            "N",
            "Model the first N visits. Default: all that ten subjects reached.",
            least: 2
        );
        _rule = this.Choice(
            "--visit-by",
            "Whether a visit is a subject's jth row or the jth of the shared times. Default: time, if there are few.",
            ("order", VisitRule.ByOrder),
            ("time", VisitRule.ByTime)
        );
        _margins = this.Choice(
            "--margins",
            "A mixed model's margins, by its errors (default: ar1); a normal regression, shared or by visit; or a "
                + "gamma regression.",
            [.. s_margins.Select((choice, index) => (choice.Word, index))]
        );
        _model = this.Choice(
            "--model",
            "b, the default, is one vine for all; a is one for each number of visits.",
            ("a", 'a'),
            ("b", 'b')
        );
        _joint = this.Flag("--joint", "Go on to the copula's joint maximum likelihood.");
        _pairs = new(this, families: "parametric without tawn", criterion: "bic", independenceTest: "0.05");
        _out = this.Text("--out", "MODEL", "Save the model, with its margins, to this file.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        VisitColumns columns = _data.Columns(session);
        string[] categorical = session.Get(_categorical) ?? [];
        (string, bool?)[] covariates =
        [
            .. (session.Get(_covariates) ?? [])
                .Union(categorical)
                .Select(name => (name, categorical.Contains(name) ? true : (bool?)null)),
        ];
        var options = new RepeatedOptions
        {
            Threads = session.Threads,
            Visits = session.Get(_visits),
            VisitRule = session.Get(_rule) ?? VisitRule.Automatic,
            Margins = s_margins[session.Get(_margins) ?? 0].Margins,
            VinePerLength = session.Get(_model) == 'a',
            Joint = session.Get(_joint),
            Pairs = _pairs.Read(session, new RepeatedOptions().Pairs),
        };
        (RepeatedFit fit, RepeatedAlternatives others) = _data.Use(session, columns, covariates, data =>
            (
                session.Compute("Fitting", (progress, token) => RepeatedFit.DVineAsync(data, options, progress, token)),
                session.Compute("Comparing", (progress, token) =>
                    RepeatedFit.AlternativesAsync(data, options, progress, token)
                )
            )
        );
        foreach (string warning in fit.Warnings.Concat(others.Failures))
        {
            session.Warn(warning);
        }

        file?.Writer.Write(fit.Model.WithNotes(columns.ToNotes()).ToJson());
        file?.Commit(session.Cancellation);
        session.Report(
            () =>
                new(
                    "Repeated measurements",
                    $"By BIC, the best model of these {fit.Subjects} subjects is: "
                        + $"{others.Fits.Append(fit).MinBy(own => own.Bic)!.Name}.",
                    Report.ForVine(fit.Model.Vines[^1]).Figures
                ),
            () => ToFields(fit, others),
            text => Write(text, fit, others, session)
        );
    }

    private static Fields Criteria(RepeatedFit fit) =>
        new()
        {
            ["model"] = fit.Name,
            ["logLikelihood"] = fit.LogLikelihood,
            ["parameters"] = fit.ParameterCount,
            ["aic"] = fit.Aic,
            ["bic"] = fit.Bic,
            ["coefficients"] = fit.Model.Coefficients.Select(own => new Fields
            {
                ["visit"] = own.Visit,
                ["name"] = own.Name,
                ["value"] = own.Value,
            }),
            ["variances"] = fit.Variances is var (intercept, error, correlation)
                ? new Fields
                {
                    ["intercept"] = intercept,
                    ["error"] = error,
                    ["correlation"] = correlation,
                }
                : null,
        };

    private static Fields ToFields(RepeatedFit fit, RepeatedAlternatives others)
    {
        Fields fields = Criteria(fit);
        fields["subjects"] = fit.Subjects;
        fields["rows"] = fit.Rows;
        fields["visits"] = fit.Model.Visits;
        fields["schedule"] = fit.Model.Schedule;
        fields["edges"] = fit
            .Model.Vines.Zip(fit.PairRows)
            .SelectMany(own =>
                EdgeOutput
                    .ToFields(own.First, own.Second)
                    .Select(edge =>
                    {
                        edge["visits"] = own.First.Dimension;
                        return edge;
                    })
            );
        fields["alternatives"] = others.Fits.Select(Criteria);
        return fields;
    }

    private static void Write(TextWriter text, RepeatedFit fit, RepeatedAlternatives others, Session session)
    {
        foreach (Vine vine in fit.Model.Vines)
        {
            if (fit.Model.Vines.Count > 1)
            {
                text.WriteLine($"Subjects with {vine.Dimension} visits");
            }

            text.WriteEdges(vine);
        }

        text.WriteTable(
            "<>",
            fit.Model.Coefficients.Select(own =>
                    new[] { own.Visit is { } visit ? $"{own.Name}, visit {visit}" : own.Name, Short(own.Value, 5) }
                )
                .Prepend(["margins", "value"])
        );
        text.WriteLine();
        RepeatedFit[] all = [.. others.Fits, fit];
        text.WriteTable(
            "<>>>><",
            all.Select(own =>
                    new[]
                    {
                        own.Name,
                        Fixed(own.LogLikelihood, 3),
                        Short(own.ParameterCount),
                        Fixed(own.Aic, 2),
                        Fixed(own.Bic, 2),
                        own == all.MinBy(other => other.Bic) ? "best" : "",
                    }
                )
                .Prepend(["model", "log-likelihood", "parameters", "AIC", "BIC", ""])
        );
        text.WriteLine();
        text.WriteFacts(
            ("subjects", $"{fit.Subjects}"),
            ("rows", $"{fit.Rows}"),
            (
                "visits",
                $"{fit.Model.Visits}, "
                    + (
                        fit.Model.Schedule is { } times
                            ? $"at times {string.Join(", ", times.Select(time => Short(time)))}"
                            : "in each subject's order"
                    )
            ),
            ("seconds", Fixed(session.Seconds, 3))
        );
    }
}

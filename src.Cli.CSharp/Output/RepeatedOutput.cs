namespace VineFunctional.Cli;

/// <summary>A fit to repeated measurements beside its alternatives, as JSON fields or as text.</summary>
internal sealed class RepeatedOutput(
    RepeatedFit fit,
    RepeatedFit[] others,
    Func<RepeatedFit, IReadOnlyList<CoefficientEstimate>?> estimatesOf,
    Session session
)
{
    private readonly IReadOnlyList<CoefficientEstimate>? _estimates = estimatesOf(fit);
    private readonly IReadOnlyList<RepeatedFit> _best = RepeatedFit.Best([.. others, fit]);

    public Fields ToFields()
    {
        Fields fields = Criteria(fit, _estimates);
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
        fields["alternatives"] = others.Select(other => Criteria(other, estimatesOf(other))).ToArray();
        fields["best"] = _best.Select(own => own.Name);
        fields["warnings"] = session.Warnings;
        return fields;
    }

    public void Write(TextWriter text)
    {
        RepeatedModel model = fit.Model;
        foreach (Vine vine in model.Vines)
        {
            if (model.Vines.Count > 1 || model.DependenceParameters.Count > 0)
            {
                text.WriteLine(
                    model.Vines.Count > 1 ? $"Subjects with {vine.Dimension} visits" : "A subject with the median times"
                );
            }

            text.WriteEdges(vine);
        }

        string[] headings = _estimates is null ? [] : ["standard error", "95% from", "to", "p-value"];
        text.WriteRows(
            "<>" + new string('>', headings.Length),
            ["margins", "value", .. headings],
            model.Coefficients.Select(Row)
        );
        text.WriteLine();
        text.WriteRows(
            "<>>>><",
            ["model", "log-likelihood", "parameters", "AIC", "BIC", ""],
            others.Append(fit).Select(Row)
        );
        text.WriteLine();
        string times = model.Schedule is { } planned
            ? $"at times {string.Join(", ", planned.Select(time => Short(time)))}"
            : "in each subject's order";
        text.WriteFacts([
            .. model.DependenceParameters.Select(own => (own.Name, (string?)Short(own.Value))),
            ("subjects", $"{fit.Subjects}"),
            ("rows", $"{fit.Rows}"),
            ("visits", $"{model.Visits}, {times}"),
            session.Time,
        ]);
    }

    private string?[] Row(MarginCoefficient own, int index)
    {
        string name = own.Visit is { } visit ? $"{own.Name}, visit {visit}" : own.Name;
        double?[] more = _estimates?[index] is { } found
            ? [found.StandardError, found.Interval?.Lower, found.Interval?.Upper, found.PValue]
            : [];
        return [name, Short(own.Value, 5), .. more.Select(value => Short(value))];
    }

    private string[] Row(RepeatedFit own) =>
        [
            own.Name,
            Fixed(own.LogLikelihood, 3)
                + (own.LogLikelihoodError > 0 ? $" ± {Fixed(Math.Max(0.001, own.LogLikelihoodError), 3)}" : ""),
            Short(own.ParameterCount),
            Fixed(own.Aic, 2),
            Fixed(own.Bic, 2),
            !_best.Contains(own) ? ""
            : _best.Count == 1 ? "best"
            : "too close to tell",
        ];

    private static Fields Coefficient(MarginCoefficient own, CoefficientEstimate? estimate)
    {
        var fields = new Fields
        {
            ["visit"] = own.Visit,
            ["name"] = own.Name,
            ["value"] = own.Value,
        };
        if (estimate is not null)
        {
            fields["standardError"] = estimate.StandardError;
            fields["lower"] = estimate.Interval?.Lower;
            fields["upper"] = estimate.Interval?.Upper;
            fields["pValue"] = estimate.PValue;
        }

        return fields;
    }

    private static Fields Criteria(RepeatedFit fit, IReadOnlyList<CoefficientEstimate>? estimates) =>
        new()
        {
            ["model"] = fit.Name,
            ["logLikelihood"] = fit.LogLikelihood,
            ["logLikelihoodError"] = fit.LogLikelihoodError,
            ["parameters"] = fit.ParameterCount,
            ["aic"] = fit.Aic,
            ["bic"] = fit.Bic,
            ["together"] = fit.Together,
            ["coefficients"] = fit.Model.Coefficients.Select((own, index) => Coefficient(own, estimates?[index])),
            ["dependence"] = Fields.Named(fit.Model.DependenceParameters),
            ["variances"] = fit.Variances is var (intercept, error, correlation)
                ? new Fields
                {
                    ["intercept"] = intercept,
                    ["error"] = error,
                    ["correlation"] = correlation,
                }
                : null,
        };
}

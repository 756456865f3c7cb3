namespace VineFunctional.Cli;

/// <summary>The result of 'vine fit', as JSON or as text. An ensemble has members where a vine has edges.</summary>
internal sealed class FitOutput(ModelFit fit, ModelOptions options, ClusterOutput? clusters)
{
    private const int MostMargins = 20;
    private const string NotKl = "along one diagonal only, so not the KL of 'vine distance'";

    private readonly Mixture _copula = fit.Model.Copula;
    private readonly Dictionary<string, int> _places = fit
        .Data.Names.Index()
        .ToDictionary(own => own.Item, own => own.Index);
    private readonly Vine? _vine = fit.Ensemble is null ? fit.Vine : null;

    private IEnumerable<(MarginSummary Summary, string Name)>? Margins =>
        options.Scale == InputScale.Copula || fit.Filters is not null
            ? null
            : fit.Model.Margins.Zip(_copula.Names).OrderBy(own => _places[own.Second]);

    private FitSummary? Summary => _vine?.FitSummary;

    private double LogLikelihood => fit.Ensemble?.LogLikelihood ?? Summary!.LogLikelihood;

    private double SampleSize => fit.Data.Weights?.Sum() ?? fit.Data.Rows;

    private int Trees => _copula.Members.Max(member => member.Vine.Structure.TreeCount);

    /// <summary>The vine, unless it is a factor vine, whose pairs are too many to list.</summary>
    private Vine? Listed => _vine?.FactorCount > 0 ? null : _vine;

    private int? Fits => fit.Search?.Fits ?? fit.Ensemble?.Fits;

    private IEnumerable<(MixtureMember Member, string Choice)>? Members =>
        fit.Ensemble?.Mixture.Members.Zip(fit.Ensemble.Choices);

    public static IEnumerable<Fields> ToFields(IEnumerable<(string Title, double Weight)> groups) =>
        groups.Select(own => new Fields { ["title"] = own.Title, ["weight"] = own.Weight });

    /// <summary>A model's groups and its first rules, as facts.</summary>
    public static IEnumerable<(string, string?)> Findings(
        IEnumerable<(string Title, double Weight)> groups,
        IReadOnlyList<string> rules
    ) =>
        [
            .. groups.Select(own => ("group", $"{own.Title} ({Fixed(100 * own.Weight, 1)}%)")),
            ("ungrouped", groups.Any() ? $"{Fixed(100 - (100 * groups.Sum(own => own.Weight)), 1)}%" : null),
            .. rules.Take(MostMargins).Select(rule => ("rule", rule)),
            ("more rules", rules.Count > MostMargins ? $"{rules.Count - MostMargins}; --json gives them all" : null),
        ];

    public Fields ToFields(IReadOnlyList<string> warnings) =>
        new()
        {
            ["rows"] = fit.Data.Rows,
            ["variables"] = _copula.Names,
            ["logLikelihood"] = LogLikelihood,
            ["parameters"] = _copula.ParameterCount,
            ["aic"] = Summary?.Aic,
            ["bic"] = Summary?.Bic,
            ["gic"] = Summary?.Gic,
            ["mbicv"] = Summary?.Mbicv,
            ["sampleSize"] = Summary?.SampleSize ?? SampleSize,
            ["chosenThreshold"] = Summary?.ChosenThreshold,
            ["trees"] = Trees,
            ["margins"] = Margins?.Select(margin => ToFields(margin.Summary, margin.Name)),
            ["sdklToGaussian"] = fit.SdklToGaussian,
            ["series"] = fit.Filters?.Series.Select(FilterCommand.ToFields),
            ["graph"] = clusters?.ToFields(),
            ["factors"] = _vine?.FactorCount > 0 ? _vine.FactorCount : null,
            ["edges"] = Listed is null ? null : EdgeOutput.ToFields(Listed, Summary!.PairRows, fit.StandardErrors),
            ["choice"] = fit.Search?.Choice,
            ["fits"] = Fits,
            ["members"] = Members?.Select(own => new Fields
            {
                ["weight"] = own.Member.Weight,
                ["choice"] = own.Choice,
                ["trees"] = own.Member.Vine.Structure.TreeCount,
                ["parameters"] = own.Member.Vine.ParameterCount,
            }),
            ["groups"] = fit.Model.Groups.Count > 0 ? ToFields(fit.Model.Groups) : null,
            ["rules"] = fit.Model.Rules.Count > 0 ? fit.Model.Rules : null,
            ["resamples"] = fit.Model.Resamples.Count > 0 ? fit.Model.Resamples.Count : null,
            ["heldOut"] = fit.Validation is null ? null : ValidationOutput.ToFields(fit.Validation),
            ["warnings"] = warnings,
        };

    public void Write(TextWriter text, (string, string?) time, string? savedTo)
    {
        if (_vine is not null)
        {
            text.WriteEdges(_vine, fit.StandardErrors);
        }

        if (Members is { } members)
        {
            text.WriteRows(">><", ["weight", "trees", "vine"], members.Select(own => Row(own.Member, own.Choice)));
            text.WriteLine();
        }

        IEnumerable<string>? kinds = Margins?.CountBy(own => own.Summary.Kind).Select(own => $"{own.Value} {own.Key}");
        clusters?.Write(text);
        if (
            Margins is { } margins
            && _copula.Dimension <= MostMargins
            && (options.MarginKind == MarginKind.Auto || options.ColumnMargins.Count > 0)
        )
        {
            text.WriteRows(
                "<<",
                ["variable", "margin"],
                margins.Select(own => new[] { own.Name, own.Summary.Kind }),
                MostMargins
            );
            text.WriteLine();
            kinds = null;
        }

        text.WriteFacts(
            ("rows", $"{fit.Data.Rows}"),
            ("weighted rows", fit.Data.Weights is null ? null : Short(SampleSize, 6)),
            ("margins", kinds is null ? null : string.Join(", ", kinds)),
            ("threshold", Short(Summary?.ChosenThreshold)),
            ("variables", $"{_copula.Dimension}"),
            ("chosen", fit.Search?.Choice),
            ("vines", _vine is null ? $"{_copula.Members.Count}" : null),
            ("trees", Listed is null ? null : $"{Trees}"),
            ("pairs", Listed is null ? null : EdgeOutput.CountFamilies(Listed)),
            ("parameters", Short(Math.Round(_copula.ParameterCount, 1), 10)),
            ("log-likelihood", Fixed(LogLikelihood, 3)),
            ("AIC", Fixed(Summary?.Aic, 3)),
            ("BIC", Fixed(Summary?.Bic, 3)),
            ("GIC", Fixed(Summary?.Gic, 3)),
            ("mBICv", options.VineOptions.Criterion == Criterion.Mbicv ? Fixed(Summary?.Mbicv, 3) : null),
            ("fits made", Fits is { } fits ? $"{fits}" : null),
            ("resamples", fit.Model.Resamples.Count > 0 ? $"{fit.Model.Resamples.Count}" : null),
            time,
            ("saved to", savedTo),
            ("sdKL to Gaussian", fit.SdklToGaussian is { } value ? $"{Short(value)} ({NotKl})" : null)
        );
        if (fit.Model.Groups.Count + fit.Model.Rules.Count > 0)
        {
            text.WriteLine();
            text.WriteFacts([.. Findings(fit.Model.Groups, fit.Model.Rules)]);
        }

        if (fit.Validation is not null)
        {
            text.WriteValidation(fit.Validation);
        }
    }

    private static string[] Row(MixtureMember member, string choice) =>
        [Fixed(member.Weight, 3), $"{member.Vine.Structure.TreeCount}", choice];

    private static Fields ToFields(MarginSummary margin, string name) =>
        new()
        {
            ["variable"] = name,
            ["type"] = margin.Kind,
            ["parameters"] = Fields.Named(margin.Parameters),
        };
}

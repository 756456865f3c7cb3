using VineFunctional.Reports;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

/// <summary>What one method of 'vine fit' found.</summary>
internal sealed record Fitted(Mixture Copula, IReadOnlyList<string> Warnings)
{
    /// <summary>Of a single vine before any joint fit, which keeps its pairs.</summary>
    public FitSummary? Selection { get; init; }

    public SearchFit? Search { get; init; }

    public EnsembleFit? Ensemble { get; init; }

    public ClusterFit? Sparse { get; init; }

    public static Fitted Of(Vine vine, FitSummary? selection = null) =>
        new(vine, (selection ?? vine.FitSummary!).Warnings) { Selection = selection ?? vine.FitSummary };
}

/// <summary>The result of 'vine fit', as JSON or as text. An ensemble has members where a vine has edges.</summary>
internal sealed class FitOutput(Fitted fitted, CopulaData data)
{
    private readonly Vine? _vine = fitted.Ensemble is null ? fitted.Copula.Members[0].Vine : null;

    public (MarginSummary Summary, string Name)[]? Margins { get; init; }

    public FilterFit? Filters { get; init; }

    public ClusterOutput? Clusters { get; init; }

    public double?[][]? Errors { get; init; }

    public Validation? Validation { get; init; }

    public double? DistanceToGaussian { get; init; }

    private FitSummary? Summary => _vine?.FitSummary;

    private double LogLikelihood => fitted.Ensemble?.LogLikelihood ?? Summary!.LogLikelihood;

    private double SampleSize => data.Weights?.Sum() ?? data.Rows;

    private int Trees => fitted.Copula.Members.Max(member => member.Vine.Structure.TreeCount);

    private int? Fits => fitted.Search?.Fits ?? fitted.Ensemble?.Fits;

    // A joint fit keeps the selection's pairs, and with them their prior's penalty.
    private double? Mbicv => fitted.Selection?.Mbicv + (Summary?.Bic - fitted.Selection?.Bic);

    private IEnumerable<(MixtureMember Member, string Choice)>? Members =>
        fitted.Ensemble?.Mixture.Members.Zip(fitted.Ensemble.Choices);

    public Report ToPage(bool isRegression)
    {
        Report page = isRegression ? Report.ForRegression(_vine!, data)
            : fitted.Sparse is { } sparse ? Report.ForVine(sparse.Vine, data, Plots.Clusters(sparse))
            : Report.ForMixture(fitted.Copula, data);
        return Validation is null ? page : new(page.Title, $"{page.Finding} {Validation.Finding}", page.Figures);
    }

    public Fields ToFields(IReadOnlyList<string> warnings) => new()
    {
        ["rows"] = data.Rows,
        ["variables"] = fitted.Copula.Names,
        ["logLikelihood"] = LogLikelihood,
        ["parameters"] = fitted.Copula.ParameterCount,
        ["aic"] = Summary?.Aic,
        ["bic"] = Summary?.Bic,
        ["gic"] = Summary?.Gic,
        ["mbicv"] = Mbicv,
        ["sampleSize"] = Summary?.SampleSize ?? SampleSize,
        ["chosenThreshold"] = fitted.Selection?.ChosenThreshold,
        ["trees"] = Trees,
        ["margins"] = Margins?.Select(margin => ToFields(margin.Summary, margin.Name)),
        ["sdklToGaussian"] = DistanceToGaussian,
        ["series"] = Filters?.Series.Select(FilterCommand.ToFields),
        ["graph"] = Clusters?.ToFields(),
        ["edges"] = _vine is null ? null : EdgeOutput.ToFields(_vine, Summary!.PairRows, Errors),
        ["choice"] = fitted.Search?.Choice,
        ["fits"] = Fits,
        ["members"] = Members?.Select(own => new Fields
        {
            ["weight"] = own.Member.Weight,
            ["choice"] = own.Choice,
            ["trees"] = own.Member.Vine.Structure.TreeCount,
            ["parameters"] = own.Member.Vine.ParameterCount,
        }),
        ["heldOut"] = Validation is null ? null : ValidationOutput.ToFields(Validation),
        ["warnings"] = warnings,
    };

    public void Write(TextWriter text, bool showsMbicv, double seconds, string? savedTo)
    {
        if (_vine is not null)
        {
            text.WriteEdges(_vine, Errors);
        }

        if (Members is { } members)
        {
            text.WriteTable(">><", members
                .Select(own => new[] { Fixed(own.Member.Weight, 3), $"{own.Member.Vine.Structure.TreeCount}", own.Choice })
                .Prepend(["weight", "trees", "vine"]));
            text.WriteLine();
        }

        static string? Criterion(double? value) => value is { } known ? Fixed(known, 3) : null;
        IEnumerable<string>? kinds = Margins?.CountBy(own => own.Summary.Kind).Select(own => $"{own.Value} {own.Key}");
        Clusters?.Write(text);
        text.WriteFacts(
            ("rows", $"{data.Rows}"),
            ("weighted rows", data.Weights is null ? null : Short(SampleSize, 6)),
            ("margins", kinds is null ? null : string.Join(", ", kinds)),
            ("threshold", fitted.Selection?.ChosenThreshold is { } chosen ? Short(chosen) : null),
            ("variables", $"{fitted.Copula.Dimension}"),
            ("chosen", fitted.Search?.Choice),
            ("vines", _vine is null ? $"{fitted.Copula.Members.Count}" : null),
            ("trees", _vine is null ? null : $"{Trees}"),
            ("pairs", _vine is null ? null : EdgeOutput.CountFamilies(_vine)),
            ("parameters", Short(Math.Round(fitted.Copula.ParameterCount, 1), 10)),
            ("log-likelihood", Fixed(LogLikelihood, 3)),
            ("AIC", Criterion(Summary?.Aic)),
            ("BIC", Criterion(Summary?.Bic)),
            ("GIC", Criterion(Summary?.Gic)),
            ("mBICv", showsMbicv ? Criterion(Mbicv) : null),
            ("fits made", Fits is { } fits ? $"{fits}" : null),
            ("seconds", Fixed(seconds, 3)),
            ("saved to", savedTo),
            ("sdKL to Gaussian", DistanceToGaussian is { } value ? Short(value) : null));
        if (Validation is not null)
        {
            text.WriteValidation(Validation);
        }
    }

    private static Fields ToFields(MarginSummary margin, string name) => new()
    {
        ["variable"] = name,
        ["type"] = margin.Kind,
        ["parameters"] = margin.Parameters.Select(own => new Fields { ["name"] = own.Name, ["value"] = own.Value }),
    };
}

using System.CommandLine;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class RankCommand : VineCommand
{
    private readonly DataArguments _data;
    private readonly Argument<string[]> _models = new("MODEL")
    {
        Description = "Model files that were fitted to DATA.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly DistanceArguments _distance;

    public RankCommand()
        : base("rank", "Rank fitted models by their distance to independence, beside AIC and BIC.", isAnalysis: true)
    {
        _data = new(this);
        Add(_models);
        _distance = new(this);
    }

    public override void Run(Session session)
    {
        string[] paths = session.Get(_models);
        if (Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
        {
            throw new UsageException($"there is no option '{unknown}'; see 'vine rank --help'");
        }

        (Vine Vine, JointModel? Joint)[] models = [.. paths.Select(path => session.LoadWithMargins(path))];
        DistanceOptions options = _distance.Read(session);
        if (Array.FindIndex(models, model => model.Vine.Dimension != models[0].Vine.Dimension) is >= 0 and int odd)
        {
            throw new ArgumentException(
                $"{paths[odd]}: the vines have {models[0].Vine.Dimension} and {models[odd].Vine.Dimension} variables"
            );
        }

        // The model that says most about the table decides its columns and its scale.
        (Vine lead, JointModel? margins) = models.MaxBy(model =>
            (model.Joint is { FromPrices: true }, model.Vine.HasNames)
        );
        Dataset data = _data.ReadForModel(session, lead, margins);
        RankedModel Assess((Vine Vine, JointModel? Joint) model, int place)
        {
            try
            {
                CopulaData values = ReferenceEquals(model.Vine, lead)
                    ? data.Values
                    : DataArguments.Through(session, data, model.Joint ?? JointModel.FromVine(model.Vine)).Values;
                return session.Compute($"Ranking {place + 1} of {models.Length}", (progress, token) =>
                    Vine.RankAsync(values, [model.Vine], options, progress, token)
                )[0];
            }
            catch (ArgumentException error)
            {
                throw new ArgumentException($"{paths[place]}: {error.Message}", error);
            }
        }

        Dictionary<RankedModel, string> files = new(ReferenceEqualityComparer.Instance);
        RankedModel[] assessed = [.. models.Select(Assess)];
        foreach ((RankedModel model, string path) in assessed.Zip(paths))
        {
            files[model] = path;
            DistanceArguments.WarnAbout(session, model.Distance, $"{path}: ");
        }

        RankedModel[] ranked = [.. assessed.OrderByDescending(model => model.Distance.Value)];
        string measure = DistanceArguments.NameOf(options.Measure);
        int Place(RankedModel model, Func<RankedModel, double> cost) =>
            1 + ranked.Count(other => cost(other) < cost(model));
        Fields ToFields(RankedModel model) =>
            new()
            {
                ["model"] = files[model],
                ["rank"] = Place(model, other => -other.Distance.Value),
                ["distance"] = model.Distance.Value,
                ["standardError"] = model.Distance.StandardError,
                ["logLikelihood"] = model.LogLikelihood,
                ["parameters"] = model.ParameterCount,
                ["aic"] = model.Aic,
                ["aicRank"] = Place(model, other => other.Aic),
                ["bic"] = model.Bic,
                ["bicRank"] = Place(model, other => other.Bic),
            };
        string[] Row(RankedModel model) =>
            [
                files[model],
                $"{Fixed(model.Distance.Value, 4)} ({Place(model, other => -other.Distance.Value)})",
                Short(Math.Round(model.ParameterCount, 1), 10),
                Fixed(model.LogLikelihood, 1),
                $"{Fixed(model.Aic, 1)} ({Place(model, other => other.Aic)})",
                $"{Fixed(model.Bic, 1)} ({Place(model, other => other.Bic)})",
            ];
        session.Report(
            () =>
                new(
                    "Ranking of models",
                    $"{files[ranked[0]]} captures the most dependence, and {files[ranked.MinBy(model => model.Bic)!]} "
                        + $"has the best BIC."
                ),
            () => new() { ["measure"] = measure, ["models"] = ranked.Select(ToFields) },
            text =>
                text.WriteTable(
                    "<>>>>>",
                    ranked.Select(Row).Prepend(["model", measure, "parameters", "log-likelihood", "AIC", "BIC"])
                )
        );
    }
}

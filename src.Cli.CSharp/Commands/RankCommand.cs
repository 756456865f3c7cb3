namespace VineFunctional.Cli;

internal sealed class RankCommand(Command command)
    : VineCommand(command, "Rank fitted models by their distance to independence, beside AIC and BIC.")
{
    private readonly DataArguments _data = new(command, takesWeights: true);
    private readonly Argument<string[]> _models = command.Positional<string[]>(
        "MODEL",
        "Model files that were fitted to DATA.",
        ArgumentArity.OneOrMore
    );
    private readonly DistanceArguments _distance = new(command);

    public override void Run(Session session)
    {
        string[] paths = session.Get(_models);
        if (Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
        {
            throw new UsageException($"there is no option '{unknown}'; see 'vine rank --help'");
        }

        JointModel[] models = [.. paths.Select(session.LoadModel)];
        DistanceOptions options = _distance.Read(session);
        ModelRows data = _data.ReadForModel(session, CompareCommand.Leader(models));
        IReadOnlyList<RankedModel> ranked = session.Compute("Ranking", (progress, token) =>
            data.Table.RankAsync(models, options, data.Options, progress, token)
        );
        data.Tell(ranked[0].WithMargins ? [CompareCommand.WholeDensities] : [], ranked[0].Warnings);
        foreach (RankedModel model in ranked)
        {
            DistanceArguments.WarnAbout(session, model.Distance, $"{paths[model.Index]}: ");
        }

        string measure = DistanceArguments.NameOf(options.Measure);
        int Place(RankedModel model, Func<RankedModel, double> cost) =>
            1 + ranked.Count(other => cost(other) < cost(model));
        Fields ToFields(RankedModel model) =>
            new()
            {
                ["model"] = paths[model.Index],
                ["rank"] = Place(model, other => other.WithMargins ? other.Aic : -other.Distance.Value),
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
                paths[model.Index],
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
                    ranked[0].WithMargins
                        ? $"{paths[ranked[0].Index]} fits best, with its margins."
                        : $"{paths[ranked[0].Index]} captures the most dependence, and "
                            + $"{paths[ranked.MinBy(model => model.Bic)!.Index]} has the best BIC."
                ),
            () =>
                new()
                {
                    ["measure"] = measure,
                    ["withMargins"] = ranked[0].WithMargins,
                    ["models"] = ranked.Select(ToFields),
                },
            text =>
                text.WriteRows(
                    "<>>>>>",
                    ["model", measure, "parameters", "log-likelihood", "AIC", "BIC"],
                    ranked.Select(Row)
                )
        );
    }
}

using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed partial class RankCommand : VineCommand
{
    private readonly DataArguments _data;
    private readonly Argument<string[]> _models = new("MODEL") { Description = "Model files that were fitted to DATA.", Arity = ArgumentArity.OneOrMore };
    private readonly DistanceArguments _distance;

    public RankCommand()
        : base("rank", "Rank fitted models by their distance to independence, beside AIC and BIC.")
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

        Vine[] vines = [.. paths.Select(session.LoadModel)];
        DistanceOptions options = _distance.Read(session);
        Dataset data = _data.ReadForModel(session, Array.Find(vines, vine => vine.HasNames) ?? vines[0]);
        IReadOnlyList<RankedModel> ranked;
        try
        {
            ranked = session.Compute("Ranking", (progress, token) => Vine.RankAsync(data.Values, vines, options, progress, token));
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException(
                ModelNumber().Replace(error.Message, match => paths[int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) - 1]), error);
        }

        foreach (RankedModel model in ranked)
        {
            DistanceArguments.WarnAbout(session, model.Distance, $"{paths[model.Index]}: ");
        }

        string measure = DistanceArguments.NameOf(options.Measure);
        int Place(RankedModel model, Func<RankedModel, double> cost) => 1 + ranked.Count(other => cost(other) < cost(model));
        Fields ToFields(RankedModel model) => new()
        {
            ["model"] = paths[model.Index],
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
            paths[model.Index],
            $"{Fixed(model.Distance.Value, 4)} ({Place(model, other => -other.Distance.Value)})",
            Short(Math.Round(model.ParameterCount, 1), 10),
            Fixed(model.LogLikelihood, 1),
            $"{Fixed(model.Aic, 1)} ({Place(model, other => other.Aic)})",
            $"{Fixed(model.Bic, 1)} ({Place(model, other => other.Bic)})",
        ];
        session.Report(
            () => new() { ["measure"] = measure, ["models"] = ranked.Select(ToFields) },
            text => text.WriteTable("<>>>>>", ranked.Select(Row).Prepend(["model", measure, "parameters", "log-likelihood", "AIC", "BIC"])));
    }

    [GeneratedRegex(@"^model (\d+)")]
    private static partial Regex ModelNumber();
}

using System.CommandLine;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class ProbabilityCommand : VineCommand
{
    private readonly ModelArguments _model;
    private readonly Option<(string Name, string Text)[]?> _below;
    private readonly Option<(string Name, string Text)[]?> _above;
    private readonly Option<(string Name, string Text)[]?> _at;
    private readonly Option<long?> _seed;

    public ProbabilityCommand()
        : base("probability", "Give the probability that variables lie within bounds together.", isAnalysis: true)
    {
        _model = new(this);
        _below = this.Values("--below", "Variables that are at most these values.");
        _above = this.Values("--above", "Variables that are above these values.");
        _at = this.Values("--at", "Categories, counts or point masses that have exactly these values.");
        _seed = this.Seed();
    }

    public override void Run(Session session)
    {
        if (session.Get(_below) is null && session.Get(_above) is null && session.Get(_at) is null)
        {
            throw new UsageException("give some bounds with --below or --above");
        }

        JointModel model = _model.Load(session);
        (Dictionary<int, double> above, Dictionary<int, double> below) = (
            ModelArguments.Values(session, _above, model),
            ModelArguments.Values(session, _below, model)
        );
        foreach ((int variable, double value) in ModelArguments.Values(session, _at, model))
        {
            if (!above.TryAdd(variable, Math.BitDecrement(value)) || !below.TryAdd(variable, value))
            {
                throw new UsageException($"--at gives '{model.Copula.Names[variable]}' a value, so it takes no bound");
            }
        }

        double[] Filled(Dictionary<int, double> bounds, double open) =>
            [.. model.Copula.Names.Select((_, variable) => bounds.GetValueOrDefault(variable, open))];
        (double[] lower, double[] upper) = (
            Filled(above, double.NegativeInfinity),
            Filled(below, double.PositiveInfinity)
        );
        var options = new RunOptions { Threads = session.Threads };
        Approximation found = session.Compute("Integrating", (progress, token) =>
            model.ProbabilityAsync(lower, upper, session.Get(_seed) ?? 0, options, progress, token)
        );
        session.Report(
            () =>
                new(
                    "Joint probability",
                    $"The variables lie within these bounds together with probability {Short(found.Value)}."
                ),
            () => new() { ["value"] = found.Value, ["standardError"] = found.Error },
            text =>
                text.WriteFacts(
                    ("probability", Short(found.Value, 6)),
                    ("standard error", Short(found.Error, 2)),
                    ("seconds", Fixed(session.Seconds, 3))
                )
        );
    }
}

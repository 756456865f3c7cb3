using System.CommandLine;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class ProbabilityCommand : VineCommand
{
    private readonly ModelArguments _model;
    private readonly Option<(string Name, double Value)[]?> _below;
    private readonly Option<(string Name, double Value)[]?> _above;
    private readonly Option<long?> _seed;

    public ProbabilityCommand()
        : base("probability", "Give the probability that variables lie within bounds together.", isAnalysis: true)
    {
        _model = new(this);
        _below = this.Assignments("--below", "Variables that are at most these values.");
        _above = this.Assignments("--above", "Variables that are above these values.");
        _seed = this.Seed();
    }

    public override void Run(Session session)
    {
        if (session.Get(_below) is null && session.Get(_above) is null)
        {
            throw new UsageException("give some bounds with --below or --above");
        }

        JointModel model = _model.Load(session);
        double[] lower = session.ByVariable(_above, model.Copula, double.NegativeInfinity);
        double[] upper = session.ByVariable(_below, model.Copula, double.PositiveInfinity);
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

using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class TruncateCommand : VineCommand
{
    private readonly FitArguments _fit;
    private readonly Option<TruncationRule?> _rule;
    private readonly Option<bool> _allLevels;
    private readonly TestArguments _test;
    private readonly Option<string?> _out;
    private readonly RunnerArguments _runner;

    public TruncateCommand()
        : base("truncate", "Choose how many trees of a vine a table needs.", isAnalysis: true)
    {
        _fit = new(this);
        _rule = this.Choice(
            "--rule",
            "Drop trees from the full vine, add them one by one (the default), or add them by Vuong's test, plain or "
                + "corrected.",
            ("global", TruncationRule.Global),
            ("sequential", TruncationRule.Sequential),
            ("vuong", TruncationRule.Vuong),
            ("vuong-aic", TruncationRule.VuongAic),
            ("vuong-bic", TruncationRule.VuongBic)
        );
        _allLevels = this.Flag("--all-levels", "Go on past the decision, to give every level's distance and bound.");
        _test = new(this);
        _runner = new(this);
        _out = this.Text("--out", "MODEL", "Save the truncated model to this file.");
    }

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        (Dataset data, FitOptions fit) = _fit.Read(session);
        _fit.CheckEffect(session, fit);
        var options = new TruncationOptions
        {
            Threads = session.Threads,
            Rule = session.Get(_rule) ?? TruncationRule.Sequential,
            AllLevels = session.Get(_allLevels),
            Test = _test.Read(session, data.Values.Dimension),
        };
        bool bootstraps = options.Rule is TruncationRule.Global or TruncationRule.Sequential;
        if (!bootstraps && _test.AreForBootstrap(session))
        {
            session.Warn("replicates and distance options have no effect on Vuong's rule");
        }

        options = options with
        {
            Runner = bootstraps ? _runner.Open(session) : _runner.Skip(session, "Vuong's rule has no replicates"),
        };
        FitArguments.WarnAbout(session, data);
        TruncationResult result = data.Use(values =>
            session.Compute("Truncating", (progress, token) =>
                Vine.ChooseTruncationAsync(values, fit, options, progress, token)
            )
        );
        foreach (TruncationStep step in result.Steps.Where(step => step.Test is not null))
        {
            TestArguments.WarnAbout(session, options.Test, step.Test!, $"level {step.Level}: ");
        }

        file?.Writer.Write(ModelText(session, data, result.Vine));
        file?.Commit(session.Cancellation);
        session.Report(
            () => Report.ForTruncation(result),
            () => new() { ["level"] = result.Level, ["steps"] = result.Steps.Select(ToFields) },
            text =>
            {
                string measure = result.Steps is [{ Test: { } first }, ..]
                    ? DistanceArguments.NameOf(first.Measure)
                    : "gain a row";
                text.WriteTable(">>>><", result.Steps.Select(Row).Prepend(["trees", measure, "bound", "p-value", ""]));
                text.WriteLine();
                text.WriteFacts(
                    ("level", $"{result.Level}"),
                    ("seconds", Fixed(session.Seconds, 3)),
                    ("saved to", session.Get(_out))
                );
            }
        );
    }

    private static string ModelText(Session session, Dataset data, Vine vine)
    {
        var options = new MarginOptions { Threads = session.Threads, FromPrices = data.Scale == Scale.Prices };
        return data.Scale == Scale.Copula
            ? vine.ToJson()
            : JointModel.FromMargins(data.Table.FitMargins(options), vine).ToJson();
    }

    private static Fields ToFields(TruncationStep step) =>
        TestArguments.WithDetails(
            new()
            {
                ["level"] = step.Level,
                ["distance"] = step.Distance,
                ["bound"] = step.Bound,
                ["pValue"] = step.PValue,
                ["rejected"] = step.Rejected,
            },
            step.Test
        );

    private static string[] Row(TruncationStep step) =>
        [
            $"{step.Level}",
            Short(step.Distance),
            Short(step.Bound),
            step.Test is { } test
                ? TestArguments.ShowPValue(step.PValue, test.Replicates.Count)
                : Short(step.PValue, 3),
            step.Rejected ? "too few" : "enough",
        ];
}

namespace VineFunctional.Cli;

internal sealed class TruncateCommand(Command command)
    : VineCommand(command, "Choose how many trees of a vine a table needs.")
{
    private readonly TestedArguments _data = new(command);
    private readonly Option<TruncationRule?> _rule = command.Choice<TruncationRule>(
        "--rule",
        "Add trees one by one (the default), drop them from the full vine, or add them by Vuong's test, plain or "
            + "corrected."
    );
    private readonly Option<bool> _allLevels = command.Flag(
        "--all-levels",
        "Go on past the decision, to give every level's distance and bound."
    );
    private readonly TestArguments _test = new(command);
    private readonly RunnerArguments _runner = new(command);
    private readonly Option<string?> _out = command.Text("--out", "MODEL", "Save the truncated model to this file.");

    public override void Run(Session session)
    {
        OutputFile? file = session.Output(session.Get(_out));
        (Dataset data, FitOptions fit, ModelOptions? margins) = _data.Read(session);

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

        TaskRunner? runner = bootstraps
            ? _runner.Open(session)
            : _runner.Skip(session, "Vuong's rule has no replicates");

        TruncationResult result = session.Compute("Truncating", data.Table, (progress, token) =>
            Vine.ChooseTruncationAsync(data.Values, fit, options with { Runner = runner }, progress, token)
        );
        session.Tell(data.Path, result.Notes, result.Warnings);
        TestArguments.NoteRemedy(session, result.Steps.All(step => step.Test?.Decided ?? true));

        session.Save(file, () => ModelText(session, data, fit, margins, result.Vine));
        session.Report(
            () => Report.ForTruncation(result),
            () => new() { ["level"] = result.Level, ["steps"] = result.Steps.Select(ToFields) },
            text =>
            {
                string measure = result.Steps is [{ Test: { } first }, ..]
                    ? DistanceArguments.NameOf(first.Measure)
                    : "gain a row";
                text.WriteRows(">>>><", ["trees", measure, "bound", "p-value", ""], result.Steps.Select(Row));
                text.WriteLine();
                text.WriteFacts(("level", $"{result.Level}"), session.Time, ("saved to", session.Get(_out)));
            }
        );
    }

    /// <summary>The chosen trees, fitted as `vine fit` would, by default with auto margins.</summary>
    private string ModelText(Session session, Dataset data, FitOptions fit, ModelOptions? asked, Vine vine)
    {
        string[] discrete = _data.Discrete(session);
        ModelOptions margins = asked
            ?? new()
            {
                Method = FitMethod.Dissmann,
                Threads = session.Threads,
                Scale = (InputScale)data.Scale,
                NoFilter = true,
                Jumps = data.Scale == Scale.Prices ? Jumps.Real : Jumps.Refuse,
                NewestFirst = data.Scale == Scale.Prices && data.Table.RunsNewestFirst() is null ? false : null,
                MarginKind = MarginKind.Empirical,
                ColumnMargins = vine.Names.ToDictionary(
                    name => name,
                    name => NameMatch.Find(name, discrete) is null ? MarginKind.Auto : MarginKind.Discrete
                ),
                WeightColumn = data.Weights,
            };
        ModelOptions options = margins with
        {
            VineOptions = fit with
            {
                Shape = Shape.RVine,
                Structure = null,
                EdgeWeight = fit.Threshold > 0 && fit.EdgeWeight == EdgeWeight.Rho ? EdgeWeight.Rho : EdgeWeight.Tau,
            },
            StructureOf = vine,
        };
        return data.Scale == Scale.Copula ? vine.ToJson() : data.Table.Fit(options).Model.ToJson();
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
            step.Test is { } test ? TestArguments.ShowPValue(step.PValue, test.LeastPValue) : Short(step.PValue, 3),
            step.Rejected ? "too few" : "enough",
        ];
}

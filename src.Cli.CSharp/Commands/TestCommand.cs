namespace VineFunctional.Cli;

internal sealed class TestCommand(
    Command command,
    string simpler,
    string richer,
    Func<CopulaData, FitOptions, TestOptions, IProgress<double>?, CancellationToken, Task<TestResult>> run
) : VineCommand(command, $"Test {simpler} against {richer}.")
{
    private readonly TestedArguments _data = new(command);
    private readonly TestArguments _test = new(command);
    private readonly RunnerArguments _runner = new(command);
    private readonly bool _fitsBoth = command.Name == "simplifying";

    public override void Run(Session session)
    {
        (Dataset data, FitOptions fit, _) = _data.Read(session);

        session.Refuse(
            "has no effect on this test, which fits both kinds of vine",
            _fitsBoth ? [_data.Fit.NonSimplified] : []
        );
        TestOptions options = _test.Read(session, data.Values.Dimension) with { Runner = _runner.Open(session) };

        TestResult test = session.Compute("Testing", data.Table, (progress, token) =>
            run(data.Values, fit, options, progress, token)
        );
        session.Tell(data.Path, test.Notes, test.Warnings);
        TestArguments.NoteRemedy(session, test.Decided);
        string upTo = double.IsFinite(test.CriticalInterval.Upper) ? $" to {Short(test.CriticalInterval.Upper)}" : "";
        var fields = new Fields
        {
            ["distance"] = test.Distance,
            ["criticalValue"] = test.CriticalValue,
            ["pValue"] = test.PValue,
            ["rejected"] = test.Rejected,
        };
        session.Report(
            () =>
                Report.ForTest(
                    test,
                    simpler,
                    session.Compute("Bands", (progress, token) =>
                        test.TauCurvesAsync(
                            data.Values,
                            seed: options.Seed,
                            options: options,
                            progress: progress,
                            cancellationToken: token
                        )
                    )
                ),
            () => TestArguments.WithDetails(fields, test),
            text =>
                text.WriteFacts(
                    (DistanceArguments.NameOf(test.Measure), Short(test.Distance)),
                    (
                        "critical value",
                        $"{Short(test.CriticalValue)} (99% interval from {Short(test.CriticalInterval.Lower)}{upTo})"
                    ),
                    ("p-value", TestArguments.ShowPValue(test.PValue, test.LeastPValue)),
                    ("replicates", $"{test.Replicates.Count}"),
                    (
                        "decision",
                        $"{simpler} is {(test.Rejected ? "" : "not ")}rejected at {Short(100 * options.Level)}%"
                    ),
                    session.Time
                )
        );
    }
}

namespace VineFunctional.Cli;

internal sealed class TestCommand : VineCommand
{
    private readonly FitArguments _fit;
    private readonly TestArguments _test;
    private readonly string _simpler;
    private readonly Runner _run;
    private readonly RunnerArguments _runner;

    private TestCommand(string name, string simpler, string richer, Runner run)
        : base(name, $"Test {simpler} against {richer}.", isAnalysis: true)
    {
        (_simpler, _run) = (simpler, run);
        _fit = new(this);
        _test = new(this);
        _runner = new(this);
    }

    private delegate Task<TestResult> Runner(
        CopulaData data,
        FitOptions fit,
        TestOptions options,
        IProgress<double>? progress,
        CancellationToken token
    );

    public static Command Group() =>
        new("test", "Test whether a simpler model is enough, by a parametric bootstrap.")
        {
            new TestCommand("simplifying", "the simplified vine", "a non-simplified one", ModelTest.SimplifyingAsync),
            new TestCommand("gaussian", "the Gaussian copula", "a fitted vine", ModelTest.GaussianAsync),
            new TestCommand("student", "the t copula", "a fitted vine", ModelTest.StudentAsync),
            new GoodnessOfFitCommand(),
        };

    public override void Run(Session session)
    {
        (Dataset data, FitOptions fit) = _fit.Read(session);

        session.Refuse(
            "has no effect on this test, which fits both kinds of vine",
            Name == "simplifying" ? [_fit.NonSimplified] : []
        );
        TestOptions options = _test.Read(session, data.Values.Dimension) with { Runner = _runner.Open(session) };

        TestResult test = data.Use(values =>
            session.Compute("Testing", (progress, token) => _run(values, fit, options, progress, token))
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
                    _simpler,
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
                        $"{_simpler} is {(test.Rejected ? "" : "not ")}rejected at {Short(100 * options.Level)}%"
                    ),
                    session.Time
                )
        );
    }
}

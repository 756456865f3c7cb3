namespace VineFunctional.Cli;

/// <summary>The options of a bootstrap test, for every command that runs one.</summary>
internal sealed class TestArguments(Command command)
{
    public const int MostReplicates = 1_000_000;

    private readonly Option<int?> _replicates = command.Integer(
        "--replicates",
        "M",
        $"The bootstrap replicates to start with. Default: {new TestOptions().Replicates}.",
        most: MostReplicates
    );

    private readonly Option<int?> _maxReplicates = command.Integer(
        "--max-replicates",
        "M",
        "While a decision is open the replicates are doubled, up to this many. Default: four times the first number.",
        most: MostReplicates
    );

    private readonly Option<double?> _level = command.Share("--level", "A", "The significance level. Default: 0.05.");
    private readonly DistanceArguments _distance = new(command, "dkl under 10 variables, sdkl from there");

    /// <summary>The fields that every bootstrap test reports.</summary>
    public static Fields WithDetails(Fields fields, TestResult? test)
    {
        if (test is not null)
        {
            fields["measure"] = DistanceArguments.NameOf(test.Measure);
            fields["criticalInterval"] = new[] { test.CriticalInterval.Lower, test.CriticalInterval.Upper };
            fields["decided"] = test.Decided;
            fields["replicates"] = test.Replicates.Count;
            fields["failedReplicates"] = test.Failures.Count;
        }

        return fields;
    }

    /// <summary>A bootstrap's p-value, marked if its replicates can give none smaller.</summary>
    public static string ShowPValue(double pValue, double least) =>
        Short(pValue, 3) + (pValue <= least ? " (the floor)" : "");

    public static void NoteRemedy(Session session, bool isDecided)
    {
        if (!isDecided)
        {
            session.Note("--max-replicates allows more replicates");
        }
    }

    /// <summary>Whether any option was given that only a bootstrap uses.</summary>
    public bool AreForBootstrap(Session session) =>
        session.Has(_replicates, _maxReplicates) || _distance.AreGiven(session);

    public TestOptions Read(Session session, int dimension)
    {
        var defaults = new TestOptions();
        DistanceOptions distance = _distance.Read(session, TestOptions.MeasureFor(dimension));
        var options = new TestOptions
        {
            Threads = session.Threads,
            Level = session.Get(_level) ?? defaults.Level,
            Replicates = session.Get(_replicates)
                ?? Math.Min(defaults.Replicates, session.Get(_maxReplicates) ?? int.MaxValue),
            MaxReplicates = session.Get(_maxReplicates),
            Distance = _distance.AreGiven(session) ? distance : null,
            Seed = distance.Seed,
        };
        Declare.Check(options.Check);
        return options;
    }
}

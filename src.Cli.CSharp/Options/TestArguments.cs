using System.CommandLine;

namespace VineFunctional.Cli;

/// <summary>The options of a bootstrap test, for every command that runs one.</summary>
internal sealed class TestArguments(Command command)
{
    public const int MostReplicates = 1_000_000;

    private readonly Option<int?> _replicates = command.Integer(
        "--replicates",
        "M",
        "The bootstrap replicates to start with. Default: 100.",
        least: 1,
        most: MostReplicates
    );

    private readonly Option<int?> _maxReplicates = command.Integer(
        "--max-replicates",
        "M",
        "While a decision is open the replicates are doubled, up to this many. Default: four times the first number.",
        least: 1,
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

    public static void WarnAbout(Session session, TestOptions options, TestResult test, string place = "")
    {
        if (test.Failures.Count > 0)
        {
            session.Warn(
                $"{place}{test.Failures.Count} of {test.Failures.Count + test.Replicates.Count} replicates failed and "
                    + $"were left out; the first: {test.Failures[0]}"
            );
        }

        if (options.Distance is null && test.Measure == Measure.KullbackLeibler)
        {
            session.Note($"{place}some fits shared no diagonal, so every distance is kl");
        }

        if (!test.Decided)
        {
            session.Note(
                $"{place}the distance is within the critical value's interval after {test.Replicates.Count} "
                    + $"replicates; --max-replicates allows more"
            );
        }
    }

    /// <summary>Whether any option was given that only a bootstrap uses.</summary>
    public bool AreForBootstrap(Session session) =>
        (session.Get(_replicates) ?? session.Get(_maxReplicates)) is not null || _distance.AreGiven(session);

    public TestOptions Read(Session session, int dimension)
    {
        var defaults = new TestOptions();
        DistanceOptions distance = _distance.Read(session, dimension < 10 ? Measure.Diagonal : Measure.SingleDiagonal);
        (double level, int? most) = (session.Get(_level) ?? defaults.Level, session.Get(_maxReplicates));
        int replicates = session.Get(_replicates) ?? Math.Min(defaults.Replicates, most ?? int.MaxValue);
        if (most < replicates)
        {
            throw new UsageException($"--max-replicates {most} is fewer than --replicates {replicates}");
        }

        if (most is null && level * (replicates + 1.0) < 1 - 1e-9)
        {
            session.Note(
                $"{replicates} replicates could never reject at level {TextOutput.Short(level)}, so more are run"
            );
        }

        return new()
        {
            Threads = session.Threads,
            Level = level,
            Replicates = replicates,
            MaxReplicates = most,
            Distance = _distance.AreGiven(session) ? distance : null,
            Seed = distance.Seed,
        };
    }
}

using System.CommandLine;
using VineFunctional.Reports;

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

    /// <summary>A bootstrap's p-value, marked if so many replicates can give none smaller.</summary>
    public static string ShowPValue(double pValue, int replicates) =>
        TextOutput.Short(pValue, 3) + (Caveats.IsFloor(pValue, replicates) ? " (the floor)" : "");

    public static void WarnAbout(Session session, TestOptions options, TestResult test, string place = "")
    {
        foreach (string warning in Caveats.Failures(test))
        {
            session.Warn(place + warning);
        }

        if (options.Distance is null && test.Measure == Measure.KullbackLeibler)
        {
            session.Note($"{place}some fits shared no diagonal, so every distance is kl");
        }

        foreach (string note in Caveats.Undecided(test))
        {
            session.Note($"{place}{note}; --max-replicates allows more");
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

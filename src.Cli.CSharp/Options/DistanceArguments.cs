using System.CommandLine;

namespace VineFunctional.Cli;

/// <summary>The options of a distance, for every command that measures one.</summary>
internal sealed class DistanceArguments(Command command)
{
    private static readonly (string Word, Measure Value)[] s_measures =
    [
        ("mckl", Measure.MonteCarlo),
        ("akl", Measure.Approximate),
        ("dkl", Measure.Diagonal),
        ("sdkl", Measure.SingleDiagonal),
    ];

    private readonly Option<Measure?> _measure = command.Choice(
        "--measure", "Monte Carlo (the default), a full grid, its diagonals, or its heaviest diagonal.", s_measures);

    private readonly Option<int?> _grid = command.Integer("--grid", "N", "Points on each axis or diagonal of a grid. Default: 10.", least: 2);
    private readonly Option<double?> _coverage = command.Share("--coverage", "SHARE", "The share of each range that a grid spans. Default: 0.95.");
    private readonly Option<int?> _draws = command.Integer("--draws", "N", "Draws of mckl. Default: 1000000.", least: 2);
    private readonly Option<long?> _seed = command.Seed();

    public static string NameOf(Measure measure) => s_measures.First(choice => choice.Value == measure).Word;

    public DistanceOptions Read(Session session)
    {
        var defaults = new DistanceOptions();
        Measure measure = session.Get(_measure) ?? defaults.Measure;
        string? idle = measure == Measure.MonteCarlo
            ? (session.Get(_grid) is not null ? _grid.Name : session.Get(_coverage) is not null ? _coverage.Name : null)
            : (session.Get(_draws) is not null ? _draws.Name : null);
        if (idle is not null)
        {
            session.Warn($"{idle} has no effect on {NameOf(measure)}");
        }

        return new()
        {
            Threads = session.Threads,
            Measure = measure,
            GridPoints = session.Get(_grid) ?? defaults.GridPoints,
            Coverage = session.Get(_coverage) ?? defaults.Coverage,
            Draws = session.Get(_draws) ?? defaults.Draws,
            Seed = session.Get(_seed) ?? defaults.Seed,
        };
    }
}

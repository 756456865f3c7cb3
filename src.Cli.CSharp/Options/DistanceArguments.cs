namespace VineFunctional.Cli;

/// <summary>The options of a distance, for every command that measures one.</summary>
internal sealed class DistanceArguments(Command command, string defaultMeasure = "kl")
{
    private static readonly DistanceOptions s_defaults = new();

    private static readonly (string Word, Measure Value)[] s_measures =
    [
        ("kl", Measure.KullbackLeibler),
        ("mckl", Measure.MonteCarlo),
        ("akl", Measure.Approximate),
        ("dkl", Measure.Diagonal),
        ("sdkl", Measure.SingleDiagonal),
        ("quadrature", Measure.Quadrature),
    ];

    private readonly Option<Measure?> _measure = command.Choice(
        "--measure",
        $"The true distance, or Monte Carlo, a full grid, its diagonals, its heaviest diagonal, or quadrature. "
            + $"Default: {defaultMeasure}.",
        s_measures
    );

    private readonly Option<bool> _symmetric = command.Flag(
        "--symmetric",
        "Add both directions: the Jeffreys distance."
    );
    private readonly Option<int?> _grid = command.Integer(
        "--grid",
        "N",
        $"Points on each axis or diagonal of a grid. Default: {s_defaults.GridPoints}.",
        least: 2
    );
    private readonly Option<double?> _coverage = command.Share(
        "--coverage",
        "SHARE",
        $"The share of each range that a grid spans. Default: {Short(s_defaults.Coverage)}."
    );

    private readonly Option<int?> _draws = command.Integer(
        "--draws",
        "N",
        $"Draws of mckl; kl runs until it is as precise as this many plain draws. Default: {s_defaults.Draws}.",
        least: 2
    );

    private readonly Option<double?> _precision = command.Parsed<double?>(
        "--precision",
        "SE",
        "The standard error that kl runs to instead.",
        text =>
            Declare.Number(text) is > 0 and < double.PositiveInfinity and var error
                ? error
                : throw new FormatException($"expected a number above 0, not '{text}'")
    );

    private readonly Option<int?> _maxDraws = command.Integer(
        "--max-draws",
        "N",
        $"The draws at which kl stops short of its precision. Default: {s_defaults.MaxDraws}.",
        least: 16
    );
    private readonly Option<long?> _seed = command.Seed();

    public static string NameOf(Measure measure) => s_measures.First(choice => choice.Value == measure).Word;

    /// <summary>Passes on a distance's warnings, with the option that helps a finite one.</summary>
    public static void WarnAbout(Session session, Distance distance, string place = "") =>
        session.Warn(
            distance.Warnings.Select(warning =>
                place + warning + (double.IsFinite(distance.Value) ? "; --max-draws allows more" : "")
            )
        );

    /// <summary>Whether any option but the seed was given.</summary>
    public bool AreGiven(Session session) =>
        session.Has(_measure, _symmetric, _grid, _coverage, _draws, _precision, _maxDraws);

    public DistanceOptions Read(Session session, Measure? otherwise = null)
    {
        Measure measure = session.Get(_measure) ?? otherwise ?? s_defaults.Measure;
        bool isKl = measure == Measure.KullbackLeibler;
        bool isGrid = measure is Measure.Approximate or Measure.Diagonal or Measure.SingleDiagonal;
        void Check(Option option, bool applies, string detail = "")
        {
            if (!applies && session.Has(option))
            {
                session.Warn($"{option.Name} has no effect on {NameOf(measure)}{detail}");
            }
        }

        Check(_grid, isGrid);
        Check(_coverage, isGrid);
        Check(_draws, isKl || measure == Measure.MonteCarlo);
        Check(_draws, !(isKl && session.Has(_precision)), " with --precision");
        Check(_precision, isKl);
        Check(_maxDraws, isKl);
        return new()
        {
            Threads = session.Threads,
            Measure = measure,
            Symmetric = session.Get(_symmetric),
            GridPoints = session.Get(_grid) ?? s_defaults.GridPoints,
            Coverage = session.Get(_coverage) ?? s_defaults.Coverage,
            Draws = session.Get(_draws) ?? s_defaults.Draws,
            Precision = session.Get(_precision),
            MaxDraws = session.Get(_maxDraws) ?? s_defaults.MaxDraws,
            Seed = session.Get(_seed) ?? s_defaults.Seed,
        };
    }
}

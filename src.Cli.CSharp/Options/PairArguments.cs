namespace VineFunctional.Cli;

/// <summary>The options that choose each pair's copula. The texts name the defaults in the help.</summary>
internal sealed class PairArguments(
    Command command,
    string families = "parametric",
    string criterion = "aic",
    string independenceTest = "no test"
)
{
    private readonly Option<IReadOnlyList<Family>?> _families = command.Parsed<IReadOnlyList<Family>?>(
        "--families",
        "SET|LIST",
        $"parametric, classic, one-parameter, all, or a list such as gaussian,student,clayton. Default: {families}.",
        ParseFamilies
    );

    private readonly Option<Criterion?> _criterion = command.Choice(
        "--criterion",
        $"What chooses each pair's family. Default: {criterion}.",
        ("aic", Criterion.Aic),
        ("bic", Criterion.Bic),
        ("loglik", Criterion.LogLikelihood),
        ("mbicv", Criterion.Mbicv)
    );

    private readonly Option<int?> _truncate = command.Integer(
        "--truncate",
        "K",
        "Fit at most the first K trees.",
        least: 0
    );

    private readonly Option<double?> _independenceTest = command.Share(
        "--independence-test",
        "LEVEL",
        $"Leave a pair independent unless Kendall's test rejects that at this level; 1 is no test. Default: "
            + $"{independenceTest}.",
        withEnds: true
    );

    private readonly Option<bool> _noRotations = command.Flag("--no-rotations", "Do not try rotated families.");

    public Option[] Rules => [_criterion, _independenceTest, _noRotations];

    public bool HasFamilies(Session session) => session.Has(_families);

    public FitOptions Read(Session session, FitOptions defaults) =>
        (session.Get(_families) is { } given ? defaults with { Families = given } : defaults) with
        {
            Threads = session.Threads,
            Criterion = session.Get(_criterion) ?? defaults.Criterion,
            Truncation = session.Get(_truncate),
            IndependenceLevel = session.Get(_independenceTest) switch
            {
                0 => throw new UsageException("--independence-test: expected a level above 0"),
                1 => null,
                var level => level ?? defaults.IndependenceLevel,
            },
            Rotations = !session.Get(_noRotations),
        };

    public static Family[] ParseFamilies(string list) =>
        [
            .. list.Split(',', StringSplitOptions.TrimEntries)
                .SelectMany(name =>
                    name.ToUpperInvariant() switch
                    {
                        "PARAMETRIC" => Families.Parametric,
                        "CLASSIC" => Families.Classic,
                        "ONE-PARAMETER" => Families.OneParameter,
                        "ALL" => Families.All,
                        "T" => [Family.Student],
                        "INDEP" => [Family.Independence],
                        _ => [Families.Parse(name)],
                    }
                ),
        ];
}

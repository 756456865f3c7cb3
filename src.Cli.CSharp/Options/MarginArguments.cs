namespace VineFunctional.Cli;

/// <summary>The options of a fit's margins.</summary>
internal sealed class MarginArguments(Command command)
{
    private static readonly Dictionary<string, MarginKind> Kinds = Enum.GetValues<MarginKind>()
        .ToDictionary(kind => Declare.Word(kind), StringComparer.OrdinalIgnoreCase);

    private readonly Option<(string? Name, MarginKind Kind)[]?> _kinds = KindsOption(
        command,
        "Every variable's distribution, or that of those named; it is saved with the vine. auto, the default, suits "
            + "each column, and takes text too."
    );

    private readonly Option<double?> _tailShare = command.Number(
        "--tail-share",
        "P",
        "The share of the rows in each tail of a pareto margin. Default: 0.05, or up to 0.2 for 30 rows."
    );

    private readonly Option<string[]?> _discrete = DiscreteOption(command);

    private readonly Option<(string Name, (double Lower, double Upper) Range)[]?> _bounds = command.Assignments(
        "--bounds",
        "NAME=LOW:HIGH",
        "The support of a margin that is not empirical; leave out an end that is open, as in claims=0:.",
        Declare.Interval
    );

    private readonly Option<int?> _decluster = command.Integer(
        "--decluster",
        "N",
        "Fit the peaks of a series' events, each of which ends after N rows with every variable low."
    );

    private readonly Option<double?> _eventLevel = command.Share(
        "--event-level",
        "P",
        "With --decluster, a variable is high above its quantile at this level. "
            + $"Default: {Short(new DeclusterOptions().EventLevel)}."
    );

    private readonly CensoringArguments _censoring = new(command);

    public static Option<string[]?> DiscreteOption(Command command) =>
        command.Names("--discrete", "a,b", "Variables whose ties are real, such as counts.");

    public static Option<(string? Name, MarginKind Kind)[]?> KindsOption(Command command, string help) =>
        command.Parsed<(string?, MarginKind)[]?>(
            "--margins",
            "KIND,NAME=KIND,...",
            $"{help} Kinds: {string.Join(", ", Kinds.Keys)}.",
            ParseKinds,
            repeats: true
        );

    public static ModelOptions OfKinds((string? Name, MarginKind Kind)[] kinds) =>
        new()
        {
            MarginKind = kinds
                .Where(entry => entry.Name is null)
                .Select(entry => entry.Kind)
                .FirstOrDefault(new ModelOptions().MarginKind),
            ColumnMargins = kinds
                .Where(entry => entry.Name is not null)
                .ToDictionary(entry => entry.Name!, entry => entry.Kind),
        };

    private readonly Option<string?> _trend = command.Text(
        "--trend",
        "COLUMN",
        "Let the margins move with this column of years or dates. Questions are then about its last value."
    );

    public ModelOptions Read(Session session)
    {
        session.Refuse("needs --decluster", session.Has(_decluster) ? [] : [_eventLevel]);
        return OfKinds(session.Get(_kinds) ?? []) with
        {
            Decluster = session.Get(_decluster) is { } quiet
                ? new()
                {
                    QuietRows = quiet,
                    EventLevel = session.Get(_eventLevel) ?? new DeclusterOptions().EventLevel,
                }
                : null,
            Censoring = _censoring.Read(session),
            TrendColumn = session.Get(_trend),
            TailShare = session.Get(_tailShare),
            DiscreteColumns = session.Get(_discrete) ?? [],
            ColumnBounds = (session.Get(_bounds) ?? []).ToDictionary(bound => bound.Name, bound => bound.Range),
        };
    }

    private static (string?, MarginKind)[] ParseKinds(string list)
    {
        static (string? Name, MarginKind Kind) Parse(string entry)
        {
            int sign = entry.LastIndexOf('=');
            return Kinds.TryGetValue(entry[(sign + 1)..].Trim(), out MarginKind kind)
                ? (sign < 0 ? null : entry[..sign].Trim(), kind)
                : throw new FormatException(
                    $"expected one of {string.Join(", ", Kinds.Keys)}, not '{entry[(sign + 1)..]}'"
                );
        }

        (string? Name, MarginKind Kind)[] found = [.. Declare.SplitNames(list).Select(Parse)];
        return found.GroupBy(entry => entry.Name).FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw new FormatException(
                twice.Key is null ? "only one kind can go without a name" : $"'{twice.Key}' is named twice"
            )
            : found;
    }
}

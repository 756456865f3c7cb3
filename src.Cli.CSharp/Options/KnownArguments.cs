using Entries = System.CommandLine.Option<(string Name, string Text)[]?>;

namespace VineFunctional.Cli;

/// <summary>The options that give variables values or bounds.</summary>
internal sealed class KnownArguments(Command command, string given, string bounds)
{
    private readonly Entries _given = command.Values("--given", $"{given} A value may be an interval: 1:3, 1: or :3.");
    private readonly Entries _above = command.Values("--above", $"{bounds} above these values.");
    private readonly Entries _below = command.Values("--below", $"{bounds} at most these values.");

    public bool HasBounds(Session session) => session.Has(_above, _below);

    /// <summary>Says which time the answer is for, if the model has a trend and the user has named none.</summary>
    public static void TellTime(Session session, JointModel model, IEnumerable<string> named)
    {
        if (model.Time is var (column, time) && NameMatch.Find(column, [.. named]) is null)
        {
            session.Note($"this is for {column} = {Short(time, 7)}; --given {column}=VALUE asks about another time");
        }
    }

    public KeyValuePair<string, Known>[] Given(Session session, JointModel model)
    {
        KeyValuePair<string, Known>[] known = Read(session, _given, model);
        TellTime(session, model, known.Select(own => own.Key));
        return known;
    }

    public KeyValuePair<string, Known>[] Bounds(Session session, JointModel model) =>
        [.. Read(session, _above, model, Known.Above), .. Read(session, _below, model, Known.AtMost)];

    public KeyValuePair<string, Known>[] All(Session session, JointModel model) =>
        [.. Given(session, model), .. Bounds(session, model)];

    /// <summary>An option's numbers or levels, as a kind of bound. With no kind they are values or intervals.</summary>
    public static KeyValuePair<string, Known>[] Read(
        Session session,
        Entries option,
        JointModel model,
        Func<double, Known>? kind = null
    )
    {
        string flag = option.Name;
        string[] names = model.Time is var (column, _) ? [.. model.Copula.Names, column] : [.. model.Copula.Names];
        Known Parse(int variable, string text) =>
            model.Levels.ElementAtOrDefault(variable) is { } levels
                ? (kind ?? Known.Exactly)(
                    NameMatch.Find(text.Trim(), levels)
                        ?? throw new ArgumentException(
                            $"{flag}: '{text}' is none of the levels of '{model.Copula.Names[variable]}': "
                                + string.Join(", ", levels.Take(12))
                        )
                )
            : variable == model.Copula.Dimension && DateOnly.TryParseExact(text.Trim(), "O", out DateOnly day)
                ? throw new FormatException($"give the time in years, as in {names[variable]}={day.Year}.5")
            : kind is null && text.Contains(':') && Declare.Interval(text) is var (low, high) ? Known.Within(low, high)
            : (kind ?? Known.Exactly)(Declare.Number(text));

        try
        {
            return
            [
                .. (session.Get(option) ?? [])
                    .Select(entry => (Place: Declare.PlaceOf(flag, entry.Name, names), entry.Text))
                    .Select(entry => KeyValuePair.Create(names[entry.Place], Parse(entry.Place, entry.Text))),
            ];
        }
        catch (FormatException error)
        {
            throw new UsageException($"{flag}: {error.Message}");
        }
    }
}

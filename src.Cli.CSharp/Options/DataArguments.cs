using System.CommandLine;
using System.Text.RegularExpressions;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The DATA argument, and the options that say how to read it.</summary>
internal sealed partial class DataArguments(Command command)
{
    private readonly Argument<string> _path = command.Positional("DATA", "A CSV file with a header.");

    private readonly Option<string[]?> _columns = command.Parsed<string[]?>(
        "--columns", "a,b,c", "The columns to use. Default: a model's variables, or else every numeric column.", SplitNames);

    private readonly Option<Scale?> _scale = command.Choice(
        "--scale",
        "raw, the default, is ranked; copula is taken as it is; prices become log returns and are ranked.",
        ("raw", Scale.Raw),
        ("copula", Scale.Copula),
        ("prices", Scale.Prices));

    private readonly Option<bool?> _header = command.Choice(
        "--header", "Whether the first row holds names, where the file leaves it open.", ("yes", true), ("no", false));

    private readonly Option<DecimalMark?> _decimal = command.Choice(
        "--decimal", "The decimal mark, where the file leaves it open.", ("point", DecimalMark.Point), ("comma", DecimalMark.Comma));

    public Scale? GivenScale(Session session) => session.Get(_scale);

    /// <summary>Reads a table with no gaps. For a model with names, only its columns need to be usable.</summary>
    public Dataset Read(Session session, Vine? model = null, Scale defaultScale = Scale.Raw)
    {
        string path = session.Input(session.Get(_path));
        bool? header = session.Get(_header);
        var options = new TableOptions
        {
            Columns = session.Get(_columns) ?? (model is { HasNames: true } && header != false ? model.Names : null),
            Header = header,
            DecimalMark = session.Get(_decimal),
        };
        Table table = Table.Load(path, options, session.Cancellation);
        foreach (string note in table.Notes)
        {
            session.Note($"{path}: {note}");
        }

        if (table.Find(double.IsNaN) is ( > 0 and int gaps, string first))
        {
            throw new FormatException(
                $"{path}: {first} is missing{(gaps > 1 ? $", as are {gaps - 1} more cells" : "")}; remove the rows with gaps, or choose other columns with --columns");
        }

        Scale scale = GivenScale(session) ?? defaultScale;
        if (model is not null && scale == Scale.Raw && table.Rows == 1)
        {
            throw new FormatException($"{path}: one row cannot be ranked; if it is on the copula scale, give --scale copula");
        }

        return new(path, table, scale, table.ToCopulaData(scale));
    }

    /// <summary>Reads the rows that a model is applied to, and says where their scale may surprise.</summary>
    public Dataset ReadForModel(Session session, Vine model, Scale defaultScale = Scale.Raw)
    {
        Dataset data = Read(session, model, defaultScale);
        if (data.Scale == Scale.Copula && data.Table.Find(value => value is 0 or 1) is ( > 0 and int ends, string first))
        {
            session.Warn(
                $"{data.Path}: {first} is exactly 0 or 1{(ends > 1 ? $", as are {ends - 1} more cells" : "")}; such a value counts as 5e-324 from the end, and can dominate the result");
        }

        if (data.Scale == Scale.Raw && GivenScale(session) is null && data.Table.Find(value => value is < 0 or > 1).Count == 0)
        {
            session.Note($"{data.Path}: the values lie in [0, 1] and were ranked; --scale copula takes them as they are");
        }

        return data;
    }

    private static string[] SplitNames(string list)
    {
        Match match = NameList().Match(list + ",");
        return match.Success
            ? [.. match.Groups["name"].Captures.Select(name => name.Value.Replace("\"\"", "\"", StringComparison.Ordinal))]
            : throw new FormatException($"expected names between commas, not '{list}'");
    }

    // As in a CSV header, a name that holds a comma stands in quotes.
    [GeneratedRegex("""^(?>\s*(?:"(?<name>(?:[^"]|"")+)"|(?<name>[^,\s][^,]*?))\s*,)+$""")]
    private static partial Regex NameList();
}

using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The DATA argument, and the options that settle how its file is written.</summary>
internal sealed class TableArguments(Command command)
{
    private readonly Argument<string> _path = command.Positional("DATA", "A CSV file with a header.");

    // The parser gives an option of type bool no value but true or false.
    private readonly Option<int?> _headerRows = command.Choice(
        "--header", "Whether the first row holds names, where the file leaves it open.", ("yes", 1), ("no", 0));

    private readonly Option<DecimalMark?> _decimal = command.Choice(
        "--decimal", "The decimal mark, where the file leaves it open.", ("point", DecimalMark.Point), ("comma", DecimalMark.Comma));

    public string Path(Session session) => session.Get(_path);

    public bool? Header(Session session) => session.Get(_headerRows) is { } rows ? rows > 0 : null;

    /// <summary>Reads the columns that the options choose, and passes on the reader's notes.</summary>
    public Table Load(Session session, TableOptions options)
    {
        string path = session.Input(Path(session));
        Table table = Table.Load(path, options with { Header = Header(session), DecimalMark = session.Get(_decimal) }, session.Cancellation);
        foreach (string note in table.Notes)
        {
            session.Note($"{path}: {note}");
        }

        return table;
    }
}

using System.CommandLine;
using System.Text;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The DATA argument, and the options that settle how its file is written.</summary>
internal sealed class TableArguments(Command command)
{
    private const string StandardInput = "-";

    private readonly Argument<string> _path = command.Positional(
        "DATA",
        "A table: CSV or other text, an Excel workbook or Parquet; - is standard input."
    );

    // The parser gives an option of type bool no value but true or false.
    private readonly Option<int?> _headerRows = command.Choice(
        "--header",
        "Whether the first row holds names, where the file leaves it open.",
        ("yes", 1),
        ("no", 0)
    );

    private readonly Option<DecimalMark?> _decimal = command.Choice(
        "--decimal",
        "The decimal mark, where the file leaves it open.",
        ("point", DecimalMark.Point),
        ("comma", DecimalMark.Comma)
    );

    private readonly Option<char?> _separator = command.Choice(
        "--separator",
        "What separates cells, where the file leaves it open.",
        ("comma", ','),
        ("semicolon", ';'),
        ("tab", '\t'),
        ("bar", '|'),
        ("space", ' ')
    );

    private readonly Option<Encoding?> _encoding = command.Parsed<Encoding?>(
        "--encoding",
        "NAME",
        "The code page of a text file, such as windows-1251. Default: Unicode, or else windows-1252.",
        EncodingNamed
    );

    private readonly Option<int?> _skip = command.Integer(
        "--skip",
        "N",
        "The number of lines above the table, where the file leaves it open.",
        least: 0
    );
    private readonly Option<string?> _sheet = command.Text(
        "--sheet",
        "NAME",
        "A workbook's sheet. Default: the first that holds rows of numbers."
    );

    /// <summary>What messages call the table.</summary>
    public string Path(Session session) =>
        session.Get(_path) is not StandardInput and var path ? path : "standard input";

    public bool? Header(Session session) => session.Get(_headerRows) is { } rows ? rows > 0 : null;

    /// <summary>Reads the columns that the options choose, and passes on the reader's notes.</summary>
    public Table Load(Session session, TableOptions options, Func<Table, IEnumerable<string>>? notesOf = null)
    {
        string path = Path(session);
        options = options with
        {
            Header = Header(session),
            DecimalMark = session.Get(_decimal),
            Separator = session.Get(_separator),
            Encoding = session.Get(_encoding),
            SkipLines = session.Get(_skip),
            Sheet = session.Get(_sheet),
        };
        Table table =
            session.Get(_path) == StandardInput
                ? ReadStandardInput(path, options, session.Cancellation)
                : Table.Load(session.Input(path), options, session.Cancellation);
        foreach (string note in notesOf?.Invoke(table) ?? table.Notes)
        {
            Action<string> say = table.Warnings.Contains(note) ? session.Warn : session.Note;
            say($"{path}: {note}");
        }

        return table;
    }

    // On another thread, so that Ctrl+C ends the wait for a silent pipe.
    private static Table ReadStandardInput(string name, TableOptions options, CancellationToken token) =>
        Console.IsInputRedirected
            ? Task.Run(() => Table.FromStream(Console.OpenStandardInput(), name, options, token), token)
                .WaitAsync(token)
                .GetAwaiter()
                .GetResult()
            : throw new UsageException("DATA is -, but nothing is piped to standard input");

    private static Encoding EncodingNamed(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new FormatException(
                $"there is no encoding '{name}'; names are like windows-1251 or shift_jis",
                error
            );
        }
    }
}

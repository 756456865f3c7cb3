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
        "A table: CSV or other text, an Excel workbook or Parquet, also in gzip or zip; - is standard input."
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

    private readonly Option<string[]?> _exclude = command.Names("--exclude", "a,b", "Columns to leave out.");

    private readonly Option<string[]?> _missing = command.Names(
        "--missing",
        "LIST",
        "Further marks of a missing value, such as -999 or n.v."
    );

    private readonly Option<string[]?> _notMissing = command.Names(
        "--not-missing",
        "LIST",
        "Values that only look like such marks, such as 9999 or NA."
    );

    private readonly Option<int[]?> _dropLines = command.Parsed<int[]?>(
        "--drop-lines",
        "LIST",
        "Lines of the table to leave out.",
        LinesIn
    );

    private readonly Option<int[]?> _keepLines = command.Parsed<int[]?>(
        "--keep-lines",
        "LIST",
        "Lines that are data although they look like totals or lack a date.",
        LinesIn
    );

    private readonly Option<string[]?> _long = command.Names(
        "--long",
        "NAME-COLUMN,VALUE-COLUMN",
        "For a table with a row for each variable and date: make a column for each variable."
    );

    /// <summary>Says so where named columns meet a model that has no names.</summary>
    public static void TellPositions(Session session, string path, Table table, Mixture? model, string? weights = null)
    {
        const int MostNamed = 8;
        int? weighing = weights is null ? null : NameMatch.Find(weights, table.Names);
        string[] names = [.. table.Names.Where((_, place) => place != weighing)];
        if (model is { HasNames: false } && table.HasNames && names.Except(model.Names).Any())
        {
            session.Qualify(
                $"{path}: the model has no names, so its variables meet the columns by position: "
                    + string.Join(", ", names.Take(MostNamed).Select(name => $"'{name}'"))
                    + (names.Length > MostNamed ? $" and {names.Length - MostNamed} more" : "")
            );
        }
    }

    /// <summary>Says in which order a series' rows are taken.</summary>
    public static void TellOrder(Session session, string path, Table table)
    {
        if (table.RunsNewestFirst() is not { } isNewestFirst)
        {
            session.Qualify(
                $"{path}: no dates were found, so the first row is taken as the oldest; if it is the newest, the "
                    + $"result is wrong: turn the table round, or add dates such as 2024-01-31",
                isWarning: true
            );
            return;
        }

        session.Qualify(
            $"{path}: by {table.DateColumns}, the rows run "
                + (isNewestFirst ? "newest first, and were turned round" : "oldest first, and were taken as they stand")
        );
    }

    /// <summary>What messages call the table.</summary>
    public string Path(Session session) =>
        session.Get(_path) is not StandardInput and var path ? path : "standard input";

    /// <summary>Reads in pieces, but only a regular file, which can be read again if that fails.</summary>
    public bool TryLoadInPieces(Session session, TableOptions options, Action<Table> take) =>
        session.Get(_path) is not StandardInput and var path
        && new FileInfo(OutputFile.Resolve(session.Input(path))) is { Exists: true, Length: > 0 }
        && Table.TryLoadInPieces(path, take, Completed(session, options), session.Cancellation);

    public bool? Header(Session session) => session.Get(_headerRows) is { } rows ? rows > 0 : null;

    /// <summary>Reads the columns that the options choose, and passes on the reader's notes.</summary>
    public Table Load(Session session, TableOptions options, ModelOptions? fit = null, bool setsAside = true)
    {
        (string path, options) = (Path(session), Completed(session, options));
        Task<Table> reading =
            session.Get(_path) != StandardInput ? Table.LoadAsync(session.Input(path), options, session.Cancellation)
            : Console.IsInputRedirected
                ? Table.FromStreamAsync(session.StandardInput(), path, options, session.Cancellation)
            : throw new UsageException("DATA is -, but nothing is piped to standard input");
        Table table = reading.GetAwaiter().GetResult();
        IEnumerable<string> notes = fit is null ? table.Notes : table.NotesFor(fit);
        bool IsOfRows(string note) =>
            !note.StartsWith("set aside", StringComparison.Ordinal) && !table.Warnings.Contains(note);
        TellNotes(session, table, notes.Where(note => setsAside || IsOfRows(note)));
        return table;
    }

    /// <summary>Passes on the reader's notes, or else these of them.</summary>
    public void TellNotes(Session session, Table table, IEnumerable<string>? notes = null)
    {
        foreach (string note in notes ?? table.Notes)
        {
            Action<string> say = table.Warnings.Contains(note) ? session.Warn : session.Note;
            say($"{Path(session)}: {note}");
        }
    }

    /// <summary>The options, with what the command line says about how the file is written.</summary>
    private TableOptions Completed(Session session, TableOptions options) =>
        options with
        {
            Threads = session.Threads,
            Header = Header(session),
            DecimalMark = session.Get(_decimal),
            Separator = session.Get(_separator),
            Encoding = session.Get(_encoding),
            SkipLines = session.Get(_skip),
            Sheet = session.Get(_sheet),
            Exclude = session.Get(_exclude) ?? [],
            Missing = session.Get(_missing) ?? [],
            NotMissing = session.Get(_notMissing) ?? [],
            DropLines = session.Get(_dropLines) ?? [],
            KeepLines = session.Get(_keepLines) ?? [],
            LongColumns = session.Get(_long) switch
            {
                null => null,
                [var name, var value] => (name, value),
                _ => throw new UsageException("--long: expected two columns, as in --long ticker,close"),
            },
        };

    private static int[] LinesIn(string list) =>
        Array.ConvertAll(list.Split(','), text =>
            int.TryParse(text, out int line) && line > 0
                ? line
                : throw new FormatException($"expected the numbers of lines, not '{text}'")
        );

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

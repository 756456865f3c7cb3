using VineFunctional.Reports;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>
/// The rows that a command makes: to a file, as Parquet if its name says so and otherwise as CSV, or else to standard
/// output unless JSON takes it.
/// </summary>
internal sealed class TableOutput(Session session, string? path)
{
    private readonly TableWriter? _writer =
        session.Output(path) is { } file ? new(file) { Threads = session.Threads }
        : session.Json ? null
        : new(session.Terminal.Out) { Threads = session.Threads };
    private int _rows;

    public bool HasFile => path is not null;

    /// <summary>Whether <see cref="Restart"/> can take back what was written to a file.</summary>
    public bool CanRestart => !HasFile || _writer!.CanRestart;

    /// <summary>Whether the rows go to the screen, where a progress bar would garble them.</summary>
    public bool FillsScreen => !HasFile && !session.Json && session.Terminal.OutIsScreen;

    public static double[][] Transposed(IReadOnlyList<double[]> lines) =>
        [.. Enumerable.Range(0, lines[0].Length).Select(place => lines.Select(line => line[place]).ToArray())];

    public void Write(CopulaData piece) =>
        Write(piece.Names, [.. Enumerable.Range(0, piece.Dimension).Select(piece.Column)]);

    /// <summary>Adds rows. A column that has levels holds their codes.</summary>
    public void Write(
        IReadOnlyList<string> names,
        double[][] columns,
        IReadOnlyList<IReadOnlyList<string>?>? levels = null
    )
    {
        _writer?.Write(names, columns, levels, session.Cancellation);
        _rows += columns[0].Length;
    }

    public void Write(Table table, Imputation filled, bool numbersDraws)
    {
        _writer?.Write(table, filled, numbersDraws, session.Cancellation);
        _rows += filled.Rows * filled.Count;
    }

    /// <summary>Writes a whole table if a file was asked for, for a command that reports in its own way.</summary>
    public void Save(
        IReadOnlyList<string> names,
        double[][] columns,
        IReadOnlyList<IReadOnlyList<string>?>? levels = null
    )
    {
        if (HasFile)
        {
            Write(names, columns, levels);
            Commit();
        }
    }

    public void Restart()
    {
        _writer?.Restart();
        _rows = 0;
    }

    /// <summary>Puts the file in place, if there is one.</summary>
    public void Commit() => _writer?.Commit(session.Cancellation);

    /// <summary>Puts the file in place and reports.</summary>
    public void Finish(Fields? details = null, params (string, string?)[] facts) => Finish(null, details, facts);

    /// <summary>The same for a command that has a page.</summary>
    public void Finish(Func<Report>? page, Fields? details, (string, string?)[] facts)
    {
        Commit();
        if (!HasFile && session.Json)
        {
            session.Warn("the rows were not kept: with --json they need --out");
        }

        Fields fields = details ?? [];
        fields.TryAdd("rows", _rows);
        void Write(TextWriter text) =>
            text.WriteFacts([
                ("rows", $"{_rows}"),
                .. facts,
                ("seconds", TextOutput.Fixed(session.Seconds, 3)),
                ("written to", path),
            ]);
        if (page is not null && session.HasPage)
        {
            session.Report(page, () => fields, Write);
        }
        else if (HasFile || session.Json)
        {
            session.Report(() => fields, Write);
        }
    }
}

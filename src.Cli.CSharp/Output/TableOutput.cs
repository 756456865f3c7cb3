using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The rows that a command makes: to a file, or else to standard output unless JSON takes it.</summary>
internal sealed class CsvOutput(Session session, string? path)
{
    private readonly OutputFile? _file = session.Output(path);
    private int _rows;

    /// <summary>Whether the rows go to the screen, where a progress bar would garble them.</summary>
    public bool FillsScreen => _file is null && !session.Json && session.Terminal.OutIsScreen;

    private TextWriter Writer => _file?.Writer ?? (session.Json ? TextWriter.Null : session.Terminal.Out);

    /// <summary>The rows in turn, all in one array: copy a row to keep it.</summary>
    public static IEnumerable<double[]> RowsOf(double[][] columns)
    {
        double[] cells = new double[columns.Length];
        for (int row = 0; row < columns[0].Length; row++)
        {
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = columns[column][row];
            }

            yield return cells;
        }
    }

    public void Write(CopulaData piece)
    {
        if (Writer != TextWriter.Null)
        {
            CsvWriter.Write(piece, Writer, header: _rows == 0, session.Cancellation);
        }

        _rows += piece.Rows;
    }

    public void Write(
        IReadOnlyList<string> names,
        IEnumerable<double[]> rows,
        int count,
        IReadOnlyList<IReadOnlyList<string>?>? levels = null
    )
    {
        if (Writer != TextWriter.Null)
        {
            CsvWriter.Write(names, levels ?? [], rows, Writer, header: _rows == 0, session.Cancellation);
        }

        _rows += count;
    }

    /// <summary>
    /// Writes a small table whole if a file was asked for, for a command that reports in its own way.
    /// </summary>
    public void Save(IReadOnlyList<string> names, double[][] rows)
    {
        if (_file is not null)
        {
            Write(names, rows, rows.Length);
            _file.Commit(session.Cancellation);
        }
    }

    /// <summary>Puts the file in place and reports.</summary>
    public void Finish(Fields? details = null, params (string, string?)[] facts)
    {
        _file?.Commit(session.Cancellation);
        if (_file is null && session.Json)
        {
            session.Warn("the rows were not kept: with --json they need --out");
        }

        if (_file is not null || session.Json)
        {
            session.Report(
                () =>
                {
                    Fields fields = details ?? [];
                    fields.TryAdd("rows", _rows);
                    return fields;
                },
                text =>
                    text.WriteFacts([
                        ("rows", $"{_rows}"),
                        .. facts,
                        ("seconds", TextOutput.Fixed(session.Seconds, 3)),
                        ("written to", path),
                    ])
            );
        }
    }
}

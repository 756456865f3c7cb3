using System.Buffers;

namespace VineFunctional.Tables;

/// <summary>
/// Writes comma-separated text whose names and numbers read back exactly, in any locale. A missing number is NA, and
/// a missing text N/A.
/// </summary>
/// <remarks>
/// A name that a spreadsheet would run as a formula gets an apostrophe in front, which <see cref="Table"/> takes off
/// again.
/// </remarks>
public static class CsvWriter
{
    private const int BlockCells = 1 << 12;
    private const int RoundBlocks = 128;
    private static readonly SearchValues<char> s_needsQuotes = SearchValues.Create(",;|\t\"\r\n");

    /// <summary>
    /// Writes a UTF-8 file with a header, whole or not at all: a failure leaves an existing file as it was.
    /// </summary>
    /// <param name="data">The rows to write, under their variables' names.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/savePath/*"/>
    public static void Save(CopulaData data, string path)
    {
        double[][] columns = [.. Enumerable.Range(0, Interop.NotNull(data).Dimension).Select(data.Column)];
        using var file = new OutputFile(path);
        WriteColumns(data.Names, [], columns, file.Writer, header: true, threads: 0, CancellationToken.None);
        file.Commit();
    }

    /// <summary>
    /// Writes columns, formatting on all cores or on so many threads. A column that has levels holds their codes and is
    /// written as their text.
    /// </summary>
    internal static void WriteColumns(
        IReadOnlyList<string> names,
        IReadOnlyList<IReadOnlyList<string>?> levels,
        double[][] columns,
        TextWriter writer,
        bool header,
        int threads,
        CancellationToken cancellationToken
    )
    {
        if (header)
        {
            writer.Write(string.Join(',', names.Select(text => Quote(text))) + "\n");
        }

        string[]?[] texts = [.. names.Select((_, place) => levels.ElementAtOrDefault(place)?.Select(text => Quote(text)).ToArray())];
        (int rows, int longestLine) = (columns[0].Length, LongestLine(texts));
        int blockRows = Math.Max(1, BlockCells * NumberText.Longest / longestLine);
        (char[] Text, int Length) FormatBlock(int first)
        {
            (char[] text, int length) = (ArrayPool<char>.Shared.Rent(blockRows * longestLine), 0);
            double[] cells = new double[columns.Length];
            for (int row = first; row < Math.Min(rows, first + blockRows); row++)
            {
                for (int place = 0; place < cells.Length; place++)
                {
                    cells[place] = columns[place][row];
                }

                length += FormatRow(cells, texts, text.AsSpan(length));
            }

            return (text, length);
        }

        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = threads > 0 ? threads : Environment.ProcessorCount,
            CancellationToken = cancellationToken,
        };
        int roundBlocks = Math.Min(RoundBlocks, 8 * options.MaxDegreeOfParallelism);
        foreach (
            int[] firsts in Enumerable
                .Range(0, (rows + blockRows - 1) / blockRows)
                .Select(block => block * blockRows)
                .Chunk(roundBlocks)
        )
        {
            var blocks = new (char[] Text, int Length)[firsts.Length];
            Parallel.For(0, firsts.Length, options, block => blocks[block] = FormatBlock(firsts[block]));
            foreach ((char[] text, int length) in blocks)
            {
                writer.Write(text, 0, length);
                ArrayPool<char>.Shared.Return(text);
            }
        }
    }

    private static int LongestLine(string[]?[] texts) =>
        texts.Sum(column => NumberText.Longest + 1 + (column?.Max(text => (int?)text.Length) ?? 0));

    private static int FormatRow(double[] row, string[]?[] texts, Span<char> line)
    {
        int length = 0;
        for (int place = 0; place < row.Length; place++)
        {
            length += Format(row[place], texts[place], line[length..]);
            line[length++] = ',';
        }

        line[length - 1] = '\n';
        return length;
    }

    private static int Format(double value, string[]? levels, Span<char> text)
    {
        if (!double.IsNaN(value) && levels is null)
        {
            return NumberText.Write(value, text);
        }

        string word =
            double.IsNaN(value) ? (levels is null ? "NA" : "N/A")
            : double.IsInteger(value) && value >= 0 && value < levels!.Length ? levels[(int)value]
            : throw new ArgumentOutOfRangeException(nameof(value), value, "the value is the code of no level");
        word.CopyTo(text);
        return word.Length;
    }

    // Quotes also keep a text from being taken for a number, a gap or a comment.
    internal static string Quote(string text, char separator = ',')
    {
        CellKind kind = Cell.KindOf(text);
        string cell = Cell.Guard(text);
        return cell.AsSpan().ContainsAny(s_needsQuotes) || cell.Contains(separator) || cell.Trim() != cell || cell.StartsWith('#') || (cell == text && kind is CellKind.Number or CellKind.Missing)
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;
    }
}

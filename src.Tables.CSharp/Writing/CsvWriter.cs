using System.Buffers;

namespace VineFunctional.Tables;

/// <summary>Writes CSV that reads back exactly. A missing number is NA, and a missing text N/A.</summary>
/// <remarks>Text that a spreadsheet would run gets an apostrophe in front, which reading takes off again.</remarks>
public static class CsvWriter
{
    private const int BlockLength = 100_000;
    private static readonly SearchValues<char> s_needsQuotes = SearchValues.Create(",;|\t\"\r\n");

    /// <summary>Writes a UTF-8 file with a header, whole or not at all.</summary>
    /// <param name="data">The rows to write, under their variables' names.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/savePath/*"/>
    public static void Save(CopulaData data, string path)
    {
        using var file = new OutputFile(path);
        double[][] columns = [.. Enumerable.Range(0, Interop.NotNull(data).Dimension).Select(data.Column)];
        new TableWriter(file.Writer).Write(data.Names, columns);
        file.Commit();
    }

    /// <summary>Writes rows, formatting on several threads. A column that has levels holds their codes.</summary>
    internal static void Write(double[][] columns, string[]?[] levels, TextWriter writer, ParallelOptions options)
    {
        int longestLine = levels.Sum(own => NumberText.Longest + 1 + (own?.Max(text => (int?)text.Length) ?? 0));
        int blockRows = Math.Max(1, BlockLength / longestLine);
        ArraySegment<char> FormatBlock(int first)
        {
            (char[] text, int length) = (ArrayPool<char>.Shared.Rent(blockRows * longestLine), 0);
            for (int row = first; row < Math.Min(columns[0].Length, first + blockRows); row++)
            {
                for (int place = 0; place < columns.Length; place++)
                {
                    length += Format(columns[place][row], levels[place], text.AsSpan(length));
                    text[length++] = place == columns.Length - 1 ? '\n' : ',';
                }
            }

            return new(text, 0, length);
        }

        int round = Math.Min(128, 8 * options.MaxDegreeOfParallelism);
        foreach (int[] firsts in Enumerable.Sequence(0, columns[0].Length, blockRows).Chunk(round))
        {
            var blocks = new ArraySegment<char>[firsts.Length];
            Parallel.For(0, firsts.Length, options, block => blocks[block] = FormatBlock(firsts[block]));
            Array.ForEach(blocks, block => writer.Write(block.AsSpan()));
            Array.ForEach(blocks, block => ArrayPool<char>.Shared.Return(block.Array!));
        }
    }

    private static int Format(double value, string[]? levels, Span<char> text)
    {
        string? word = double.IsNaN(value) ? (levels is null ? "NA" : "N/A") : levels?[(int)value];
        word?.CopyTo(text);
        return word?.Length ?? NumberText.Write(value, text);
    }

    // Quotes also keep a text from being taken for a number, a gap or a comment.
    internal static string Quote(string text, char separator = ',')
    {
        string cell = Cell.Guard(text);
        bool isText = cell != text || (cell is not ['#', ..] && Cell.KindOf(text) > CellKind.Number);
        bool isBare = isText && !cell.ContainsAny(s_needsQuotes) && !cell.Contains(separator) && cell.Trim() == cell;
        return isBare ? cell : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}

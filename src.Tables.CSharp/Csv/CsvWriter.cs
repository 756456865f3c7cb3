using System.Buffers;
using System.Globalization;

namespace VineFunctional.Tables;

/// <summary>
/// Writes comma-separated text whose names and numbers read back exactly, in any locale. A missing value is NA.
/// </summary>
/// <remarks>
/// A name that a spreadsheet would run as a formula gets an apostrophe in front, which <see cref="Table"/> takes off
/// again.
/// </remarks>
public static class CsvWriter
{
    // A double takes at most 24 characters, and a separator follows.
    private const int LongestCell = 25;
    private const double LargestWhole = 1L << 53;
    private static readonly SearchValues<char> s_needsQuotes = SearchValues.Create(",;|\t\"\r\n");

    /// <summary>
    /// Writes a UTF-8 file with a header, whole or not at all: a failure leaves an existing file as it was.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(CopulaData data, string path)
    {
        using var file = new OutputFile(path);
        Write(data, file.Writer);
        file.Commit(CancellationToken.None);
    }

    /// <summary>Writes the rows, with a header or, to continue a table, without.</summary>
    public static void Write(
        CopulaData data,
        TextWriter writer,
        bool header = true,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        double[] cells = new double[data.Dimension];
        double[] RowAt(int row)
        {
            for (int variable = 0; variable < cells.Length; variable++)
            {
                cells[variable] = data[row, variable];
            }

            return cells;
        }

        Write(data.Names, Enumerable.Range(0, data.Rows).Select(RowAt), writer, header, cancellationToken);
    }

    /// <summary>Writes any numbers, one row for each array, with a header or without.</summary>
    public static void Write(
        IReadOnlyList<string> names,
        IEnumerable<double[]> rows,
        TextWriter writer,
        bool header = true,
        CancellationToken cancellationToken = default
    ) => Write(names, [], rows, writer, header, cancellationToken);

    /// <summary>The same, where a column that has levels holds their codes and is written as their text.</summary>
    internal static void Write(
        IReadOnlyList<string> names,
        IReadOnlyList<IReadOnlyList<string>?> levels,
        IEnumerable<double[]> rows,
        TextWriter writer,
        bool header = true,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentOutOfRangeException.ThrowIfZero(names.Count);
        if (header)
        {
            writer.Write(string.Join(',', names.Select(Quote)) + "\n");
        }

        string[]?[] texts = [.. names.Select((_, place) => levels.ElementAtOrDefault(place)?.Select(Quote).ToArray())];
        char[] line = new char[texts.Sum(column => LongestCell + (column?.Max(text => (int?)text.Length) ?? 0))];
        foreach (double[] row in rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, names.Count);
            int length = 0;
            for (int place = 0; place < row.Length; place++)
            {
                length += Format(row[place], texts[place], line.AsSpan(length));
                line[length++] = ',';
            }

            line[length - 1] = '\n';
            writer.Write(line, 0, length);
        }
    }

    private static int Format(double value, string[]? levels, Span<char> text)
    {
        if (double.IsNaN(value) || levels is not null)
        {
            string word =
                double.IsNaN(value) ? "NA"
                : double.IsInteger(value) && value >= 0 && value < levels!.Length ? levels[(int)value]
                : throw new ArgumentOutOfRangeException(nameof(value), value, "the value is the code of no level");
            word.CopyTo(text);
            return word.Length;
        }

        bool isLongWhole = Math.Abs(value) is >= 1e15 and <= LargestWhole && double.IsInteger(value);
        value.TryFormat(text, out int length, isLongWhole ? "F0" : default, CultureInfo.InvariantCulture);
        return length;
    }

    // Quotes also keep a name from being taken for data or a comment.
    private static string Quote(string text) =>
        ColumnName.Guard(text) is var cell
        && (
            cell.AsSpan().ContainsAny(s_needsQuotes)
            || cell.Trim() != cell
            || cell.StartsWith('#')
            || Cell.KindOf(cell) == CellKind.Number
        )
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;
}

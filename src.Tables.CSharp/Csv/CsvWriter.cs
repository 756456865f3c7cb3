using System.Buffers;
using System.Globalization;

namespace VineFunctional.Tables;

/// <summary>Writes comma-separated text whose names and numbers read back exactly, in any locale. A missing value is NA.</summary>
public static class CsvWriter
{
    // A double takes at most 24 characters, and a separator follows.
    private const int LongestCell = 25;
    private static readonly SearchValues<char> s_needsQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>Writes a UTF-8 file with a header, whole or not at all: a failure leaves an existing file as it was.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(CopulaData data, string path)
    {
        using var file = new OutputFile(path);
        Write(data, file.Writer);
        file.Commit(CancellationToken.None);
    }

    /// <summary>Writes the rows, with a header or, to continue a table, without.</summary>
    public static void Write(CopulaData data, TextWriter writer, bool header = true, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(writer);
        if (header)
        {
            writer.Write(string.Join(',', data.Names.Select(Quote)) + "\n");
        }

        char[] line = new char[LongestCell * data.Dimension];
        for (int row = 0; row < data.Rows; row++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int length = 0;
            for (int variable = 0; variable < data.Dimension; variable++)
            {
                length += Format(data[row, variable], line.AsSpan(length));
                line[length++] = ',';
            }

            line[length - 1] = '\n';
            writer.Write(line, 0, length);
        }
    }

    private static int Format(double value, Span<char> text)
    {
        if (double.IsNaN(value))
        {
            "NA".CopyTo(text);
            return 2;
        }

        value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        return length;
    }

    // Quotes also keep a name that is a number from being taken for data.
    private static string Quote(string name) =>
        name.AsSpan().ContainsAny(s_needsQuotes) || name.Trim() != name || Cell.KindOf(name) == CellKind.Number
            ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : name;
}

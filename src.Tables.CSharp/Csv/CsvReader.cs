using nietras.SeparatedValues;

namespace VineFunctional.Tables;

/// <summary>Feeds the rows of a CSV file to a <see cref="TableBuilder"/>.</summary>
internal static class CsvReader
{
    public static Table Read(Stream stream, TableBuilder builder, CancellationToken cancellationToken) =>
        builder.Finish(commaIsLikely: Feed(stream, builder, cancellationToken) == ';');

    /// <summary>Hands over every row, and gives the separator.</summary>
    public static char Feed(Stream stream, IRowSink sink, CancellationToken cancellationToken)
    {
        (char separator, bool isDeclared) = Separator.Detect(stream);
        var options = new SepReaderOptions { Sep = new Sep(separator), HasHeader = false, DisableColCountCheck = true };

        // Without a header, Sep starts its first row one line too late.
        int line = 1;
        try
        {
            using SepReader reader = options.From(InputFile.Decode(stream));
            foreach (SepReader.Row row in reader)
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (!isDeclared || row.RowIndex > 0)
                {
                    sink.Add(new Row(row, line));
                }

                line = row.LineNumberToExcl;
            }
        }
        catch (NotSupportedException error)
        {
            throw new FormatException($"line {line} is too long to be a row, or opens a quote that is never closed", error);
        }

        return separator;
    }

    private readonly ref struct Row(SepReader.Row row, int line) : IRow
    {
        private readonly SepReader.Row _row = row;

        public int Line => line;

        public int Count => _row.ColCount;

        public ReadOnlySpan<char> this[int place]
        {
            get
            {
                ReadOnlySpan<char> raw = _row[place].Span;
                ReadOnlySpan<char> cell = raw.Trim();
                if (!cell.Contains('"'))
                {
                    return cell;
                }

                if (cell is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\""))
                {
                    return inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner;
                }

                // Sep takes any quote as the start of quoted text, so a stray one swallows the lines up to the next.
                return raw.ContainsAny('\r', '\n')
                    ? throw new FormatException($"line {Line}, column {place + 1} has a quote that is not closed: {Cell.Show(cell)}")
                    : cell;
            }
        }

        public bool IsQuoted(int place) => _row[place].Span.TrimStart() is ['"', ..];
    }
}

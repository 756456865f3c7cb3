using nietras.SeparatedValues;

namespace VineFunctional.Tables;

/// <summary>Feeds the rows of a text file to a sink.</summary>
internal static class CsvReader
{
    public static void Feed(Stream stream, TableOptions given, IRowSink sink, CancellationToken cancellationToken)
    {
        using TextReader start = InputFile.Decode(stream, given.Encoding);
        (char separator, bool isDeclared) = Separator.Detect(start, given);
        sink.SeeSeparator(separator);
        List<int>? places = separator == ' ' ? [] : null;
        var options = new SepReaderOptions
        {
            Sep = new Sep(separator),
            HasHeader = false,
            DisableColCountCheck = true,
        };

        // Without a header, Sep starts its first row one line too late.
        int line = 1;
        try
        {
            using SepReader reader = options.From(InputFile.Decode(stream, given.Encoding));
            foreach (SepReader.Row row in reader)
            {
                cancellationToken.ThrowIfCancellationRequested();
                if (!isDeclared || row.RowIndex > 0)
                {
                    FindFilled(row, places);
                    sink.Add(new Row(row, line, places));
                }

                line = row.LineNumberToExcl;
            }
        }
        catch (NotSupportedException error)
        {
            throw new FormatException(
                $"line {line} is too long to be a row, or opens a quote that is never closed",
                error
            );
        }
    }

    // Several spaces are one separator.
    private static void FindFilled(SepReader.Row row, List<int>? places)
    {
        places?.Clear();
        for (int place = 0; places is not null && place < row.ColCount; place++)
        {
            if (!row[place].Span.IsEmpty)
            {
                places.Add(place);
            }
        }
    }

    private readonly ref struct Row(SepReader.Row row, int line, List<int>? places) : IRow
    {
        private readonly SepReader.Row _row = row;
        private readonly bool _hasQuotes = row.Span.Contains('"');

        public int Line => line;

        public bool IsSpaced => places is not null;

        public int Count => places?.Count ?? _row.ColCount;

        public ReadOnlySpan<char> this[int place]
        {
            get
            {
                ReadOnlySpan<char> raw = Limits.Field(Raw(place), line, place);
                ReadOnlySpan<char> cell = raw.Trim();
                if (!_hasQuotes || !cell.Contains('"'))
                {
                    return cell;
                }

                if (cell is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\""))
                {
                    return inner.Contains('"')
                        ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
                        : inner;
                }

                // Sep takes any quote as the start of quoted text, so a stray one swallows the lines up to the next.
                return raw.ContainsAny('\r', '\n')
                    ? throw new FormatException(
                        $"line {Line}, column {place + 1} has a quote that is not closed: {Cell.Show(cell)}"
                    )
                    : cell;
            }
        }

        public bool IsQuoted(int place) => Raw(place).TrimStart() is ['"', ..];

        public bool TryGetNumber(int place, out double value)
        {
            value = double.NaN;
            return false;
        }

        private ReadOnlySpan<char> Raw(int place) => _row[places?[place] ?? place].Span;
    }
}

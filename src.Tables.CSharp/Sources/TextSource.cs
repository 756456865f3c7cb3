using System.Text;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace VineFunctional.Tables;

/// <summary>Splits a text file into rows.</summary>
internal static partial class TextSource
{
    public const string CodePageNote = "the file is not Unicode, and was read as Windows-1252; --encoding names another code page";

    // The comma comes last, because it also stands in the names and numbers of files with another separator.
    private const string Separators = "\t;|,";

    public static void Feed(Stream stream, TableBuilder table)
    {
        Encoding? encoding = table.Options.Encoding;
        if (encoding is null && !IsUnicode(stream))
        {
            encoding = CodePagesEncodingProvider.Instance.GetEncoding(1252);
            table.Notes.Add(CodePageNote);
        }

        char[] start = new char[Math.Min(stream.Length, 1 << 20)];
        string sample = new(start, 0, InputFile.Decode(stream, encoding).ReadBlock(start));
        if (NoTable().IsMatch(sample))
        {
            throw new FormatException("the file is not a text table, a workbook or Parquet; save its table as one of these");
        }

        bool isDeclared = table.Options.SkipLines is null or 0 && Declaration().IsMatch(sample);
        table.Separator = table.Options.Separator ?? (isDeclared ? sample[4] : Likeliest(sample, table.Options.SkipLines ?? 0));
        Layout.Feed(Rows(InputFile.Decode(stream, encoding), table.Separator.Value).Skip(isDeclared ? 1 : 0), table);
    }

    private static bool IsUnicode(Stream stream)
    {
        (TextReader reader, char[] buffer) = (InputFile.Decode(stream), new char[1 << 14]);
        try
        {
            while (reader.Read(buffer) > 0) { }

            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    private static char Likeliest(string sample, int skipped)
    {
        string[] lines =
        [
            .. Quoted()
                .Replace(string.Join('\n', sample.ReplaceLineEndings("\n").Split('\n').Skip(skipped).Take(2000)), cell =>
                    Cell.KindOf(cell.ValueSpan[1..^1]) == CellKind.Number ? "0" : "x"
                )
                .Split('\n')
                .Where(line => !string.IsNullOrWhiteSpace(line) && !Cell.IsComment(line))
                .Take(40),
        ];
        (char best, int run) = Separators
            .Select(letter => (letter, Run: LongestRun(lines.Select(line => line.Count(letter)))))
            .MaxBy(found => found.Run);
        string[][] words = [.. lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        string[] lower = [.. lines.Skip(Math.Max(1, lines.Length / 2))];
        bool isSpaced =
            !(run == lines.Length || (best != ',' && 2 * run > lines.Length))
            && LongestRun(words.Select(line => line.Length - 1)) > Math.Max(run, 1)
            && 2 * words.TakeLast(lower.Length).Count(AreSpacedNumbers) > lower.Length;
        return !isSpaced ? (run > 0 ? best : ',')
            : !lower.All(line => Cell.KindOf(line) == CellKind.Number) ? ' '
            : throw new FormatException(
                $"the spaces in {Cell.Show(lower[0])} may separate columns or thousands; set the separator "
                    + "(--separator space, or --separator semicolon for one column)"
            );
    }

    private static bool AreSpacedNumbers(string[] words) =>
        words.Length > 1
        && words.Any(word => Cell.KindOf(word) == CellKind.Number)
        && words.All(word => !word.Contains(',') || (!word.EndsWith(',') && Cell.KindOf(word) == CellKind.Number));

    /// <summary>The most lines in a row that hold a separator about equally often.</summary>
    private static int LongestRun(IEnumerable<int> counts)
    {
        (int longest, int run, int previous) = (0, 0, 0);
        foreach (int count in counts)
        {
            run = count <= 0 ? 0 : 1 + (Math.Abs(count - previous) <= 1 ? run : 0);
            (longest, previous) = (Math.Max(longest, run), count);
        }

        return longest;
    }

    private static IEnumerable<Row> Rows(TextReader text, char separator)
    {
        var options = new SepReaderOptions { Sep = new(separator), HasHeader = false, DisableColCountCheck = true };
        (SepReader? reader, int line) = (null, 1);
        Row? Next()
        {
            try
            {
                reader ??= options.From(text);
                return reader.MoveNext() ? ToRow(reader.Current, separator == ' ', ref line) : null;
            }
            catch (NotSupportedException error)
            {
                throw new FormatException($"line {line} is too long to be a row, or opens a quote that is never closed", error);
            }
        }

        while (Next() is { } row)
        {
            yield return row;
        }

        reader?.Dispose();
    }

    private static Row ToRow(SepReader.Row row, bool isSpaced, ref int line)
    {
        Limits.CheckSize(0, isSpaced ? 0 : row.ColCount);
        (int[] starts, int count, int start) = (new int[row.ColCount + 1], 0, 0);
        for (int place = 0; place < row.ColCount; place++)
        {
            ReadOnlySpan<char> cell = Limits.Field(row[place].Span, line, place);

            // Sep takes any quote as the start of quoted text, so a stray one swallows the lines up to the next.
            if (row.LineNumberToExcl > line + 1 && cell.ContainsAny('\r', '\n') && !Quoted().Match(cell.Trim().ToString()).ValueSpan.SequenceEqual(cell.Trim()))
            {
                throw new FormatException($"line {line}, column {place + 1} has a quote that is not closed: {Cell.Show(cell)}");
            }

            // Several spaces are one separator.
            if (!isSpaced || !cell.IsEmpty)
            {
                (starts[count], starts[++count]) = (start, start + cell.Length + 1);
            }

            start += cell.Length + 1;
        }

        var found = new Row(line, row.Span.ToString(), isSpaced ? starts[..(count + 1)] : starts);
        line = row.LineNumberToExcl;
        return found;
    }

    [GeneratedRegex("\"(?>[^\"]+|\"\")*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^sep=[\t;,|][\r\n]")]
    private static partial Regex Declaration();

    // Control codes, markup or JSON.
    [GeneratedRegex(@"(?i)^[\s\S]{0,500}[\x00-\x08]|^\s*(<(\?xml|!doctype|html|table[ >])|(\[\s*)?\{\s*""[^""]*""\s*:)")]
    private static partial Regex NoTable();
}

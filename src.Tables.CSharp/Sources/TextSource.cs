using System.Text;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace VineFunctional.Tables;

/// <summary>Splits a text file into rows.</summary>
internal static partial class TextSource
{
    public const string CodePageNote = "the file was read as Windows-1252; --encoding names another code page";

    // The comma comes last, because it also stands in the names and numbers of files with another separator.
    private const string Separators = "\t;|,";

    public static void Feed(Stream stream, TableBuilder table)
    {
        (Encoding? encoding, byte[] bytes, bool isAscii) = (table.Options.Encoding, new byte[1 << 16], true);
        while (stream.Read(bytes) is > 0 and int length)
        {
            isAscii &= Ascii.IsValid(bytes.AsSpan(0, length));
            bool isUnended = stream.Position == stream.Length && bytes[length - 1] != '\n';
            table.Expected += bytes.AsSpan(0, length).Count((byte)'\n') + (isUnended ? 1 : 0);
        }

        if (encoding is null && !isAscii && !InputFile.IsUnicode(stream))
        {
            encoding = CodePagesEncodingProvider.Instance.GetEncoding(1252);
            table.Notes.Add(CodePageNote);
        }

        char[] start = new char[Math.Min(stream.Length, 1 << 18)];
        string sample = new(start, 0, InputFile.Decode(stream, encoding).ReadBlock(start));
        Refuse.If(NoTable().IsMatch(sample), "the file is no table of text, workbook or Parquet; save it as one");
        int skipped = table.Options.SkipLines ?? 0;
        bool isDeclared = skipped == 0 && sample is ['s', 'e', 'p', '=', '\t' or ';' or ',' or '|', '\r' or '\n', ..];
        table.Separator = table.Options.Separator ?? (isDeclared ? sample[4] : Likeliest(sample, skipped));
        Layout.Feed(Rows(InputFile.Decode(stream, encoding), table.Separator.Value).Skip(isDeclared ? 1 : 0), table);
    }

    private static char Likeliest(string sample, int skipped)
    {
        sample = string.Join('\n', sample.ReplaceLineEndings("\n").Split('\n').Skip(skipped).Take(2000));
        sample = Quoted().Replace(sample, cell => Cell.KindOf(cell.ValueSpan[1..^1]) == CellKind.Number ? "0" : "x");
        string[] own = [.. sample.Split('\n').Where(line => line.Trim() != ""), ""];

        // The last comment may be the header.
        string[] lines = [.. own[..^1].Where((_, at) => !own[at..(at + 2)].All(one => Cell.IsComment(one))).Take(40)];
        int RunOf(char separator) => LongestRun(lines.Select(line => line.Count(separator)));
        static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        static bool IsNumber(string word) => !word.EndsWith(',') && Cell.KindOf(word) == CellKind.Number;
        static bool IsSpaced(string[] all) => all.Any(IsNumber) && all.All(own => !own.Contains(',') || IsNumber(own));

        char best = Separators.MaxBy(RunOf);
        string[] lower = [.. lines.Skip(Math.Max(1, lines.Length / 2))];
        bool isSpaced =
            (best == ',' || 2 * RunOf(best) <= lines.Length)
            && LongestRun(lines.Select(line => Words(line).Length - 1)) > Math.Max(RunOf(best), 1)
            && 2 * lower.Count(line => Words(line) is { Length: > 1 } words && IsSpaced(words)) > lower.Length;
        Refuse.If(isSpaced && lower.All(IsNumber), "spaces may separate columns or thousands; give --separator");
        return isSpaced ? ' ' : (RunOf(best) > 0 ? best : ',');
    }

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
        SepReaderOptions options = new(new(separator)) { HasHeader = false, DisableColCountCheck = true };
        (SepReader? reader, int line) = (null, 1);
        Row? Next()
        {
            try
            {
                return (reader ??= options.From(text)).MoveNext() ? ToRow(reader.Current, separator, ref line) : null;
            }
            catch (NotSupportedException)
            {
                throw new FormatException($"line {line} is too long, or opens a quote that is never closed");
            }
        }

        while (Next() is { } row)
        {
            yield return row;
        }
    }

    private static Row ToRow(SepReader.Row row, char separator, ref int line)
    {
        bool isOdd = row.LineNumberToExcl > line + 1 || row.Span.Length > Refuse.LongestCell;
        Refuse.TooMany(0, isOdd && separator != ' ' ? row.ColCount : 0);
        (int[] starts, int count) = (new int[row.ColCount + 1], 0);
        for (int place = 0, start = 0; place < row.ColCount; place++)
        {
            ReadOnlySpan<char> cell = row[place].Span;
            if (isOdd)
            {
                // Sep takes any quote as the start of quoted text, so a stray one swallows the lines up to the next.
                Refuse.TooLong(cell.Length, line, place);
                bool isOpen = cell.ContainsAny('\r', '\n') && cell.Trim() is not ['"', .., '"'];
                Refuse.For(isOpen ? $"line {line}, column {place + 1} has a quote that is not closed" : null);
            }

            // Several spaces are one separator.
            if (separator != ' ' || !cell.IsEmpty)
            {
                (starts[count], starts[++count]) = (start, start + cell.Length + 1);
            }

            start += cell.Length + 1;
        }

        var found = new Row(line, null, row.Span.ToString(), separator == ' ' ? starts[..(count + 1)] : starts);
        line = row.LineNumberToExcl;
        return found;
    }

    [GeneratedRegex("\"(?>[^\"]+|\"\")*\"")]
    private static partial Regex Quoted();

    // Control codes, markup or JSON.
    [GeneratedRegex(@"(?is)^.{0,500}[\x00-\x08]|^\s*(<(\?xml|!doctype|html|table[ >])|(\[\s*)?\{\s*""[^""]*""\s*:)")]
    private static partial Regex NoTable();
}

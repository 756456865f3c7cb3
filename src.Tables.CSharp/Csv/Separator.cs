using System.Text;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Tells a text file's separator from its first rows.</summary>
internal static partial class Separator
{
    // The comma comes last, because it also stands in the names and numbers of files with another separator.
    private const string Candidates = "\t;|,";
    private const int LongestSample = 1 << 22;
    private const int SampleRows = 40;

    /// <summary>The separator, and whether the first line only declares it, as Excel's "sep=;" does.</summary>
    public static (char Separator, bool IsDeclared) Detect(TextReader reader, TableOptions options)
    {
        for (int line = 0; line < options.SkipLines && reader.Peek() >= 0; line++)
        {
            SkipLine(reader);
        }

        List<string> rows = Sample(reader);
        if (options.SkipLines is null or 0 && rows is [['s', 'e', 'p', '=', '\t' or ';' or ',' or '|'] first, ..])
        {
            return (options.Separator ?? first[4], true);
        }

        return (options.Separator ?? Likeliest(rows), false);
    }

    private static char Likeliest(List<string> rows)
    {
        (char best, int run) = Candidates
            .Select(letter => (letter, Run: LongestRun(rows, row => row.AsSpan().Count(letter))))
            .MaxBy(found => found.Run);
        if (run > 0 && (run == rows.Count || (best != ',' && 2 * run > rows.Count)))
        {
            return best;
        }

        string[] lower = [.. rows.Skip(Math.Max(1, rows.Count / 2))];
        if (
            LongestRun(rows, row => Words(row).Length - 1) <= Math.Max(run, 1)
            || 2 * lower.Count(IsNumbersBetweenSpaces) <= lower.Length
        )
        {
            return run > 0 ? best : ',';
        }

        return lower.All(row => SpacedNumber().IsMatch(row))
            ? throw new FormatException(
                $"the spaces in {Cell.Show(lower[0])} may separate columns or thousands; set the separator "
                    + $"(--separator space, or --separator semicolon for one column)"
            )
            : ' ';
    }

    public static bool IsComment(ReadOnlySpan<char> text) => text is ['#'] or ['#', ' ' or '#', ..];

    private static string[] Words(string row) => row.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static bool IsNumbersBetweenSpaces(string row) =>
        Words(row) is { Length: > 1 } words
        && words.Any(word => Cell.KindOf(word) == CellKind.Number)
        && words.All(word => !word.Contains(',') || (!word.EndsWith(',') && Cell.KindOf(word) == CellKind.Number));

    /// <summary>The most rows in a row that hold a separator about equally often.</summary>
    private static int LongestRun(List<string> rows, Func<string, int> countIn)
    {
        (int longest, int run, int previous) = (0, 0, 0);
        foreach (int count in rows.Select(countIn))
        {
            run =
                count <= 0 ? 0
                : Math.Abs(count - previous) <= 1 ? run + 1
                : 1;
            (longest, previous) = (Math.Max(longest, run), count);
        }

        return longest;
    }

    private static void SkipLine(TextReader reader)
    {
        int letter;
        do
        {
            letter = reader.Read();
        } while (letter is not (-1 or '\n') && (letter != '\r' || reader.Peek() == '\n'));
    }

    /// <summary>
    /// The first rows that are not blank, and of several comments the last. Of a quoted cell they keep the
    /// digits, and a quote for anything else.
    /// </summary>
    private static List<string> Sample(TextReader reader)
    {
        List<string> rows = [];
        var row = new StringBuilder();
        void EndRow()
        {
            if (row.ToString() is var text && !string.IsNullOrWhiteSpace(text))
            {
                if (IsComment(text) && rows is [.., var last] && IsComment(last))
                {
                    rows.RemoveAt(rows.Count - 1);
                }

                rows.Add(text);
            }

            row.Clear();
        }

        bool isQuoted = false;
        for (
            int read = 0;
            read < LongestSample && rows.Count < SampleRows && reader.Read() is >= 0 and int next;
            read++
        )
        {
            char letter = (char)next;
            if (letter == '"')
            {
                isQuoted = !isQuoted;
            }
            else if (!isQuoted && letter is '\r' or '\n')
            {
                EndRow();
            }
            else
            {
                row.Append(!isQuoted || char.IsAsciiDigit(letter) || letter is '.' or '-' or 'e' ? letter : '"');
            }
        }

        EndRow();
        return rows;
    }

    [GeneratedRegex(@"^ *-?([0-9]{1,3})( [0-9]{3})*([.,][0-9]+)? *$")]
    private static partial Regex SpacedNumber();
}

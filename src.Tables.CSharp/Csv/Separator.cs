namespace VineFunctional.Tables;

/// <summary>Tells a CSV file's separator from its first two rows.</summary>
internal static class Separator
{
    // The comma comes last, because it also stands in the names and numbers of files with another separator.
    private const string Candidates = "\t;,";
    private const int LongestSample = 1 << 24;

    /// <summary>The separator, and whether the first line only declares it, as Excel's "sep=;" does.</summary>
    public static (char Separator, bool IsDeclared) Detect(Stream stream)
    {
        using (TextReader start = InputFile.Decode(stream))
        {
            Span<char> text = stackalloc char[6];
            if (text[..start.ReadBlock(text)] is ['s', 'e', 'p', '=', '\t' or ';' or ',' or '|', '\r' or '\n'])
            {
                return (text[4], true);
            }
        }

        using TextReader reader = InputFile.Decode(stream);
        (int[] first, int[] second) = (CountInRow(reader), CountInRow(reader));
        int best = Enumerable.Range(0, Candidates.Length)
            .MaxBy(place => first[place] > 0 ? (second[place] - first[place] is 0 or 1 ? 4 : second[place] > 0 ? 3 : 2) : Math.Min(second[place], 1));
        return (first[best] + second[best] > 0 ? Candidates[best] : ',', false);
    }

    /// <summary>How often each candidate stands outside quotes in the next row that is not blank.</summary>
    private static int[] CountInRow(TextReader reader)
    {
        int[] counts = new int[Candidates.Length];
        (bool isQuoted, bool isBlank) = (false, true);
        for (int read = 0; read < LongestSample && reader.Read() is >= 0 and int next; read++)
        {
            char letter = (char)next;
            isQuoted ^= letter == '"';
            if (!isQuoted && letter is '\r' or '\n')
            {
                if (!isBlank)
                {
                    break;
                }

                Array.Clear(counts);
            }
            else if (!isQuoted && Candidates.IndexOf(letter, StringComparison.Ordinal) is >= 0 and int place)
            {
                counts[place]++;
            }
            else
            {
                isBlank &= char.IsWhiteSpace(letter);
            }
        }

        return counts;
    }
}

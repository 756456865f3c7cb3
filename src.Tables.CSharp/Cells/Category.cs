namespace VineFunctional.Tables;

/// <summary>A column as levels.</summary>
/// <param name="Levels">Each level in its most frequent spelling, in ordinal order.</param>
/// <param name="Codes">Each row's place among them, or NaN.</param>
/// <param name="Slips">The other spellings, each with the level that it was read as.</param>
internal sealed record Category(string[] Levels, double[] Codes, string[] Slips)
{
    /// <summary>The levels, among which are these marks of a gap. Slips are mended only if that is asked for.</summary>
    public static Category Of(Column column, IReadOnlyList<string> marks, bool mends)
    {
        // A sheet's errors start with #.
        bool IsGap(Entry cell) =>
            cell is { Kind: CellKind.Missing, Text: [char first, ..] }
            && !(cell.IsQuoted && column.Kind == CellKind.Text && first != '#')
            && !Cell.IsAmong(marks, cell.Text);
        string[] texts = [.. column.Rows.Select(row => IsGap(column[row]) ? "" : Cell.Unguard(column.TextAt(row)))];
        Dictionary<string, int> counts = new(texts.Where(text => text != "").CountBy(text => text));
        Dictionary<string, string> levelOf = [];
        var spellings = counts.Keys.Order(StringComparer.Ordinal).OrderByDescending(text => counts[text]);
        foreach (var alike in spellings.GroupBy(text => NameMatch.LevelKey(Cell.Plainly(text).TrimEnd('.', ','))))
        {
            // A slip is rare. In a code as short as Aa, the case is the meaning.
            string usual = alike.First();
            bool isWord = mends && (usual.Count(char.IsLetter) > 2 || usual is "no" or "No");
            bool areSlips =
                bool.TryParse(usual, out _) || (isWord && alike.Skip(1).All(own => 10 * counts[own] <= counts[usual]));
            foreach (string text in alike)
            {
                levelOf[text] = areSlips ? usual : alike.First(other => other == text || Looks(other) == Looks(text));
            }
        }

        string[] levels = [.. levelOf.Values.Distinct().Order(StringComparer.Ordinal)];
        var codes = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        string[] slips = [.. levelOf.Where(own => own.Key != own.Value).Select(own => $"'{own.Key}' as '{own.Value}'")];
        return new(levels, Array.ConvertAll(texts, text => text == "" ? double.NaN : codes[levelOf[text]]), slips);
    }

    // The same for texts that a reader cannot tell apart.
    private static string Looks(string text) => Cell.Plainly(text).Replace(" ", "", StringComparison.Ordinal);
}

namespace VineFunctional.Tables;

/// <summary>A column as levels.</summary>
/// <param name="Levels">Each level in its most frequent spelling, in ordinal order.</param>
/// <param name="Codes">Each row's place among them, or NaN.</param>
/// <param name="Slips">The other spellings, each with the level that it was read as.</param>
internal sealed record Category(string[] Levels, double[] Codes, string[] Slips)
{
    /// <param name="column">The cells.</param>
    /// <param name="isLevel">Whether an unquoted mark of a missing value is a level after all.</param>
    /// <param name="mends">Whether a rare spelling is taken for a slip.</param>
    public static Category Of(Column column, Func<string, bool> isLevel, bool mends)
    {
        bool hasText = column.Kind == CellKind.Text;
        string? TextAt(int row) =>
            column[row] is { Kind: CellKind.Missing, Text.Length: > 0 } mark
                ? ((mark.IsQuoted && hasText) || isLevel(mark.Text) ? mark.Text : null)
                : (column.TextAt(row) is { Length: > 0 } text ? text : null);

        string?[] texts = [.. Enumerable.Range(0, column.Numbers.Length).Select(TextAt)];
        Dictionary<string, string> levelOf = [];
        foreach (
            KeyValuePair<string, int>[] alike in texts
                .OfType<string>()
                .CountBy(text => text)
                .OrderByDescending(spelling => spelling.Value)
                .ThenBy(spelling => spelling.Key, StringComparer.Ordinal)
                .GroupBy(spelling => NameMatch.LevelKey(spelling.Key.TrimEnd('.', ',', ';')), (_, group) => group.ToArray())
        )
        {
            // In a code as short as Aa, the case is the meaning.
            (string usual, int most) = alike[0];
            bool mayBeSlips = mends && (usual.Count(char.IsLetter) > 2 || usual is "no" or "No") && alike.Skip(1).All(other => 10 * other.Value <= most);
            foreach ((string text, _) in alike)
            {
                levelOf[text] = Cell.Unguard(mayBeSlips || bool.TryParse(usual, out _) ? usual : alike.First(other => Looks(other.Key) == Looks(text)).Key);
            }
        }

        string[] levels = [.. levelOf.Values.Distinct().Order(StringComparer.Ordinal)];
        Dictionary<string, int> codes = levelOf.ToDictionary(own => own.Key, own => Array.BinarySearch(levels, own.Value, StringComparer.Ordinal));
        return new(
            levels,
            Array.ConvertAll(texts, text => text is null ? double.NaN : codes[text]),
            [.. levelOf.Where(own => Cell.Unguard(own.Key) != own.Value).Select(own => $"{Cell.Show(own.Key)} as {Cell.Show(own.Value)}")]
        );
    }

    public string[] ToLabels() => Array.ConvertAll(Codes, code => double.IsNaN(code) ? "" : Levels[(int)code]);

    // The same for texts that a reader cannot tell apart.
    private static string Looks(string text) =>
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)) is var spaced && text.Any(letter => char.IsSurrogate(letter) || letter == '\uFFFE')
            ? spaced
            : spaced.Normalize();
}

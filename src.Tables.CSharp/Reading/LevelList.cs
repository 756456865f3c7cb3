using System.Runtime.InteropServices;

namespace VineFunctional.Tables;

/// <summary>A column of text as codes, which count through its levels in ordinal order. NaN is missing.</summary>
/// <param name="Levels">Each level in its most frequent spelling.</param>
/// <param name="Codes">One for each row.</param>
/// <param name="Merged">The rarer spellings, each with its level.</param>
internal sealed record Category(string[] Levels, double[] Codes, (string Spelling, string Level)[] Merged)
{
    public string[] ToLabels() => [.. Codes.Select(code => double.IsNaN(code) ? "" : Levels[(int)code])];
}

/// <summary>
/// The texts of a column, each spelling held once. Past <paramref name="most"/> spellings it gives up.
/// </summary>
internal sealed class LevelList(int most)
{
    private const int None = -1;
    private Dictionary<string, int> _places = [];

    // For each row, the place of its spelling.
    private List<int> _rows = [];

    public bool IsFull { get; private set; }

    public bool Has(int row) => row < _rows.Count && _rows[row] != None;

    public void Set(int row, ReadOnlySpan<char> text)
    {
        if (IsFull)
        {
            return;
        }

        ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _places.GetAlternateLookup<ReadOnlySpan<char>>(),
            text,
            out bool isKnown
        );
        place = isKnown ? place : _places.Count - 1;
        while (_rows.Count <= row)
        {
            _rows.Add(None);
        }

        _rows[row] = place;
        if (_places.Count > most)
        {
            (IsFull, _places, _rows) = (true, [], []);
        }
    }

    /// <summary>Spellings that differ only in spaces, letter case or the encoding of accents may be merged.</summary>
    public Category ToCategory(int rows, bool merges)
    {
        int[] counts = new int[_places.Count];
        foreach (int place in _rows.Where(place => place != None))
        {
            counts[place]++;
        }

        (string Text, int Place)[][] groups =
        [
            .. _places
                .Select(entry => (Text: ColumnName.Unguard(entry.Key), Place: entry.Value))
                .OrderByDescending(spelling => counts[spelling.Place])
                .ThenBy(spelling => spelling.Text, StringComparer.Ordinal)
                .GroupBy(
                    spelling => merges ? NameMatch.LevelKey(spelling.Text) : spelling.Text,
                    (_, group) => group.ToArray()
                )
                .OrderBy(group => group[0].Text, StringComparer.Ordinal),
        ];
        double[] codeAt = new double[counts.Length];
        foreach ((int code, (string, int Place)[] group) in groups.Index())
        {
            Array.ForEach(group, spelling => codeAt[spelling.Place] = code);
        }

        return new(
            [.. groups.Select(group => group[0].Text)],
            [.. Enumerable.Range(0, rows).Select(row => Has(row) ? codeAt[_rows[row]] : double.NaN)],
            [.. groups.SelectMany(group => group.Skip(1).Select(spelling => (spelling.Text, group[0].Text)))]
        );
    }
}

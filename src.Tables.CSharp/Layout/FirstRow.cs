namespace VineFunctional.Tables;

/// <summary>Whether a table's first row is data, and not names.</summary>
internal static class FirstRow
{
    /// <summary>
    /// Whether it holds numbers, and no cell that differs in kind from the one below as a name would.
    /// </summary>
    public static bool LooksLikeData(RowShape first, RowShape below)
    {
        int[] places = [.. Enumerable.Range(0, Math.Min(first.Row.Count, below.Row.Count))];
        bool IsName(int place) =>
            (first[place], below[place]) switch
            {
                (CellKind.Number, CellKind.Number) => first.Row.IsQuoted(place)
                    && !below.Row.IsQuoted(place)
                    && !first.Text(place).Contains(','),
                (CellKind.Text, CellKind.Date) => true,
                _ => false,
            };

        // One word among many decimals is more likely a bad cell than the only name.
        int words = places.Count(place => first[place] == CellKind.Text && below[place] == CellKind.Number);
        return (first.Numbers > 0 || (first.Words == 0 && first[0] == CellKind.Date && below[0] == CellKind.Date))
            && !places.Any(IsName)
            && (words == 0 || places.Count(place => Digits(first, place).Fraction > 0) > words);
    }

    /// <summary>
    /// Whether it cannot be names such as years, maturities or codes: it has a date over dates, or its numbers are
    /// written like those below and have fractions or repeat.
    /// </summary>
    public static bool IsPlainlyData(List<RowShape> rows)
    {
        (RowShape first, List<RowShape> below) = (rows[0], rows[1..]);
        CellKind[] kinds = RowShape.KindsOf(below);
        int[] numeric = [.. Enumerable.Range(0, kinds.Length).Where(place => kinds[place] == CellKind.Number)];
        int[] numbers = [.. numeric.Where(place => first[place] == CellKind.Number)];
        int alike = numbers.Count(place => below.Exists(row => Digits(row, place) == Digits(first, place)));
        bool isDated = kinds.Where((kind, place) => kind == CellKind.Date && first[place] == kind).Any();
        return first.Row.Count == below[0].Row.Count
            && !numeric.Any(first.IsWord)
            && (
                isDated
                || (
                    below.Count >= 4
                    && first.Text(0).Length > 0
                    && 2 * alike > numbers.Length
                    && (
                        numbers.Any(place =>
                            Digits(first, place).Fraction > 0
                            && below.Exists(row => Digits(row, place) == Digits(first, place))
                        )
                        || numbers.DistinctBy(first.Text).Count() < numbers.Length
                    )
                )
            );
    }

    // The shortest spellings of doubles differ in length, so all long fractions are alike.
    private static (int Whole, int Fraction) Digits(RowShape row, int place)
    {
        string text = row[place] == CellKind.Number ? row.Text(place).TrimStart('-', '+') : "";
        int mark = text.LastIndexOfAny(['.', ',']);
        return mark < 0 ? (text.Length, 0) : (mark, Math.Min(text.Length - mark - 1, 6));
    }
}

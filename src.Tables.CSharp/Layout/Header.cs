namespace VineFunctional.Tables;

/// <summary>Finds the titles and the names among a file's first rows.</summary>
internal static class Header
{
    /// <summary>The names, or null; the place of the table's first row; and the place of the first row of data.</summary>
    public static (string[]? Names, int Start, int Data) Find(List<RowShape> rows, TableOptions options, List<string> notes)
    {
        int start = options.SkipLines is null ? Start(rows, options.Header != false) : 0;
        string[]? behind = options.Header == false ? null : BehindHash(rows, ref start, options);
        if (start > 0)
        {
            notes.Add($"passed over the title above line {rows[start].Line} ({rows[0].Shown})");
        }

        List<RowShape> table = rows[start..];
        string[] names = behind ?? table[0].Names();
        bool isOpen = options.Header is null && behind is null && table.Count > 1 && options.Columns?.All(names.Contains) != true;
        if (options.Header == false || (isOpen && IsData(table, notes)))
        {
            return (null, start, start);
        }

        CellKind[] kinds = RowShape.KindsOf([.. table.Skip(1).Where(row => row.Numbers > 0)]);
        int count = 1 + table.Skip(1).SkipLast(1).TakeWhile(row => IsWords(row, kinds)).Count();

        // pandas writes the names of the index under two or more levels of the columns' names.
        RowShape last = table[count - 1];
        bool hasIndex = count > 2 && last.Words == last.Width && last.Width < kinds.Length && !kinds[1..last.Width].Contains(CellKind.Number);
        int used = 1;
        string[] joined = names;
        for (; used < count - (hasIndex ? 1 : 0) && ((hasIndex && count == 3) || !AreDistinct(joined, kinds)); used++)
        {
            joined = Join(joined, table[used].Names());
        }

        (names, used) = AreDistinct(joined, kinds) ? (joined, used) : (names, 1);
        if (used > 1 && hasIndex)
        {
            (names, used) = ([.. last.Names()[..last.Width], .. names.Skip(last.Width)], count);
        }

        names[0] = names[0].Length == 0 && NumberDates.IsTimeName(last.Text(0)) ? last.Text(0) : names[0];
        notes.AddRange(used > 1 ? [$"lines {table[0].Line} to {table[used - 1].Line} are one header, whose names were joined"] : []);
        notes.AddRange(
            table[used..count].Select(row =>
                $"passed over line {row.Line}, under the header, as units or types ({row.Shown}); if it holds the "
                + $"names, give --skip {row.Line - 1}"
            )
        );
        return (names, start, start + count);
    }

    /// <summary>The fullest row of names above the data; or, if the rows there are too narrow to be names, the data.</summary>
    private static int Start(List<RowShape> rows, bool mayHaveNames)
    {
        // Values above the names describe the table, if they are narrower or are one row that is set off.
        int from = 0;
        for (int place = 1; place < rows.Count - 1 && mayHaveNames; place++)
        {
            (RowShape names, List<RowShape> above) = (rows[place], rows[from..place].FindAll(row => row.HasValues));
            bool isSetOff = names.Line > rows[place - 1].Line + 1 && rows[place + 1].Line == names.Line + 1;
            bool startsAgain =
                names is { IsNames: true, IsComment: false }
                && rows.Skip(place).Count(row => row.HasValues) > above.Count
                && (above.Count == 0 ? isSetOff && names.Width >= rows[place - 1].Width
                    : above.Count(row => row[row.Filled[0]] != CellKind.Text && row.Filled.Length > 1) < 3
                        && (above.TrueForAll(row => row.Filled.Length < names.Filled.Length) || (isSetOff && above.Count == 1)));
            from = startsAgain ? place : from;
        }

        int data = rows.FindIndex(from, row => row.HasValues && !row.IsNames);
        if (data < 0)
        {
            return Math.Max(0, rows.FindIndex(row => !row.IsComment && row.Width > 1));
        }

        // The first column may have no name.
        int first = rows.Skip(data).Min(row => row.Filled[0]);
        int Fullness(int place) => rows[place].IsComment ? -1 : rows[place].Filled.Count(own => own > first);
        int start = Enumerable.Range(from, data - from).DefaultIfEmpty(data).MaxBy(place => (Fullness(place), rows[data].Width == first + 1 ? place : 0));
        bool isTitle = Fullness(start) < 0 || (Fullness(start) == 0 && (Fullness(data) > 1 || (Fullness(data) > 0 && rows[data][first] != CellKind.Number)));
        if (isTitle || !mayHaveNames)
        {
            return isTitle ? data : 0;
        }

        // Names that repeat or have holes are told apart by the words above them.
        CellKind[] kinds = RowShape.KindsOf(rows[data..]);
        while (start > from && start < data && rows[start - 1].Line + 1 == rows[start].Line && Fullness(start - 1) > 0 && !AreDistinct(rows[start].Names(), kinds))
        {
            start--;
        }

        return start;
    }

    /// <summary>Names behind a #, as NumPy has them: in the table's first row, or in the last comment above its data.</summary>
    private static string[]? BehindHash(List<RowShape> rows, ref int start, TableOptions options)
    {
        int place = rows[start].IsNames || start == 0 ? start : start - 1;
        (RowShape row, string[] cells) = (rows[place], rows[place].Names());
        if (
            row.Row.Raw(0) is not ['#', ..]
            || row.Numbers > 0
            || rows.Skip(place + 1).Where(below => below.HasValues).Take(20).MaxBy(below => below.Width) is not { } data
        )
        {
            return null;
        }

        // "#" and "# of days" may be names themselves.
        bool isName = cells[0].StartsWith("# of ", StringComparison.Ordinal) || options.Columns?.Contains(cells[0]) == true;
        string first = isName ? cells[0] : cells[0].TrimStart('#', ' ');
        string[][] ways =
        [
            first.Length > 0 ? [first, .. cells[1..]] : cells[1..],
            cells.Length == 1 ? first.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries) : cells,
        ];
        string[]? names = Array.Find(ways, way => way.Length >= data.Width && way.Length <= data.Row.Count);
        start = names is null ? start : place;
        return names;
    }

    /// <summary>Whether the first row is data. One that may as well be years, maturities or codes is refused.</summary>
    private static bool IsData(List<RowShape> rows, List<string> notes)
    {
        (RowShape first, List<RowShape> below) = (rows[0], rows[1..]);
        CellKind[] kinds = RowShape.KindsOf(below);
        int[] Places(CellKind own, CellKind kind) => [.. Enumerable.Range(0, kinds.Length).Where(place => first[place] == own && kinds[place] == kind)];
        (int[] numbers, int words) = (Places(CellKind.Number, CellKind.Number), Places(CellKind.Text, CellKind.Number).Length);
        bool isDated = Places(CellKind.Date, CellKind.Date).Length > 0;
        int fractions = numbers.Count(place => Digits(first, place).Fraction > 0);

        // One word among many decimals is more likely a bad cell than the only name.
        if (
            (first.Numbers == 0 && !(isDated && first.Words == 0))
            || Places(CellKind.Text, CellKind.Date).Length > 0
            || numbers.Any(place => first.Row.IsQuoted(place) && !below[0].Row.IsQuoted(place) && !first.Text(place).Contains(','))
            || (words > 0 && fractions <= words)
        )
        {
            return false;
        }

        int[] alike = Array.FindAll(numbers, place => below.Exists(row => Digits(row, place) == Digits(first, place)));
        double[] values = Array.ConvertAll(numbers, place => Cell.Parse(first.Text(place)));
        bool isScale =
            values.Length > 1
            && values.Zip(values.Skip(1), (left, right) => right.CompareTo(left)).Distinct().ToArray() is [not 0]
            && (values.Length > 4 || 2 * values.Count(value => double.IsInteger(Math.Round(40 * value, 9))) > values.Length);
        bool isLikeData =
            below.Count >= 4
            && !first.Row.IsEmpty(0)
            && !isScale
            && 2 * alike.Length > numbers.Length
            && (alike.Any(place => Digits(first, place).Fraction > 0) || values.Distinct().Count() < values.Length);
        notes.Add(
            words == 0 && (isDated || isLikeData) && (first.Row.Count == below[0].Row.Count || first.Row.Values is not null)
                ? $"line {first.Line} is data, so the columns have no names and meet a model by position; --header yes takes it for names"
                : throw new FormatException(
                    $"line {first.Line} holds numbers where the names should be; add a header, or say whether it is "
                        + "one (--header yes or --header no), or pass over a title with --skip"
                )
        );
        return true;
    }

    // The shortest spellings of doubles differ in length, so all long fractions are alike.
    private static (int Whole, int Fraction) Digits(RowShape row, int place)
    {
        string text = row[place] == CellKind.Number ? row.Text(place).TrimStart('-', '+') : "";
        int mark = text.LastIndexOfAny(['.', ',']);
        return mark < 0 ? (text.Length, 0) : (mark, Math.Min(text.Length - mark - 1, 6));
    }

    // Where the data has numbers or dates. One word alone is more likely a bad cell, and a unit may be 1 or 1000.
    private static bool IsWords(RowShape row, CellKind[] kinds)
    {
        int[] typed = Array.FindAll(row.Filled, place => kinds.ElementAtOrDefault(place) is CellKind.Number or CellKind.Date);
        int[] words = Array.FindAll(typed, place => row[place] == CellKind.Text && !Cell.MarksGapAmongNumbers(row.Text(place)));
        bool isUndated = kinds is [CellKind.Date, ..] && row[0] is CellKind.Text or CellKind.Missing;
        return row.Filled.All(place => row[place] != CellKind.Number || row.Text(place).TrimEnd('0') == "1")
            && (isUndated
                ? words.Length > 0
                : row.Dates == 0 && words.Length > row.Numbers && (words.Length > 1 || row.Text(words[0]) is ['(' or '[' or '%', ..] || kinds[words[0]] == CellKind.Date))
            || (typed.Length == 0 && row.Words == row.Width && row.Width < row.Row.Count && kinds.Length > 2 && row.Width == 1);
    }

    private static bool AreDistinct(string[] names, CellKind[] kinds)
    {
        int unnamed = names.TakeWhile(name => name.Length == 0).Take(1).Count();
        string[] numeric = [.. names.Where((_, place) => place >= unnamed && kinds.ElementAtOrDefault(place) == CellKind.Number)];
        return !numeric.Contains("") && numeric.Distinct().Count() == numeric.Length && names.Length >= kinds.Length - 1;
    }

    // A merged cell stands over the names to its right too.
    private static string[] Join(string[] upper, string[] lower)
    {
        (string[] names, string above) = (new string[Math.Max(upper.Length, lower.Length)], "");
        for (int place = 0; place < names.Length; place++)
        {
            (string own, string below) = (upper.ElementAtOrDefault(place) ?? "", lower.ElementAtOrDefault(place) ?? "");
            above = own.Length > 0 || below.Length == 0 ? own : above;
            names[place] = $"{above} {below}".Trim();
        }

        return names;
    }
}

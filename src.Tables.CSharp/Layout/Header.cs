using static VineFunctional.Tables.CellKind;

namespace VineFunctional.Tables;

/// <summary>Finds the titles and the names among a file's first rows.</summary>
internal static class Header
{
    /// <summary>The names, or null; the place of the table's first row; and that of the first row of data.</summary>
    public static (string[]? Names, int Start, int Data) Find(List<RowShape> rows, TableBuilder file)
    {
        bool? hasNames = file.Options.Header;
        int start = file.Options.SkipLines is null ? Start(rows, hasNames != false) : 0;
        int above = rows[start].IsNames || start == 0 ? start : start - 1;
        string[]? behind = hasNames == false ? null : BehindHash(rows[above..]);
        start = behind is null ? start : above;
        file.Note(start > 0 ? $"passed over the title above line {rows[start].Line} ({rows[0].Shown})" : null);
        rows = rows[start..];
        string[] names = behind ?? rows[0].Names();
        bool isOpen = hasNames is null && behind is null && file.Options.Columns?.All(names.Contains) != true;
        if (hasNames == false || (isOpen && rows.Count > 1 && IsData(rows[0], rows[1..], file)))
        {
            return (null, start, start);
        }

        // Further rows of words join the names until these differ. The rest are units, types or pandas' index.
        CellKind[] kinds = RowShape.KindsOf([.. rows.Skip(1).Where(row => row.Numbers > 0)]);
        int count = 1 + rows.Skip(1).SkipLast(1).TakeWhile((row, place) => IsWords(row, kinds, place > 0)).Count();
        bool hasIndex = count == 3 && rows[2].Filled is [0];
        string[] Joined(int levels) => rows[1..levels].Aggregate(names, (upper, row) => Join(upper, row.Names()));
        int least = hasIndex ? 2 : 1;
        int used = Enumerable.Sequence(least, count, 1).FirstOrDefault(levels => Differ(Joined(levels), kinds), 1);
        names = Joined(used);
        names[0] = count > 1 && NumberDates.IsTimeName(rows[count - 1].Text(0)) ? rows[count - 1].Text(0) : names[0];
        used += hasIndex && used == 2 ? 1 : 0;
        file.Note(used > 1 ? $"lines {rows[0].Line} to {rows[used - 1].Line} were joined into one header" : null);
        foreach (RowShape row in rows[used..count])
        {
            file.Note($"passed over line {row.Line} as units ({row.Shown}); --skip {row.Line - 1} takes it for names");
        }

        return (names, start, start + count);
    }

    /// <summary>The fullest row above the data; or the data, if the rows there are too narrow to be names.</summary>
    private static int Start(List<RowShape> rows, bool mayHaveNames)
    {
        // The table starts again at names under an empty line, or under a few narrower rows that describe it.
        int from = 0;
        for (int place = 1; place < rows.Count - 1 && mayHaveNames; place++)
        {
            (RowShape names, List<RowShape> above) = (rows[place], rows[from..place].FindAll(row => row.HasValues));
            bool isSetOff = names.Line > rows[place - 1].Line + 1 && rows[place + 1].Line == names.Line + 1;
            bool areNarrow = above.Count > 0 && above.TrueForAll(row => row.Filled.Length < names.Filled.Length);
            bool isFirst = above.Count(row => !row.IsWord(row.Filled[0]) && row.Filled.Length > 1) < 3;
            int below = rows.Skip(place).Count(row => row.HasValues);
            bool isTop = (names.IsNames || (names.IsComment && areNarrow)) && isFirst && below > 0;
            from = isTop && (areNarrow || (isSetOff && above.Count < 2 && below > 2 * above.Count)) ? place : from;
        }

        int data = rows.FindIndex(from, row => row.HasValues);
        if (data < 0)
        {
            return Math.Max(0, rows.FindIndex(row => !row.IsComment && row.Filled.Length > 1));
        }

        // The first column may have no name, and a single column's stands right above it.
        int first = rows.Skip(data).Min(row => row.Filled[0]);
        int Fullness(int place) => rows[place].IsComment ? -1 : rows[place].Filled.Count(own => own > first);
        (int, int) Rank(int place) => (Fullness(place), rows[data].Row.Count == first + 1 ? place : 0);
        int start = Enumerable.Range(from, data - from).DefaultIfEmpty(data).MaxBy(Rank);
        if (Fullness(start) < 0 || (Fullness(start) == 0 && Fullness(data) > (rows[data][first] == Number ? 1 : 0)))
        {
            return data;
        }

        // Names that repeat, or that leave the first column to the row above, continue that row.
        CellKind[] kinds = RowShape.KindsOf(rows[data..]);
        bool Continues(RowShape row, RowShape upper) =>
            upper.Line + 1 == row.Line
            && (!Differ(row.Names(), kinds) || (row.Filled[0] > first && upper.Row.Count == row.Row.Count));
        while (start > from && start < data && Fullness(start - 1) > 0 && Continues(rows[start], rows[start - 1]))
        {
            start--;
        }

        return mayHaveNames ? start : 0;
    }

    /// <summary>The names of the first row if they stand behind a #, as NumPy has them, and fit the data.</summary>
    private static string[]? BehindHash(List<RowShape> rows)
    {
        // "#" and "# of days" may be names themselves.
        string[] cells = rows[0].Names();
        string first = cells[0].StartsWith("# of ", StringComparison.Ordinal) ? cells[0] : cells[0].TrimStart('#', ' ');
        string[][] ways = [first == "" ? cells[1..] : [first, .. cells[1..]], cells is [_] ? first.Split(' ') : cells];
        Row? data = rows.Where(row => row.HasValues).Take(20).MaxBy(row => row.Row.Width)?.Row;
        bool hasHash = rows[0].Row.Raw(0) is ['#', ..] && rows[0].Numbers == 0;
        return Array.Find(ways, way => hasHash && way.Length >= data?.Width && way.Length <= data.Count);
    }

    /// <summary>Whether the first row is data. One that may as well be years, maturities or codes is refused.</summary>
    private static bool IsData(RowShape first, List<RowShape> below, TableBuilder file)
    {
        CellKind[] kinds = RowShape.KindsOf(below);
        int[] Places(CellKind own, CellKind kind) =>
            [.. Enumerable.Range(0, kinds.Length).Where(place => first[place] == own && kinds[place] == kind)];
        (int[] numbers, int words) = (Places(Number, Number), Places(Text, Number).Length);
        bool IsName(int place) =>
            first.Row.IsQuoted(place) && !below[0].Row.IsQuoted(place) && !first.Row[place].Contains(',');

        // One word among many decimals is more likely a bad cell than the only name.
        bool hasWords = words > 0 && numbers.Count(place => Digits(first, place).Fraction > 0) <= words;
        bool isNamed = Places(Text, Date).Length + Places(Date, Number).Length > 0;
        if (!first.HasValues || hasWords || isNamed || numbers.Any(IsName))
        {
            return false;
        }

        // Round numbers in order are a scale, such as maturities.
        int[] alike = Array.FindAll(numbers, place => below.Exists(row => Digits(row, place) == Digits(first, place)));
        double[] values = Array.ConvertAll(numbers, place => Cell.Parse(first.Text(place)));
        bool repeats = values.Distinct().Count() < values.Length;
        bool areRound = values.Length > 4 || 2 * values.Count(own => Math.Round(40 * own, 9) % 1 == 0) > values.Length;
        bool isScale = values.Length > 1 && areRound && !repeats && NumberDates.IsSorted(values);
        bool isAlike =
            2 * alike.Length > numbers.Length && (repeats || alike.Any(own => Digits(first, own).Fraction > 0));
        bool isData =
            Places(Date, Date).Length > 0 || (below.Count >= 4 && first.Filled[0] == 0 && isAlike && !isScale);
        string doubt =
            $"line {first.Line} holds numbers where names should be; give --header yes, --header no or --skip";
        Refuse.For(words == 0 && isData ? null : doubt);
        file.Note($"line {first.Line} is data, so the columns have no names; --header yes takes it for names");
        return true;
    }

    // The shortest spellings of doubles differ in length, so all long fractions are alike.
    private static (int Whole, int Fraction) Digits(RowShape row, int place)
    {
        string text = row[place] == Number ? row.Text(place).TrimStart('-', '+') : "";
        int mark = text.LastIndexOfAny(['.', ',']);
        return mark < 0 ? (text.Length, 0) : (mark, Math.Min(text.Length - mark - 1, 6));
    }

    // Where the data has numbers or dates. One word alone is more likely a bad cell, and a unit may be 1 or 1000.
    private static bool IsWords(RowShape row, CellKind[] kinds, bool mayNameIndex)
    {
        int[] words = [.. row.Filled.Where(own => kinds.ElementAtOrDefault(own) is Number or Date && row.IsWord(own))];
        bool isUndated = kinds is [Date, ..] && row[0] != Date;
        bool areUnits =
            words.Length > row.Numbers && (words.Length > 1 || row.Text(words[0]) is ['(' or '[' or '%', ..]);
        bool isIndex = row.Filled is [0] && mayNameIndex;
        return row.Filled.All(place => row[place] != Number || row.Text(place).TrimEnd('0') == "1")
            && (isUndated ? words.Length > 0 : areUnits || (isIndex && row.IsWord(0)));
    }

    private static bool Differ(string[] names, CellKind[] kinds)
    {
        bool IsNumeric(string name, int place) => kinds.ElementAtOrDefault(place) == Number && (place, name) != (0, "");
        string[] own = [.. names.Where(IsNumeric), ""];
        return own.Distinct().Count() == own.Length && names.Length >= kinds.Length - 1;
    }

    // A merged cell stands over the names to its right too.
    private static string[] Join(string[] upper, string[] lower)
    {
        string above = "";
        string Name(string? own, string? below) =>
            $"{(above = own is null or "" && below is not (null or "") ? above : own ?? "")} {below}".Trim();
        IEnumerable<int> places = Enumerable.Range(0, Math.Max(upper.Length, lower.Length));
        return [.. places.Select(own => Name(upper.ElementAtOrDefault(own), lower.ElementAtOrDefault(own)))];
    }
}

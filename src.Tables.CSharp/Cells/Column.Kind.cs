namespace VineFunctional.Tables;

// What a column's cells make, once all are in.
internal sealed partial class Column
{
    private const int MostLevels = 1000;
    private const int FewLevels = 20;

    private (CellKind Kind, int[] Counts)? _tally;

    /// <summary>Missing, Number, Date or Text. Stray cells do not change it, so that they are refused and not lost.</summary>
    public CellKind Kind => Tally.Kind;

    /// <summary>Each different text that is kept, with the number of its cells.</summary>
    public IEnumerable<(Entry Entry, int Count)> Texts => _entries.Zip(Tally.Counts).Skip(1).Where(text => text.Second > 0);

    /// <summary>Whether it holds only numbers, each in its shortest spelling.</summary>
    public bool IsPlain => Kind == CellKind.Number && FirstStray < 0 && Of(CellKind.Number).All(text => text == Cell.Spell(Cell.Parse(text)));

    public bool IsPadded => Of(CellKind.Number).Any(text => text is ['0', _, _, ..] && text.All(char.IsAsciiDigit));

    /// <summary>Whether it is numbers or periods that stand for levels: 01219, 250.0 beside 250.00, or a few quarters.</summary>
    public bool HasCodes =>
        Kind == CellKind.Date
            ? Texts.Take(FewLevels + 1).Count() is > 1 and <= FewLevels and int count && 3 * count <= Numbers.Length && Of(CellKind.Date).Any() && Of(CellKind.Date).All(DateText.IsPeriod)
            : Kind == CellKind.Number && (IsPadded || HasTwoSpellings) && FirstStray < 0 && Repeats(Numbers.Distinct().Count(), 0.5);

    /// <summary>Whether it is text whose levels repeat, unlike identifiers and free text.</summary>
    public bool HasLevels => Kind == CellKind.Text && Repeats(Texts.Count(), 0.9);

    /// <summary>The first row whose cell does not suit a column of numbers or of dates, or -1.</summary>
    public int FirstStray =>
        _codes.FindIndex(code =>
            _entries[code] is { Kind: not (CellKind.Missing or CellKind.Number) } cell
            && (cell.Kind != CellKind.Date || Kind != CellKind.Date)
            && (Kind == CellKind.Text || !Cell.MarksGapAmongNumbers(cell.Text))
        );

    private (CellKind Kind, int[] Counts) Tally => _tally ??= Count();

    private bool HasTwoSpellings =>
        _fractions <= FewLevels
        && Texts.Any(text => text is { Count: > 2, Entry: { Kind: CellKind.Number, Text: [.. var shorter, '0'] } } && shorter.AsSpan(..^1).ContainsAny('.', ',')
            && Enumerable.Range(0, Numbers.Length).Count(row => Numbers[row] == Cell.Parse(shorter) && TextAt(row) == shorter) > 2);

    /// <summary>The first row whose cell has a text like this, or -1.</summary>
    public int Find(Func<Entry, bool> matches) => _codes.FindIndex(code => code > 0 && matches(_entries[code]));

    public IEnumerable<string> Of(CellKind kind) => Texts.Where(text => text.Entry.Kind == kind).Select(text => text.Entry.Text);

    private bool Repeats(int levels, double share) =>
        !HasLostTexts && levels <= MostLevels && (levels <= 2 || levels < share * Enumerable.Range(0, Numbers.Length).Count(row => this[row].Kind != CellKind.Missing || !double.IsNaN(Numbers[row])));

    private (CellKind, int[]) Count()
    {
        int[] counts = new int[_entries.Count];
        _codes.ForEach(code => counts[code]++);
        (string Text, int Count)[] Cells(params CellKind[] kinds) =>
            [.. _entries.Zip(counts).Where(own => own.Second > 0 && kinds.Contains(own.First.Kind)).Select(own => (own.First.Text, own.Second))];

        var words = Cells(CellKind.Text);
        int numbers = Numbers.Count(double.IsFinite);
        int unread = Cells(CellKind.Unreadable, CellKind.Formula).Where(cell => !Spelling.IsDash(cell.Text)).Sum(cell => cell.Count);
        int dates = _codes.Count(code => _entries[code].Kind == CellKind.Date);
        int texts = numbers + dates > 0 && words.All(word => Cell.MarksGapAmongNumbers(word.Text)) ? 0 : words.Sum(word => word.Count);
        int different = texts == 0 ? 0 : Numbers.Where(double.IsFinite).Distinct().Take(MostTexts + 1).Count();

        // Beside classes such as 2+, a few numbers are levels too.
        bool areLevels = texts > 0 && (numbers == 0 || (different <= FewLevels && unread == 0 && words.All(word => Cell.ClassShape().IsMatch(word.Text))));
        CellKind kind =
            numbers + unread + dates + texts == 0 ? CellKind.Missing
            : dates > numbers + unread && dates >= texts ? CellKind.Date
            : areLevels || (texts > numbers + unread && (words.Length >= different || HasLostTexts)) ? CellKind.Text
            : NumberDates.AreDates(this) ? CellKind.Date
            : CellKind.Number;
        return (kind, counts);
    }
}

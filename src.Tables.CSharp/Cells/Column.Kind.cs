using static VineFunctional.Tables.CellKind;

namespace VineFunctional.Tables;

// What a column's cells make, once all are in.
internal sealed partial class Column
{
    private const int Few = 20;

    private (CellKind Kind, int[] Counts)? _tally;

    /// <summary>Missing, Number, Date or Text. Stray cells do not change it, so that they are refused.</summary>
    public CellKind Kind => (_tally ??= Tally()).Kind;

    public IEnumerable<int> Rows => Enumerable.Range(0, _count);

    /// <summary>Each different text that is kept, with the number of its cells.</summary>
    public IEnumerable<(Entry Entry, int Count)> Texts => Counted((_tally ??= Tally()).Counts);

    /// <summary>Whether it holds only numbers, each in its shortest spelling.</summary>
    public bool IsPlain => FirstStray < 0 && Of(Number).All(text => text == Cell.Spell(Cell.Parse(text)));

    public bool IsPadded => Of(Number).Any(text => text is ['0', _, _, ..] && text.All(char.IsAsciiDigit));

    /// <summary>Whether its numbers or periods are levels: 01219, 250.0 beside 250.00, or a few quarters.</summary>
    public bool HasCodes => Kind == Date ? HasFewPeriods : (IsPadded || HasTwoSpellings) && RepeatsNumbers;

    /// <summary>Whether it is text whose levels repeat, unlike identifiers and free text.</summary>
    public bool HasLevels => Kind == Text && (Texts.Count() <= 2 || Repeats(Texts.Count(), 0.9));

    /// <summary>The first row whose cell does not suit a column of numbers, or -1.</summary>
    public int FirstStray => Find(own => own.Kind > Number && (Kind == Text || !Cell.MarksGapAmongNumbers(own.Text)));

    private bool RepeatsNumbers => Kind == Number && FirstStray < 0 && Repeats(Numbers.Distinct().Count(), 0.5);

    private bool HasFewPeriods =>
        Texts.Count() is > 1 and <= Few and int own && Repeats(own, 0.34) && Of(Date).Any(DateText.IsPeriod);

    private bool HasTwoSpellings =>
        _places.Count is > 0 and <= Few
        && Rows.Take(1000)
            .CountBy(TextAt)
            .Where(own => own.Value > 2 && own.Key.ContainsAny('.', ','))
            .CountBy(own => own.Key.TrimEnd('0'))
            .Any(value => value.Value > 1);

    /// <summary>The first row whose kept text is like this, or -1.</summary>
    public int Find(Func<Entry, bool> matches) =>
        Texts.Any(own => matches(own.Entry)) ? _codes.FindIndex(code => code > 0 && matches(_entries[code])) : -1;

    public IEnumerable<string> Of(CellKind kind) =>
        Texts.Where(own => own.Entry.Kind == kind).Select(own => own.Entry.Text);

    private IEnumerable<(Entry Entry, int Count)> Counted(int[] counts) =>
        _entries.Zip(counts).Skip(1).Where(own => own.Second > 0);

    private bool Repeats(int levels, double share) =>
        !HasLostTexts && levels <= 1000 && levels < share * Rows.Count(row => this[row].Kind > 0 || HasNumber(row));

    // A column is text only if it has more words than numbers, both in cells and in different values.
    private (CellKind, int[]) Tally()
    {
        int[] counts = new int[_entries.Count];
        _codes.ForEach(code => counts[Math.Max(code, 0)]++);
        int Cells(CellKind kind) =>
            Counted(counts).Sum(own => own.Entry.Kind == kind && !Spelling.IsDash(own.Entry.Text) ? own.Count : 0);
        string[] words = [.. Counted(counts).Where(own => own.Entry.Kind == Text).Select(own => own.Entry.Text)];
        (int numbers, int dates) = (_count - Numbers.Count(double.NaN), Cells(Date) + _dates.Count);
        int unread = Cells(Unreadable) + Cells(CellKind.Formula);
        int texts = numbers + dates > 0 && words.All(Cell.MarksGapAmongNumbers) ? 0 : Cells(Text);
        int different = texts == 0 ? 0 : Numbers.Where(double.IsFinite).Distinct().Take(MostTexts).Count();

        // Beside classes such as 2+, a few numbers are levels too.
        bool areClasses = different <= Few && (numbers == 0 || unread == 0) && words.All(Cell.ClassShape().IsMatch);
        bool isText = texts > numbers + unread && (words.Length >= different || HasLostTexts);

        // So are a few limits with no exact value among them, such as <18 and >=18.
        isText |= HasLimits && _places.Count <= Few && Rows.All(row => IsLimit(row) || !HasNumber(row));
        CellKind kind =
            numbers + unread + dates + texts == 0 ? Missing
            : dates > numbers + unread && dates >= texts ? Date
            : isText || (texts > 0 && areClasses) ? Text
            : (NumberDates.AreDates(this) ? Date : Number);
        return (kind, counts);
    }
}

using System.Text;

namespace VineFunctional.Tables;

/// <summary>What a table's numbers are, and so how they reach the copula scale.</summary>
public enum Scale
{
    /// <summary>Values on any scale, which are ranked.</summary>
    Raw,

    /// <summary>Values in [0, 1], taken as they are.</summary>
    Copula,

    /// <summary>Prices, whose log returns are ranked.</summary>
    Prices,
}

/// <summary>The mark between a number's whole part and its fraction.</summary>
public enum DecimalMark
{
    /// <summary>1.5</summary>
    Point,

    /// <summary>1,5</summary>
    Comma,
}

/// <summary>How to read a table. What is left unset, the file must settle.</summary>
public sealed record TableOptions
{
    /// <summary>The columns to read, in this order; the others need not be usable. By default, all that are.</summary>
    public IReadOnlyList<string>? Columns
    {
        get;
        init => field = value?.ToReadOnly();
    }

    /// <summary>Columns to leave out. An excluded column of dates does not order the rows.</summary>
    public IReadOnlyList<string> Exclude
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>Further marks of a missing value, such as -999, which are met in any spelling.</summary>
    public IReadOnlyList<string> Missing
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>Values that only look like marks of a gap: a number such as 9999, or a level NA.</summary>
    public IReadOnlyList<string> NotMissing
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>Lines to leave out, counted from 1 as messages count them.</summary>
    public IReadOnlyList<int> DropLines
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<int>([]);

    /// <summary>Lines that are data although they look like totals or lack a date.</summary>
    public IReadOnlyList<int> KeepLines
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<int>([]);

    /// <summary>For a long table, its columns of names and of values. Each name becomes a column.</summary>
    public (string Name, string Value)? LongColumns { get; init; }

    /// <summary>
    /// The column whose equal values mark rows that folds and resamples keep together. It is a variable only if
    /// <see cref="Columns"/> names it. By default it is one with a name such as patient or id.
    /// </summary>
    public string? SubjectColumn { get; init; }

    /// <summary>Those of <see cref="Columns"/> that may hold text; see <see cref="Table.Labels"/>.</summary>
    public IReadOnlyList<string> TextColumns
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>Those of <see cref="Columns"/> that are text, exactly as spelled, even if it looks numeric.</summary>
    public IReadOnlyList<string> LabelColumns
    {
        get;
        init => field = Interop.NotNull(value).ToReadOnly();
    } = new ValueList<string>([]);

    /// <summary>Whether text whose levels repeat is read as codes; see <see cref="Table.Levels"/>.</summary>
    public bool Categories { get; init; }

    /// <summary>Whether the source is held as it is, for a <see cref="TableWriter"/> to write it back.</summary>
    public bool KeepCells { get; init; }

    /// <summary>Whether the first row holds the names. Without a header the columns are V1, V2 and so on.</summary>
    public bool? Header { get; init; }

    /// <summary>The decimal mark.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>What separates a text file's cells: a comma, semicolon, tab, bar or space.</summary>
    public char? Separator
    {
        get;
        init => field = value is null or ',' or ';' or '\t' or '|' or ' ' ? value : throw Odd(value, "is no separator");
    }

    /// <summary>The encoding of a text file that has no byte-order mark.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>How many lines of a text file or a sheet stand above the table.</summary>
    public int? SkipLines
    {
        get;
        init => field = value is not < 0 ? value : throw Odd(value, "is a negative number of lines to skip");
    }

    /// <summary>The name of a workbook's sheet. By default, the first visible one that holds rows of numbers.</summary>
    public string? Sheet { get; init; }

    /// <summary>The most threads to use, or 0 for every core.</summary>
    public int Threads { get; init; }

    /// <summary>The copula whose variables are read, by name or else by position. Any may be absent.</summary>
    public Mixture? Model { get; init; }

    /// <summary>Which columns a model or a fit takes as text, and which as numbers.</summary>
    internal Func<string, bool?>? Kinds { get; init; }

    private static ArgumentOutOfRangeException Odd(object value, string why) => new(nameof(value), $"{value} {why}");
}

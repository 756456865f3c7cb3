namespace VineFunctional.Tables;

/// <summary>The first cells of a column that show how it uses one mark, a point or a comma.</summary>
internal sealed class MarkUse(char mark)
{
    /// <summary>The first cell with the mark.</summary>
    public Sighting? First { get; private set; }

    /// <summary>The first cell in which it cannot separate thousands.</summary>
    public Sighting? Decimal { get; private set; }

    public void See(ReadOnlySpan<char> number, int line, string column)
    {
        if (Decimal is not null || number.IndexOf(mark) is not (>= 0 and int at))
        {
            return;
        }

        ReadOnlySpan<char> whole = number[..at].TrimStart("+-\u2212");
        ReadOnlySpan<char> rest = number[(at + 1)..];
        bool mayGroup = whole is [not '0', ..] && whole.Length <= 3 && rest.Length == 3 && !rest.ContainsAnyExceptInRange('0', '9');
        First ??= new(line, column, number.ToString());
        Decimal = mayGroup ? null : new(line, column, number.ToString());
    }
}

/// <summary>Refuses a table in which a point or a comma may separate thousands.</summary>
internal static class DecimalMarks
{
    public static void Check(IReadOnlyList<ColumnBuilder> columns, DecimalMark? given, bool commaIsLikely)
    {
        Sighting? First(Func<ColumnBuilder, Sighting?> pick) => columns.Select(pick).FirstOrDefault(cell => cell is not null);

        (Sighting? point, Sighting? comma) = (First(column => column.Points.First), First(column => column.Commas.First));
        if (given is not null)
        {
            if ((given == DecimalMark.Point ? comma : point) is { } other)
            {
                throw new FormatException($"{other}, but the decimal mark is a {(given == DecimalMark.Point ? "point" : "comma")}; remove thousands separators");
            }
        }
        else if (point is not null && comma is not null)
        {
            throw new FormatException($"{comma}, but {point}; use one decimal mark and no thousands separators");
        }
        else if (comma is not null && First(column => column.Commas.Decimal) is null)
        {
            throw Ambiguous(comma, "comma");
        }
        else if (point is not null && commaIsLikely && First(column => column.Points.Decimal) is null)
        {
            throw Ambiguous(point, "point");
        }
    }

    private static FormatException Ambiguous(Sighting cell, string mark) =>
        new($"{cell}, where the {mark} may mark decimals or thousands; set the decimal mark (--decimal {mark}) or remove thousands separators");
}

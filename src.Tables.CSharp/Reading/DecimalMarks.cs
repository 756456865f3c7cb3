namespace VineFunctional.Tables;

/// <summary>The cells of a column that were read with one decimal mark, a point or a comma.</summary>
internal sealed class MarkUse
{
    /// <summary>The first cell in which the mark may separate thousands.</summary>
    public Sighting? Open { get; private set; }

    /// <summary>The first cell that can be read with no other decimal mark.</summary>
    public Sighting? Certain { get; private set; }

    /// <summary>The rows in which the mark may separate thousands, as long as no cell is certain.</summary>
    public List<int> OpenRows { get; } = [];

    public void See(ReadOnlySpan<char> number, bool mayGroup, int row, int line, string column)
    {
        if (Certain is null && mayGroup)
        {
            Open ??= new(line, column, number.ToString());
            OpenRows.Add(row);
        }
        else
        {
            Certain ??= new(line, column, number.ToString());
        }
    }
}

/// <summary>Settles a table's one decimal mark. The other mark then separates thousands.</summary>
internal static class DecimalMarks
{
    public static DecimalMark Settle(
        IReadOnlyList<ColumnBuilder> columns,
        DecimalMark? given,
        bool commaIsLikely,
        Remarks remarks
    )
    {
        Sighting? First(Func<ColumnBuilder, Sighting?> pick) =>
            columns.Select(pick).FirstOrDefault(cell => cell is not null);

        (Sighting? point, Sighting? comma) = (
            First(column => column.Points.Certain),
            First(column => column.Commas.Certain)
        );
        if (given is { } mark)
        {
            return (mark == DecimalMark.Point ? comma : point) is { } other
                ? throw new FormatException(
                    $"{other}, but the decimal mark is a {(mark == DecimalMark.Point ? "point" : "comma")}"
                )
                : mark;
        }

        if (point is not null && comma is not null)
        {
            throw new FormatException($"{comma}, but {point}; use one decimal mark");
        }

        if (point is null && comma is null)
        {
            return
                (First(column => column.Commas.Open) ?? (commaIsLikely ? First(column => column.Points.Open) : null))
                    is { } open
                ? throw new FormatException(
                    $"{open}, where the mark may stand for decimals or thousands; set the decimal mark (--decimal "
                        + $"point or --decimal comma)"
                )
                : DecimalMark.Point;
        }

        if (First(column => (comma is null ? column.Commas : column.Points).Open) is { } grouped)
        {
            remarks.Note($"{grouped}, read with a thousands separator because {point ?? comma}");
        }

        return comma is null ? DecimalMark.Point : DecimalMark.Comma;
    }
}

namespace VineFunctional.Tables;

/// <summary>The largest table that is read. Each check comes before the memory that it guards is taken.</summary>
internal static class Limits
{
    public const int Rows = 20_000_000;
    public const int Columns = 100_000;
    public const int FieldLength = 100_000;
    private const long Cells = 500_000_000;

    // A number is held twice while the columns are put together.
    private const int BytesPerCell = 2 * sizeof(double);
    private static readonly long s_cellsInMemory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerCell;

    /// <summary>The most that a gzip or zip file may hold, because that is kept in memory.</summary>
    public static long Unpacked { get; } = Math.Min(2_000_000_000, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4);

    /// <summary>The most numbers that are held at once.</summary>
    public static long MostCells => Math.Min(Cells, s_cellsInMemory);

    public static void CheckSize(long rows, int columns)
    {
        if (columns > Columns)
        {
            throw TooMany(Columns, "columns, the limit");
        }

        if (rows > Rows)
        {
            throw TooMany(Rows, "rows, the limit");
        }

        if (rows * columns > MostCells)
        {
            throw Cells <= s_cellsInMemory
                ? TooMany(Cells, "cells, the limit")
                : TooMany(s_cellsInMemory, "cells, the limit of this machine's memory");
        }
    }

    public static ReadOnlySpan<char> Field(ReadOnlySpan<char> text, int line, int place) =>
        text.Length <= FieldLength ? text : throw TooLong(line, place);

    private static FormatException TooLong(int line, int place) =>
        new(
            $"line {line}, column {place + 1} is longer than {FieldLength} characters, the limit, or opens a quote "
                + $"that is never closed"
        );

    private static FormatException TooMany(long limit, string what) => new($"the table has more than {limit} {what}");
}

namespace VineFunctional.Tables;

/// <summary>The largest table that is read. Each check comes before the memory that it guards is taken.</summary>
internal static class Limits
{
    /// <summary>The characters of XML in a part of a workbook.</summary>
    public const long SheetLength = 4_000_000_000;
    private const int Rows = 20_000_000;
    private const int Columns = 100_000;
    private const int FieldLength = 100_000;

    // A number is held twice while the columns are put together.
    private static readonly long s_memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private static readonly long s_cells = Math.Min(500_000_000, s_memory / (2 * sizeof(double)));

    public static void CheckSize(long rows, int columns)
    {
        string? excess =
            columns > Columns ? $"{Columns} columns, the limit"
            : rows > Rows ? $"{Rows} rows, the limit"
            : rows * columns > s_cells ? $"{s_cells} cells, the limit on this machine"
            : null;
        if (excess is not null)
        {
            throw new FormatException($"the table has more than {excess}");
        }
    }

    public static void CheckUnpacked(long length)
    {
        if (Math.Min(2_000_000_000, s_memory / 4) is var most && length > most)
        {
            throw new FormatException(
                $"the file unpacks to more than {most} bytes, the limit for gzip and zip (2 GB, or a quarter of the "
                    + "memory); unpack it first"
            );
        }
    }

    public static ReadOnlySpan<char> Field(ReadOnlySpan<char> text, int line, int place) =>
        text.Length <= FieldLength ? text : throw TooLong(line, place);

    private static FormatException TooLong(int line, int place) =>
        new($"line {line}, column {place + 1} is longer than {FieldLength} characters, the limit, or opens a quote that is never closed");
}

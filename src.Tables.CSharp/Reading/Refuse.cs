namespace VineFunctional.Tables;

/// <summary>Refuses files. Each check of a limit comes before the memory that it guards is taken.</summary>
internal static class Refuse
{
    private const int MostRows = 20_000_000;
    private const int MostColumns = 100_000;
    public const int LongestCell = 100_000;
    private static readonly long s_memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    // A number is held twice while the columns are put together.
    private static readonly long s_mostCells = Math.Min(500_000_000, s_memory / (2 * sizeof(double)));

    public static long MostUnpacked => Math.Min(2_000_000_000, s_memory / 4);

    /// <summary>Throws unless the cause is null.</summary>
    public static void For(string? cause) => _ = cause is null ? 0 : throw new FormatException(cause);

    public static void If(bool isWrong, string cause) => For(isWrong ? cause : null);

    public static bool Allows(long rows, int columns) => rows <= MostRows && rows * columns <= s_mostCells;

    public static void TooMany(long rows, int columns)
    {
        For(columns > MostColumns ? $"the table has more than {MostColumns} columns, the limit" : null);
        For(rows > MostRows ? $"the table has more than {MostRows} rows, the limit" : null);
        For(rows * columns > s_mostCells ? $"the table has more than {s_mostCells} cells, the limit here" : null);
    }

    public static void TooLong(int length, int line, int place) =>
        For(length > LongestCell ? $"line {line}, column {place + 1} is longer than {LongestCell} characters" : null);
}

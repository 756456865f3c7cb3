namespace VineFunctional.Tables;

/// <summary>How a column's name is kept from running as a spreadsheet's formula.</summary>
internal static class ColumnName
{
    /// <summary>A spreadsheet takes a cell that starts with an apostrophe as text.</summary>
    public static string Guard(string name) => NeedsGuard(name) ? $"'{name}" : name;

    public static string Unguard(string cell) => cell.StartsWith('\'') && NeedsGuard(cell) ? cell[1..] : cell;

    // A name that looks guarded already is guarded again, so that it reads back as it was.
    private static bool NeedsGuard(string name) =>
        name.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..];
}

namespace VineFunctional.Tables;

/// <summary>How a column's name is matched, and kept from running as a spreadsheet's formula.</summary>
internal static class ColumnName
{
    /// <summary>The same for names that differ only in letter case, in the spaces around them or in how accents are encoded.</summary>
    public static string Key(string name) => (name.AsSpan().ContainsAnyInRange('\uD800', '\uFFFF') ? name : name.Normalize()).Trim().ToUpperInvariant();

    /// <summary>A spreadsheet takes a cell that starts with an apostrophe as text.</summary>
    public static string Guard(string name) => NeedsGuard(name) ? $"'{name}" : name;

    public static string Unguard(string cell) => cell.StartsWith('\'') && NeedsGuard(cell) ? cell[1..] : cell;

    // A name that looks guarded already is guarded again, so that it reads back as it was.
    private static bool NeedsGuard(string name) => name.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..];
}

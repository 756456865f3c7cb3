namespace VineFunctional.Tables;

/// <summary>A table that gives variables a label each, such as their sector. It needs no header.</summary>
internal static class LabelFile
{
    public static string[] Read(Stream stream, IReadOnlyList<string> names, CancellationToken token)
    {
        var file = new TableBuilder("", new() { KeepCells = true }, null, token) { OnlyKeeps = true };
        TableFile.Feed(stream, file);
        Row[] rows = [.. file.AllRows];
        static string At(Row row, int place) => Cell.Unguard(row[place].ToString());

        HashSet<string> wanted = [.. names];
        int[] columns = [.. Enumerable.Range(0, rows.Max(row => (int?)row.Width) ?? 0).Where(place => !rows.All(row => row.IsEmpty(place)))];
        int key = columns.Length > 1
            ? columns.MaxBy(place => rows.Count(row => wanted.Contains(At(row, place))))
            : throw new FormatException("expected a column of the variables' names and a column of their labels");
        int label = Array.FindAll(columns, place => place != key && (columns.Length == 2 || rows.Any(row => Cell.IsAmong(["sector"], row[place])))) is [int only]
            ? only
            : throw new FormatException("several columns could hold the labels; name the right one 'sector'");
        ILookup<string, Row> byName = rows.ToLookup(row => At(row, key));
        return
        [
            .. names.Select(name => byName[name].DistinctBy(row => At(row, label)).ToArray() switch
            {
                [] => throw new FormatException($"there is no label for '{name}'"),
                [var row] => Cell.KindOf(row[label]) != CellKind.Missing ? At(row, label) : throw new FormatException($"line {row.Line}: the label of '{name}' is missing"),
                [var first, var row, ..] => throw new FormatException($"line {row.Line} labels '{name}' as '{At(row, label)}', but an earlier line as '{At(first, label)}'"),
            }),
        ];
    }
}

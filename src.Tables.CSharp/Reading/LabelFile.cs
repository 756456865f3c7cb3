namespace VineFunctional.Tables;

/// <summary>A table that gives variables a label each, such as their sector. It needs no header.</summary>
internal static class LabelFile
{
    public static string[] Read(Stream stream, IReadOnlyList<string> names, CancellationToken token)
    {
        var file = new TableBuilder("", new() { KeepCells = true, Header = true }, null, token);
        TableFile.Feed(stream, file);
        Row[] rows = [.. file.Kept];
        static string At(Row row, int place) => Cell.Unguard($"{row[place]}");

        int[] columns = [.. rows.SelectMany(row => row.Filled).Distinct()];
        Refuse.If(columns.Length < 2, "expected a column of the variables' names and a column of their labels");
        int key = columns.MaxBy(place => rows.Select(row => At(row, place)).Intersect(names).Count());
        bool IsLabels(int place) => columns.Length == 2 || rows.Any(row => Cell.IsAmong(["sector"], row[place]));
        int[] labels = [.. columns.Where(place => place != key && IsLabels(place))];
        Refuse.For(labels is [_] ? null : "several columns could hold the labels; name the right one 'sector'");
        ILookup<string, Row> byName = rows.ToLookup(row => At(row, key));
        string LabelOf(string name) =>
            byName[name].DistinctBy(row => At(row, labels[0])).ToArray() switch
            {
                [var row] when Cell.KindOf(row[labels[0]]) != CellKind.Missing => At(row, labels[0]),
                [var row] => throw new FormatException($"line {row.Line}: the label of '{name}' is missing"),
                [] => throw new FormatException($"there is no label for '{name}'"),
                var own => throw new FormatException($"lines {own[0].Line} and {own[1].Line} give '{name}' two labels"),
            };
        return [.. names.Select(LabelOf)];
    }
}

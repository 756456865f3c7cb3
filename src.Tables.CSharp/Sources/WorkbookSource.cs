using System.Text;
using ExcelDataReader;

namespace VineFunctional.Tables;

/// <summary>A sheet of a workbook, whose rows are read on demand.</summary>
internal sealed record Sheet(string Name, bool IsVisible, IEnumerable<Row> Rows);

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal static class WorkbookSource
{
    public static void Feed(Sheet[] sheets, TableBuilder table)
    {
        // A cover sheet may hold a date or a version, but not rows of numbers.
        static IEnumerable<Row> Start(Sheet sheet) => sheet.Rows.Where(row => row.Width > 0).Take(100);
        Sheet? FirstWith(Func<Row, bool> wanted) =>
            Array.Find(sheets, sheet => sheet.IsVisible && Start(sheet).Where(wanted).Skip(1).Any());

        string? name = table.Options.Sheet;
        Sheet? found = name is null
            ? FirstWith(row => new RowShape(row, []).Numbers > 0) ?? FirstWith(_ => true)
            : Array.Find(sheets, sheet => NameMatch.Key(sheet.Name) == NameMatch.Key(name));
        string lack = name is null ? "no visible sheet has two rows" : $"there is no sheet {Cell.Show(name)}";
        Refuse.For(found is null ? $"{lack}; the sheets are {Cell.List(sheets.Select(own => $"'{own.Name}'"))}" : null);
        if (name is null && sheets.Length > 1)
        {
            table.Notes.Add($"read sheet {Cell.Show(found!.Name)}, one of {sheets.Length}; --sheet names another");
        }

        table.Merged.Clear();
        Layout.Feed(found!.Rows, table);
    }

    public static void FeedXls(Stream stream, TableBuilder table)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
        object? ValueAt(int place) =>
            reader.GetValue(place) switch
            {
                DateTime { Year: 1899 } time => TimeOnly.FromDateTime(time),
                TimeSpan span => span.TotalDays,
                int whole => Padded(whole, reader.GetNumberFormatString(place)),
                double days when IsDateFormat(reader.GetNumberFormatIndex(place)) => DateOf(days, from1904: false),
                double number => Padded(number, reader.GetNumberFormatString(place)),
                var value => value,
            };
        IEnumerable<Row> RowsOf(string name)
        {
            reader.Reset();
            while (reader.Name != name && reader.NextResult()) { }

            IEnumerable<CellRange> tall = reader.MergeCells?.Where(range => range.ToRow > range.FromRow) ?? [];
            table.Merged.AddRange(tall.Select(range => (range.FromColumn, range.FromRow + 1)));
            for (int line = 1; reader.Read(); line++)
            {
                yield return new(line, [.. Enumerable.Range(0, reader.FieldCount).Select(ValueAt)]);
            }
        }

        var sheets = new Sheet[reader.ResultsCount];
        for (int place = 0; place < sheets.Length; place++, reader.NextResult())
        {
            sheets[place] = new(reader.Name, reader.VisibleState is null or "visible", RowsOf(reader.Name));
        }

        Feed(sheets, table);
    }

    /// <summary>A number, or its text if a format such as 00000 shows it as a code with leading zeros.</summary>
    public static object Padded(double value, string? format) =>
        format is ['0', '0', ..] && format.All(@"0-\ ".Contains) && value is >= 0 and < 1e15 && value % 1 == 0
            ? value.ToString(format, System.Globalization.CultureInfo.InvariantCulture)
            : value;

    /// <summary>Whether a built-in format is a date or a time. Those from 27 to 36 and from 50 are Asian.</summary>
    public static bool IsDateFormat(long id) =>
        id is (>= 14 and <= 22) or (>= 27 and <= 36) or 45 or 47 or (>= 50 and <= 58) or (>= 71 and <= 81 and not 79);

    /// <summary>A count of days as a date, or below 1 as a time of day. Excel counts a 29 February 1900.</summary>
    public static object DateOf(double days, bool from1904) =>
        days is < 0 or > 2_900_000 ? days
        : days < 1 && (days > 0 || !from1904) ? TimeOnly.FromDateTime(DateTime.FromOADate(days))
        : DateTime.FromOADate(days + (from1904 ? 1462 : (days < 60 ? 1 : 0)));
}

using System.Text;
using ExcelDataReader;

namespace VineFunctional.Tables;

/// <summary>A sheet of a workbook.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsVisible">Whether a spreadsheet shows it.</param>
/// <param name="Rows">Reads its rows, and hands over the column and the first line of each cell that spans lines.</param>
internal sealed record Sheet(string Name, bool IsVisible, Func<Action<int, int>, IEnumerable<Row>> Rows);

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal static class WorkbookSource
{
    public static bool Feed(Stream stream, bool isZip, TableBuilder table)
    {
        using IDisposable book = isZip ? XlsxBook.Open(stream, out Sheet[] sheets) : OpenXls(stream, out sheets);
        Sheet? FirstWith(Func<Row, bool> wanted) =>
            Array.Find(sheets, sheet => sheet.IsVisible && sheet.Rows((_, _) => { }).Take(100).Where(wanted).Skip(1).Any());

        // A cover sheet may hold a date or a version, but not rows of numbers.
        string? name = table.Options.Sheet;
        Sheet found =
            (
                name is null
                    ? FirstWith(row => new RowShape(row, []).Numbers > 0) ?? FirstWith(row => row.Width > 0)
                    : Array.Find(sheets, sheet => NameMatch.Key(sheet.Name) == NameMatch.Key(name))
            )
            ?? throw new FormatException(
                $"{(name is null ? "no visible sheet has two rows" : $"there is no sheet {Cell.Show(name)}")}; the "
                    + $"sheets are {string.Join(", ", sheets.Select(sheet => Cell.Show(sheet.Name)))}"
            );
        if (name is null && sheets.Length > 1)
        {
            table.Notes.Add($"read sheet {Cell.Show(found.Name)}, one of {sheets.Length}; --sheet names another");
        }

        Layout.Feed(found.Rows((column, line) => table.Merged.Add((column, line))), table);
        return true;
    }

    /// <summary>Whether a built-in format is a date or a time. Those from 27 on are East Asian or Thai.</summary>
    public static bool IsDateFormat(long id) =>
        id is (>= 14 and <= 22) or (>= 27 and <= 36) or 45 or 47 or (>= 50 and <= 58) or (>= 71 and <= 78) or 80 or 81;

    /// <summary>A count of days as a date, or as a time of day if it is less than one.</summary>
    public static object DateOf(double days, bool from1904) =>
        days is < 0 or > 2_900_000 ? days
        : days < 1 && (days > 0 || !from1904) ? TimeOnly.FromDateTime(DateTime.FromOADate(days))
        // Excel counts a 29 February 1900.
        : DateTime.FromOADate(days + (from1904 ? 1462 : (days < 60 ? 1 : 0)));

    private static IExcelDataReader OpenXls(Stream stream, out Sheet[] sheets)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
        object? ValueAt(int place) =>
            reader.GetValue(place) switch
            {
                DateTime { Year: 1899 } time => TimeOnly.FromDateTime(time),
                TimeSpan span => span.TotalDays,
                int whole => (double)whole,
                double days when IsDateFormat(reader.GetNumberFormatIndex(place)) => DateOf(days, from1904: false),
                var value => value,
            };
        IEnumerable<Row> RowsOf(string name, Action<int, int> merged)
        {
            reader.Reset();
            while (reader.Name != name && reader.NextResult()) { }

            foreach (CellRange range in (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow))
            {
                merged(range.FromColumn, range.FromRow + 1);
            }

            for (int line = 1; reader.Read(); line++)
            {
                yield return new(line, [.. Enumerable.Range(0, reader.FieldCount).Select(ValueAt)]);
            }
        }

        sheets = new Sheet[reader.ResultsCount];
        for (int place = 0; place < sheets.Length; place++, reader.NextResult())
        {
            string name = reader.Name;
            sheets[place] = new(name, reader.VisibleState is null or "visible", merged => RowsOf(name, merged));
        }

        return reader;
    }
}

using System.Text;
using ExcelDataReader;

namespace VineFunctional.Tables;

/// <summary>Feeds the rows of one sheet of an Excel workbook to a sink.</summary>
internal static class WorkbookSource
{
    public const string Format = "an Excel workbook";

    public static void Feed(
        Stream stream,
        bool isZip,
        string? sheet,
        IRowSink sink,
        Remarks remarks,
        CancellationToken cancellationToken
    )
    {
        stream = isZip ? WorkbookParts.Prepare(stream) : stream;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        stream.Position = 0;
        using IExcelDataReader reader = TableFile.Guarded(Format, () =>
            ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true })
        );
        List<string> passed = [];
        string name = TableFile.Guarded(Format, () => MoveTo(reader, sheet, passed))
            ?? throw new FormatException(
                $"{(sheet is null ? "no visible sheet has two rows" : $"there is no sheet {Cell.Show(sheet)}")}; the "
                    + $"sheets are {string.Join(", ", passed)}"
            );
        if (sheet is null && reader.ResultsCount > 1)
        {
            remarks.Note($"read sheet {Cell.Show(name)}, one of {reader.ResultsCount}; --sheet names another");
        }

        var row = new StoredRow(Math.Min(reader.FieldCount, Limits.Columns + 1));
        while (TableFile.Guarded(Format, reader.Read))
        {
            cancellationToken.ThrowIfCancellationRequested();
            Limits.CheckSize(++row.Line, row.Count);
            for (int place = 0; place < row.Count; place++)
            {
                row.Set(place, Typed(reader.GetValue(place)));
            }

            sink.Add(row);
        }

        sink.End();
        if (isZip && TableFile.Guarded(Format, () => WorkbookParts.HasErrorCells(stream, passed.Count)))
        {
            remarks.Note($"sheet {Cell.Show(name)} has error cells, such as #N/A or #DIV/0!; they count as missing");
        }
    }

    // A time of day comes as one of day 0.
    private static object Typed(object? cell) =>
        cell is DateTime { Year: 1899 } or DateTime { Year: 1904, DayOfYear: 1 }
            ? TimeOnly.FromDateTime((DateTime)cell)
            : cell ?? "";

    // A cover sheet may hold a date or a version, but not rows of numbers.
    private static string? FirstWithNumbers(IExcelDataReader reader)
    {
        const int RowsSeen = 100;
        string? found = null;
        do
        {
            int numeric = 0;
            for (
                int line = 0;
                line < RowsSeen && numeric < 2 && reader.VisibleState is null or "visible" && reader.Read();
                line++
            )
            {
                numeric += Enumerable
                    .Range(0, reader.FieldCount)
                    .Select(reader.GetValue)
                    .Any(cell => cell is double or int || (cell is string text && Cell.KindOf(text) == CellKind.Number))
                    ? 1
                    : 0;
            }

            found = numeric == 2 ? reader.Name : null;
        } while (found is null && reader.NextResult());

        reader.Reset();
        return found;
    }

    /// <summary>
    /// Moves to the named sheet, or else to the first visible one that has numbers or, failing that, rows.
    /// </summary>
    private static string? MoveTo(IExcelDataReader reader, string? sheet, List<string> passed)
    {
        string? wanted = sheet ?? FirstWithNumbers(reader);
        do
        {
            if (
                wanted is null
                    ? reader is { RowCount: > 1, FieldCount: > 0, VisibleState: null or "visible" }
                    : NameMatch.Key(reader.Name) == NameMatch.Key(wanted)
            )
            {
                return reader.Name;
            }

            passed.Add(Cell.Show(reader.Name));
        } while (reader.NextResult());

        return null;
    }
}

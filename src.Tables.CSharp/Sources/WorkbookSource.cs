using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace VineFunctional.Tables;

/// <summary>Feeds the rows of one sheet of an Excel workbook to a sink.</summary>
internal static class WorkbookSource
{
    private const string Format = "an Excel workbook";
    private const long LargestSheet = 4_000_000_000;

    // Any other part, such as the shared texts, is held in memory whole.
    private const long LargestPart = 500_000_000;

    public static void Feed(
        Stream stream,
        bool isZip,
        string? sheet,
        IRowSink sink,
        List<string> notes,
        CancellationToken cancellationToken
    )
    {
        if (isZip && TableFile.Guarded(Format, () => OversizedPart(stream)) is { } complaint)
        {
            throw new FormatException(complaint);
        }

        if (isZip && TableFile.Guarded(Format, () => HasErrorCells(stream)))
        {
            notes.Add("the workbook has error cells, such as #N/A or #DIV/0!; they count as missing");
        }

        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        stream.Position = 0;
        using IExcelDataReader reader = TableFile.Guarded(Format, () =>
            ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true })
        );
        TableFile.Guarded(Format, () => MoveTo(reader, sheet, notes));
        var row = new StoredRow(Math.Min(reader.FieldCount, Limits.Columns + 1));
        while (TableFile.Guarded(Format, reader.Read))
        {
            cancellationToken.ThrowIfCancellationRequested();
            Limits.CheckSize(++row.Line, row.Count);
            for (int place = 0; place < row.Count; place++)
            {
                row.Set(place, reader.GetValue(place) ?? "");
            }

            sink.Add(row);
        }
    }

    private static bool IsSheet(ZipArchiveEntry part) =>
        part.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase);

    // The library reads an error cell as an empty one.
    private static bool HasErrorCells(Stream stream)
    {
        ReadOnlySpan<byte> mark = " t=\"e\""u8;
        byte[] buffer = new byte[1 << 16];
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        foreach (ZipArchiveEntry part in archive.Entries.Where(IsSheet))
        {
            using Stream content = part.Open();
            while (content.Read(buffer.AsSpan(mark.Length)) is > 0 and int length)
            {
                if (buffer.AsSpan(0, mark.Length + length).IndexOf(mark) >= 0)
                {
                    return true;
                }

                Array.Copy(buffer, length, buffer, 0, mark.Length);
            }
        }

        return false;
    }

    private static string? OversizedPart(Stream stream)
    {
        static long LimitOf(ZipArchiveEntry part) => IsSheet(part) ? LargestSheet : LargestPart;

        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        return archive.Entries.FirstOrDefault(part => part.Length > LimitOf(part)) is { } large
            ? $"the workbook's part {Cell.Show(large.FullName)} unpacks to more than {LimitOf(large)} bytes, the limit"
            : null;
    }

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
    private static string MoveTo(IExcelDataReader reader, string? sheet, List<string> notes)
    {
        string? wanted = sheet ?? FirstWithNumbers(reader);
        List<string> passed = [];
        do
        {
            if (
                wanted is null
                    ? reader is { RowCount: > 1, FieldCount: > 0, VisibleState: null or "visible" }
                    : NameMatch.Key(reader.Name) == NameMatch.Key(wanted)
            )
            {
                if (sheet is null && reader.ResultsCount > 1)
                {
                    notes.Add(
                        $"read sheet {Cell.Show(reader.Name)}, one of {reader.ResultsCount}; --sheet names another"
                    );
                }

                return reader.Name;
            }

            passed.Add(Cell.Show(reader.Name));
        } while (reader.NextResult());

        throw new FormatException(
            $"{(sheet is null ? "no visible sheet holds a table" : $"there is no sheet {Cell.Show(sheet)}")}; the "
                + $"sheets are {string.Join(", ", passed)}"
        );
    }
}

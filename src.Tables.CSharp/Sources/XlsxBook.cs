using System.Globalization;
using System.Xml;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using X = DocumentFormat.OpenXml.Spreadsheet;

namespace VineFunctional.Tables;

/// <summary>The cells of an .xlsx file as values. Only those that the file holds cost anything.</summary>
internal sealed class XlsxBook
{
    private const int Columns = 16_384;

    private readonly string[] _texts;
    private readonly bool[] _isDateStyle;
    private readonly bool _from1904;

    private XlsxBook(WorkbookPart book)
    {
        X.Stylesheet? styles = book.WorkbookStylesPart?.Stylesheet;
        ILookup<uint?, string?> own = (styles?.NumberingFormats?.Elements<X.NumberingFormat>() ?? []).ToLookup(
            format => format.NumberFormatId?.Value,
            format => format.FormatCode?.Value
        );
        bool IsDate(uint id) =>
            own[id].FirstOrDefault() is { } code
                ? new ExcelNumberFormat.NumberFormat(code).IsDateTimeFormat
                : WorkbookSource.IsDateFormat(id);

        _isDateStyle = [.. (styles?.CellFormats?.Elements<X.CellFormat>() ?? []).Select(style => IsDate(style.NumberFormatId ?? 0))];
        _texts = book.SharedStringTablePart is { } part ? [.. Items(part).OfType<X.SharedStringItem>().Select(TextOf)] : [];
        _from1904 = book.Workbook!.WorkbookProperties?.Date1904?.Value == true;
    }

    public static IDisposable Open(Stream stream, out Sheet[] sheets)
    {
        var file = SpreadsheetDocument.Open(stream, false, new() { MaxCharactersInPart = Limits.SheetLength });
        WorkbookPart book = file.WorkbookPart!;
        var cells = new XlsxBook(book);
        sheets =
        [
            .. from sheet in book.Workbook!.Sheets!.Elements<X.Sheet>()
            let part = book.TryGetPartById(sheet.Id?.Value ?? "", out OpenXmlPart? found) ? found : null
            where part is WorksheetPart
            select new Sheet(sheet.Name!, sheet.State?.InnerText is null or "visible", merged => cells.Rows(part, merged)),
        ];
        return file;
    }

    // One at a time, because a part may be far too large to hold.
    private static IEnumerable<OpenXmlElement> Items(OpenXmlPart part)
    {
        using var reader = OpenXmlReader.Create(part);
        while (reader.Read())
        {
            if (reader.IsStartElement && reader.LocalName is "row" or "si" or "mergeCell")
            {
                yield return reader.LoadCurrentElement()!;
            }
        }
    }

    private static string TextOf(X.RstType? item) =>
        XmlConvert.DecodeName(item?.Text?.Text + string.Concat(item?.Elements<X.Run>().Select(run => run.Text?.Text) ?? []));

    private static int ColumnOf(string address) =>
        address.TakeWhile(char.IsAsciiLetter).Aggregate(0, (place, letter) => (26 * place) + (letter & 31)) is > 0 and <= Columns and int found
            ? found - 1
            : throw new InvalidDataException($"{Cell.Show(address)} is no cell of a sheet");

    private static int LineOf(string address) =>
        int.Parse(address.AsSpan(address.TakeWhile(char.IsAsciiLetter).Count()), CultureInfo.InvariantCulture);

    private IEnumerable<Row> Rows(OpenXmlPart sheet, Action<int, int> merged)
    {
        int line = 0;
        foreach (OpenXmlElement item in Items(sheet))
        {
            if (item is X.MergeCell range && range.Reference?.Value?.Split(':') is [var top, var end] && LineOf(end) > LineOf(top))
            {
                merged(ColumnOf(top), LineOf(top));
            }
            else if (item is X.Row row)
            {
                (List<object?> values, int place) = ([], -1);
                foreach (X.Cell cell in row.Elements<X.Cell>())
                {
                    place = cell.CellReference?.Value is { } address ? ColumnOf(address) : place + 1;
                    if (ValueOf(cell) is { } value)
                    {
                        values.AddRange(new object?[Math.Max(0, place + 1 - values.Count)]);
                        values[place] = value;
                    }
                }

                yield return new(line = (int?)row.RowIndex?.Value ?? line + 1, [.. values]);
            }
        }
    }

    private object? ValueOf(X.Cell cell)
    {
        (string text, string? type) = (cell.CellValue?.Text ?? "", cell.DataType?.InnerText);
        return type switch
        {
            "inlineStr" when cell.InlineString is not null => TextOf(cell.InlineString),
            "str" or "inlineStr" when cell.CellValue is not null => XmlConvert.DecodeName(text),
            _ when text.Length == 0 => cell.CellFormula is { } formula ? new Formula($"={formula.Text}") : null,
            "s" => _texts[int.Parse(text, CultureInfo.InvariantCulture)],
            "b" => text is "1" or "true",
            "e" or "d" => new Cell.Unquoted(text),
            _ when !Spelling.TryParse(text, out _) => text,
            _ when _isDateStyle.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0)) => WorkbookSource.DateOf(Cell.Parse(text), _from1904),
            _ => Cell.Parse(text),
        };
    }
}

using System.Globalization;
using System.Xml;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using static VineFunctional.Tables.WorkbookSource;
using X = DocumentFormat.OpenXml.Spreadsheet;

namespace VineFunctional.Tables;

/// <summary>The cells of an .xlsx file as values. Only those that the file holds cost anything.</summary>
internal sealed class XlsxSource(WorkbookPart book, TableBuilder table)
{
    private readonly string[] _texts = [.. Items(book.SharedStringTablePart).OfType<X.RstType>().Select(TextOf)];
    private readonly bool[] _isDateStyle = DateStyles(book.WorkbookStylesPart?.Stylesheet);
    private readonly bool _from1904 = book.Workbook!.WorkbookProperties?.Date1904?.Value == true;

    public static void Feed(Stream stream, TableBuilder table)
    {
        using var file = SpreadsheetDocument.Open(stream, false, new() { MaxCharactersInPart = 4_000_000_000 });
        var cells = new XlsxSource(file.WorkbookPart!, table);
        IEnumerable<Sheet> sheets =
            from sheet in file.WorkbookPart!.Workbook!.Sheets!.Elements<X.Sheet>()
            join link in file.WorkbookPart.Parts on sheet.Id?.Value equals link.RelationshipId
            select new Sheet(sheet.Name!, sheet.State?.InnerText is null or "visible", cells.Rows(link.OpenXmlPart));
        WorkbookSource.Feed([.. sheets], table);
    }

    private static bool[] DateStyles(X.Stylesheet? styles)
    {
        X.NumberingFormat[] own = [.. styles?.NumberingFormats?.Elements<X.NumberingFormat>() ?? []];
        bool IsDate(uint id) =>
            Array.Find(own, format => format.NumberFormatId?.Value == id)?.FormatCode?.Value is { } code
                ? new ExcelNumberFormat.NumberFormat(code).IsDateTimeFormat
                : IsDateFormat(id);
        X.CellFormat[] formats = [.. styles?.CellFormats?.Elements<X.CellFormat>() ?? []];
        return Array.ConvertAll(formats, style => IsDate(style.NumberFormatId ?? 0));
    }

    // One at a time, because a part may be far too large to hold.
    private static IEnumerable<OpenXmlElement> Items(OpenXmlPart? part)
    {
        using OpenXmlReader? reader = part is null ? null : OpenXmlReader.Create(part);
        while (reader?.Read() == true)
        {
            if (reader.IsStartElement && reader.LocalName is "row" or "si" or "mergeCell")
            {
                yield return reader.LoadCurrentElement()!;
            }
        }
    }

    private static string TextOf(X.RstType item) =>
        XmlConvert.DecodeName(item.Text?.Text + string.Concat(item.Elements<X.Run>().Select(run => run.Text?.Text)));

    private static int ColumnOf(string address) =>
        address.TakeWhile(char.IsAsciiLetter).Take(3).Aggregate(0, (place, letter) => (26 * place) + (letter & 31)) - 1;

    private static int LineOf(string address) =>
        int.Parse(address.AsSpan(address.TakeWhile(char.IsAsciiLetter).Count()), CultureInfo.InvariantCulture);

    private IEnumerable<Row> Rows(OpenXmlPart sheet)
    {
        int line = 0;
        foreach (OpenXmlElement item in Items(sheet))
        {
            if ((item as X.MergeCell)?.Reference?.Value?.Split(':') is [var top, var end] && LineOf(end) > LineOf(top))
            {
                table.Merged.Add((ColumnOf(top), LineOf(top)));
            }

            (List<object?> values, int place) = ([], -1);
            foreach (X.Cell cell in item.Elements<X.Cell>())
            {
                place = cell.CellReference?.Value is { } address ? ColumnOf(address) : place + 1;
                if (ValueOf(cell, cell.CellValue?.Text ?? "") is { } value)
                {
                    values.AddRange(Enumerable.Repeat<object?>(null, Math.Max(0, place + 1 - values.Count)));
                    values[place] = value;
                }
            }

            yield return new(line = (int?)(item as X.Row)?.RowIndex?.Value ?? line + 1, [.. values]);
        }
    }

    private object? ValueOf(X.Cell cell, string text) =>
        cell.DataType?.InnerText switch
        {
            "inlineStr" when cell.InlineString is not null => TextOf(cell.InlineString),
            "str" or "inlineStr" when cell.CellValue is not null => XmlConvert.DecodeName(text),
            _ when text.Length == 0 => cell.CellFormula is { } formula ? new Formula($"={formula.Text}") : null,
            "s" => _texts[int.Parse(text, CultureInfo.InvariantCulture)],
            "b" => text is "1" or "true",
            _ when Spelling.TryParse(text, out double own) => IsDate(cell) ? DateOf(own, _from1904) : own,
            _ => text,
        };

    private bool IsDate(X.Cell cell) => _isDateStyle.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0));
}

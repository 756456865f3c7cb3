using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;
using static VineFunctional.Tables.WorkbookSource;
using X = DocumentFormat.OpenXml.Spreadsheet;

namespace VineFunctional.Tables;

/// <summary>The cells of an .xlsx file as values. Only those that the file holds cost anything.</summary>
internal sealed class XlsxSource(WorkbookPart book, TableBuilder table)
{
    private const long LongestPart = 4_000_000_000;

    private readonly string[] _texts = [.. Items(book.SharedStringTablePart).Select(TextOf)];
    private readonly (string? Format, bool IsDate)[] _styles = Styles(book.WorkbookStylesPart?.Stylesheet);
    private readonly bool _from1904 = book.Workbook!.WorkbookProperties?.Date1904?.Value == true;

    public static void Feed(Stream stream, TableBuilder table)
    {
        using var file = SpreadsheetDocument.Open(stream, false, new() { MaxCharactersInPart = LongestPart });
        var cells = new XlsxSource(file.WorkbookPart!, table);
        IEnumerable<Sheet> sheets =
            from sheet in file.WorkbookPart!.Workbook!.Sheets!.Elements<X.Sheet>()
            join link in file.WorkbookPart.Parts on sheet.Id?.Value equals link.RelationshipId
            select new Sheet(sheet.Name!, sheet.State?.InnerText is null or "visible", cells.Rows(link.OpenXmlPart));
        WorkbookSource.Feed([.. sheets], table);
    }

    private static (string?, bool)[] Styles(X.Stylesheet? styles)
    {
        X.NumberingFormat[] own = [.. styles?.NumberingFormats?.Elements<X.NumberingFormat>() ?? []];
        (string?, bool) Of(uint id) =>
            Array.Find(own, format => format.NumberFormatId?.Value == id)?.FormatCode?.Value is { } code
                ? (code, new ExcelNumberFormat.NumberFormat(code).IsDateTimeFormat)
                : (null, IsDateFormat(id));
        return [.. styles?.CellFormats?.Elements<X.CellFormat>().Select(style => Of(style.NumberFormatId ?? 0)) ?? []];
    }

    // One at a time, because a part may be far too large to hold, and as plain XML, which is quicker than typed.
    private static IEnumerable<XElement> Items(OpenXmlPart? part)
    {
        XmlReaderSettings settings = new() { MaxCharactersInDocument = LongestPart, CloseInput = true };
        using XmlReader? reader = part is null ? null : XmlReader.Create(part.GetStream(FileMode.Open), settings);
        do
        {
            while (reader is { NodeType: XmlNodeType.Element, LocalName: "row" or "si" or "mergeCell" })
            {
                yield return (XElement)XNode.ReadFrom(reader);
            }
        } while (reader?.Read() == true);
    }

    // The namespace is another one in Strict Open XML.
    private static XElement? Child(XElement item, string name) => item.Element(item.Name.Namespace + name);

    private static string TextOf(XElement item) =>
        XmlConvert.DecodeName(
            string.Concat(item.Elements(item.Name.Namespace + "r").Prepend(item).Select(run => Child(run, "t")?.Value))
        );

    private static int ColumnOf(string address) =>
        address.TakeWhile(char.IsAsciiLetter).Take(3).Aggregate(0, (place, letter) => (26 * place) + (letter & 31)) - 1;

    private static int LineOf(string address) =>
        int.Parse(address.AsSpan(address.TakeWhile(char.IsAsciiLetter).Count()), CultureInfo.InvariantCulture);

    private IEnumerable<Row> Rows(OpenXmlPart sheet)
    {
        int line = 0;
        foreach (XElement item in Items(sheet))
        {
            if (item.Attribute("ref")?.Value.Split(':') is [var top, var end] && LineOf(end) > LineOf(top))
            {
                table.Merged.Add((ColumnOf(top), LineOf(top)));
            }

            (List<object?> values, int place) = ([], -1);
            foreach (XElement cell in item.Elements(item.Name.Namespace + "c"))
            {
                place = cell.Attribute("r")?.Value is { } address ? ColumnOf(address) : place + 1;
                if (ValueOf(cell, Child(cell, "v")?.Value) is { } value)
                {
                    values.AddRange(Enumerable.Repeat<object?>(null, Math.Max(0, place + 1 - values.Count)));
                    values[place] = value;
                }
            }

            yield return new(line = (int?)item.Attribute("r") ?? line + 1, [.. values]);
        }
    }

    private object? ValueOf(XElement cell, string? text) =>
        cell.Attribute("t")?.Value switch
        {
            "inlineStr" when Child(cell, "is") is { } inline => TextOf(inline),
            "str" or "inlineStr" when text is not null => XmlConvert.DecodeName(text),
            _ when text is null or "" => Child(cell, "f") is { } formula ? new Formula($"={formula.Value}") : null,
            "s" => _texts[int.Parse(text, CultureInfo.InvariantCulture)],
            "b" => text is "1" or "true",
            _ when Spelling.TryParse(text, out double own) => Styled(own, (int?)cell.Attribute("s") ?? 0),
            _ => text,
        };

    private object Styled(double value, int style) =>
        _styles.ElementAtOrDefault(style) is (var format, false) ? Padded(value, format) : DateOf(value, _from1904);
}

using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace VineFunctional.Tables;

/// <summary>What ExcelDataReader does not do for an .xlsx file: limits, Strict Open XML, and error cells.</summary>
internal static class WorkbookParts
{
    private const long LargestSheet = 4_000_000_000;

    // Any other part, such as the shared texts, is held in memory whole.
    private const long LargestPart = 500_000_000;

    // A sheet declares its namespaces at the start.
    private const int HeadLength = 1 << 20;
    private const string Main = "xl/workbook.xml";
    private const string Links = "xl/_rels/workbook.xml.rels";
    private const string Strict = "http://purl.oclc.org/ooxml/";
    private const string Transitional = "http://schemas.openxmlformats.org/";

    public static bool IsWorkbook(ZipArchiveEntry part) => Is(part, Main) || Is(part, "[Content_Types].xml");

    /// <summary>The workbook, checked for size, and in the folder and the namespaces that the library knows.</summary>
    public static Stream Prepare(Stream stream)
    {
        static long LimitOf(ZipArchiveEntry part) =>
            part.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase) ? LargestSheet : LargestPart;

        using ZipArchive zip = TableFile.Guarded(WorkbookSource.Format, () =>
            new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true)
        );
        ForeignFormat.Refuse(zip);
        if (zip.Entries.FirstOrDefault(part => part.Length > LimitOf(part)) is { } large)
        {
            throw new FormatException(
                $"the workbook's part {Cell.Show(large.FullName)} unpacks to more than {LimitOf(large)} bytes, the "
                    + $"limit"
            );
        }

        string main = zip.Entries.FirstOrDefault(part => part.Name == "workbook.xml")?.FullName ?? Main;
        return TableFile.Guarded(WorkbookSource.Format, () =>
            Load(zip, main).Name.NamespaceName.StartsWith(Strict, StringComparison.Ordinal) || main != Main
                ? AsExcelSaves(zip, main[..^"workbook.xml".Length])
                : stream
        );
    }

    /// <summary>The library reads an error cell as an empty one.</summary>
    public static bool HasErrorCells(Stream stream, int sheet)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        using Stream content = SheetAt(zip, sheet)?.Open() ?? Stream.Null;
        ReadOnlySpan<byte> mark = " t=\"e\""u8;
        byte[] buffer = new byte[1 << 16];
        while (content.Read(buffer.AsSpan(mark.Length)) is > 0 and int length)
        {
            if (buffer.AsSpan(0, mark.Length + length).IndexOf(mark) >= 0)
            {
                return true;
            }

            Array.Copy(buffer, length, buffer, 0, mark.Length);
        }

        return false;
    }

    private static ZipArchiveEntry? SheetAt(ZipArchive zip, int place)
    {
        static string? Attribute(XElement? element, string name) =>
            element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

        IEnumerable<XElement> sheets = Load(zip, Main)
            .Descendants()
            .Where(element => element.Name.LocalName == "sheet");
        string? id = Attribute(sheets.ElementAtOrDefault(place), "id");
        IEnumerable<XElement> links = zip.Entries.Any(part => Is(part, Links)) ? Load(zip, Links).Elements() : [];
        string target = Attribute(links.FirstOrDefault(link => Attribute(link, "Id") == id), "Target")
            ?? $"worksheets/sheet{place + 1}.xml";
        return zip.Entries.FirstOrDefault(part => Is(part, target.TrimStart('/')) || Is(part, $"xl/{target}"));
    }

    private static bool Is(ZipArchiveEntry part, string path) =>
        part.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase);

    private static ZipArchiveEntry Part(ZipArchive zip, string path) =>
        zip.Entries.FirstOrDefault(part => Is(part, path)) ?? throw new InvalidDataException($"it has no part {path}");

    private static XElement Load(ZipArchive zip, string path)
    {
        using var reader = XmlReader.Create(Part(zip, path).Open(), new() { CloseInput = true });
        return XElement.Load(reader);
    }

    // The two kinds of Open XML differ in their namespaces, and in dates that Strict writes as text.
    private static MemoryStream AsExcelSaves(ZipArchive zip, string folder)
    {
        var result = new MemoryStream();
        using var copy = new ZipArchive(result, ZipArchiveMode.Create, leaveOpen: true);
        byte[] head = new byte[HeadLength];
        foreach (ZipArchiveEntry part in zip.Entries.Where(part => Path.GetExtension(part.Name) is ".xml" or ".rels"))
        {
            using Stream from = part.Open(),
                to = copy.CreateEntry(
                        part.FullName.StartsWith(folder, StringComparison.Ordinal)
                            ? $"xl/{part.FullName[folder.Length..]}"
                            : part.FullName,
                        CompressionLevel.Fastest
                    )
                    .Open();
            string text = Encoding
                .Latin1.GetString(head, 0, from.ReadAtLeast(head, head.Length, throwOnEndOfStream: false))
                .Replace($"{Strict}spreadsheetml/", $"{Transitional}spreadsheetml/2006/", StringComparison.Ordinal)
                .Replace($"{Strict}officeDocument/", $"{Transitional}officeDocument/2006/", StringComparison.Ordinal);
            to.Write(Encoding.Latin1.GetBytes(text));
            from.CopyTo(to);
        }

        return result;
    }
}

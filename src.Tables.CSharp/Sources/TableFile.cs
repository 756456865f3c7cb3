using ICSharpCode.SharpZipLib.GZip;
using ICSharpCode.SharpZipLib.Zip;

namespace VineFunctional.Tables;

/// <summary>Tells a file's format by its content. The libraries of a format load only when a file has it.</summary>
internal static class TableFile
{
    private static readonly string[] s_tables = [".CSV", ".TSV", ".TXT", ".DAT", ".XLSX", ".XLS", ".PARQUET"];

    /// <summary>Hands the table in a stream that can seek to a builder.</summary>
    public static void Feed(Stream stream, TableBuilder table)
    {
        string format = "an archive or a workbook";
        try
        {
            stream = Head(stream) switch
            {
                [0x1F, 0x8B, ..] => Unpack(new GZipInputStream(stream), table.Token),
                [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => Unzip(stream, table.Token),
                _ => stream,
            };
            (format, Action<Stream, TableBuilder> feed) = Head(stream) switch
            {
                [(byte)'P', (byte)'K', 3, 4, ..] => ("a workbook", XlsxSource.Feed),
                [0xD0, 0xCF, 0x11, 0xE0, ..] => ("a workbook", WorkbookSource.FeedXls),
                // A text file's first name may be PAR1 too, but no control code follows it.
                var head when head.StartsWith("PAR1"u8) && head.Min() < 9 => ("Parquet", ParquetSource.Feed),
                _ => ("text", (Action<Stream, TableBuilder>)TextSource.Feed),
            };
            TableOptions given = table.Options;
            Refuse.If(given.Sheet is not null && format != "a workbook", $"the file is {format}, and has no sheets");
            void Idle(string option, bool isIdle) => table.Note(isIdle ? $"{option} has no effect on {format}" : null);
            Idle("--separator", format != "text" && given.Separator is not null);
            Idle("--encoding", format != "text" && given.Encoding is not null);
            Idle("--skip", format == "Parquet" && given.SkipLines > 0);
            Idle("--header no", format == "Parquet" && given.Header == false);
            feed(stream, table);
        }
        catch (Exception error) when (!IsOurs(error) && table.Pieces?.IsTaking != true)
        {
            // On a damaged file, a library's failures are of any type.
            throw new FormatException($"the file cannot be read as {format}: {error.Message}".ReplaceLineEndings(" "));
        }
    }

    private static bool IsOurs(Exception own) => own is FormatException or OperationCanceledException or Pieces.Stop;

    private static byte[] Head(Stream stream)
    {
        byte[] head = new BinaryReader(stream).ReadBytes(512);
        stream.Position = 0;
        return head;
    }

    private static Stream Unzip(Stream stream, CancellationToken token)
    {
        using var zip = new ZipFile(stream, leaveOpen: true);
        if (zip.GetEntry("[Content_Types].xml") is not null)
        {
            stream.Position = 0;
            return stream;
        }

        // macOS adds hidden files, and vendors a page of notes.
        ZipEntry[] all = [.. zip.Cast<ZipEntry>().Where(file => Path.GetFileName(file.Name) is not ("" or ['.', ..]))];
        ZipEntry[] tables = [.. all.Where(file => s_tables.Contains(Path.GetExtension(file.Name).ToUpperInvariant()))];
        tables = all is [_] ? all : [.. tables.Where(file => !NameMatch.Key(file.Name).Contains("README"))];
        string held = all.Length == 0 ? "nothing" : Cell.List(all.Select(file => Cell.Show(file.Name)));
        Refuse.For(tables.Length == 1 ? null : $"the zip file holds {held}; unpack the table, or save it as CSV");
        MemoryStream content = Unpack(zip.GetInputStream(tables[0]), token);
        var checksum = new ICSharpCode.SharpZipLib.Checksum.Crc32();
        checksum.Update(new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length));
        return checksum.Value == tables[0].Crc ? content : throw new InvalidDataException("its checksum is wrong");
    }

    private static MemoryStream Unpack(Stream packed, CancellationToken token)
    {
        (MemoryStream content, byte[] buffer, long most) = (new(), new byte[1 << 16], Refuse.MostUnpacked);
        while (packed.Read(buffer) is > 0 and int length)
        {
            token.ThrowIfCancellationRequested();
            Refuse.If(content.Length + length > most, $"the file unpacks to more than {most} bytes; unpack it first");
            content.Write(buffer, 0, length);
        }

        content.Position = 0;
        return content;
    }
}

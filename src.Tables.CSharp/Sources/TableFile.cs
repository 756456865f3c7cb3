using ICSharpCode.SharpZipLib.GZip;
using ICSharpCode.SharpZipLib.Zip;

namespace VineFunctional.Tables;

/// <summary>Tells a file's format by its content. The libraries of a format load only when a file has it.</summary>
internal static class TableFile
{
    private static readonly string[] s_tables = [".CSV", ".TSV", ".XLSX", ".XLS", ".PARQUET"];

    /// <summary>Hands the table in a stream that can seek to a builder.</summary>
    public static void Feed(Stream stream, TableBuilder table)
    {
        TableOptions options = table.Options;
        void NoteIdle(string format, params (string Name, bool IsGiven)[] more)
        {
            more = [("--separator", options.Separator is not null), ("--encoding", options.Encoding is not null), .. more];
            table.Notes.AddRange(more.Where(own => own.IsGiven).Select(own => $"{own.Name} has no effect on {format}"));
        }

        stream = Head(stream) switch
        {
            [0x1F, 0x8B, ..] => Guarded("gzip", () => Unpack(new GZipInputStream(stream), table.Token)),
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => Guarded("a zip file or a workbook", () => Unzip(stream, table.Token)),
            _ => stream,
        };
        byte[] head = Head(stream);
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            NoteIdle("a workbook");
            Guarded("an .xlsx or .xls workbook", () => WorkbookSource.Feed(stream, isZip: head[0] == 'P', table));
        }
        else if (options.Sheet is not null)
        {
            throw new FormatException($"there is no sheet {Cell.Show(options.Sheet)}, because the file is no workbook");
        }
        // A text file's first name may be PAR1 too, but no control code follows it.
        else if (head.StartsWith("PAR1"u8) && head.Any(code => code is < 32 and not (9 or 10 or 13)))
        {
            NoteIdle("Parquet", ("--skip", options.SkipLines > 0), ("--header no", options.Header == false));
            Guarded("Parquet", () => ParquetSource.Feed(stream, table));
        }
        else
        {
            TextSource.Feed(stream, table);
        }
    }

    private static byte[] Head(Stream stream)
    {
        byte[] head = new byte[512];
        stream.Position = 0;
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head[..length];
    }

    // On a damaged file, a library's failures are of any type.
    private static T Guarded<T>(string format, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not (FormatException or OperationCanceledException or Pieces.Stop))
        {
            throw new FormatException($"the file cannot be read as {format}: {error.Message.ReplaceLineEndings(" ")}", error);
        }
    }

    private static Stream Unzip(Stream stream, CancellationToken token)
    {
        using var zip = new ZipFile(stream, leaveOpen: true);
        if (zip.GetEntry("[Content_Types].xml") is not null)
        {
            return stream;
        }

        // macOS adds hidden files, and vendors a page of notes.
        ZipEntry[] files = [.. zip.Cast<ZipEntry>().Where(file => Path.GetFileName(file.Name) is not ("" or ['.', ..]))];
        ZipEntry[] tables = Array.FindAll(files, file => s_tables.Contains(Path.GetExtension(file.Name).ToUpperInvariant()));
        if ((tables.Length > 0 ? tables : files) is not [var only])
        {
            string held = files.Length == 0 ? "nothing" : Cell.List(files.Select(file => Cell.Show(file.Name)));
            throw new FormatException($"the zip file holds {held}, and not one table; unpack the table, or save it as CSV");
        }

        MemoryStream content = Unpack(zip.GetInputStream(only), token);
        var checksum = new ICSharpCode.SharpZipLib.Checksum.Crc32();
        checksum.Update(new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length));
        return checksum.Value == only.Crc ? content : throw new InvalidDataException("its checksum is wrong");
    }

    private static MemoryStream Unpack(Stream packed, CancellationToken token)
    {
        (MemoryStream content, byte[] buffer) = (new(), new byte[1 << 16]);
        while (packed.Read(buffer) is > 0 and int length)
        {
            token.ThrowIfCancellationRequested();
            Limits.CheckUnpacked(content.Length + length);
            content.Write(buffer, 0, length);
        }

        return content;
    }
}

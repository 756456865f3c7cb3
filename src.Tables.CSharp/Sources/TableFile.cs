using System.IO.Compression;
using System.IO.Hashing;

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
                [0x1F, 0x8B, ..] => Gunzip(stream, table.Token),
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

    // GZipStream ends in silence where a file is cut off. A last member of our own shows that all before it are whole.
    private static MemoryStream Gunzip(Stream stream, CancellationToken token)
    {
        byte[] seal = "\0the end of the table\0"u8.ToArray();
        MemoryStream packed = Unpack(stream, stream.Length + 100, token);
        long size = BitConverter.ToUInt32(packed.GetBuffer(), (int)Math.Max(0, packed.Seek(0, SeekOrigin.End) - 4));
        using (var last = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            last.Write(seal);
        }

        // A whole file ends with its size, and text seldom shrinks more than twentyfold.
        (packed.Position, size) = (0, Math.Min(size + seal.Length, 20 * packed.Length));
        MemoryStream content = Unpack(new GZipStream(packed, CompressionMode.Decompress), size, token);
        bool isWhole = content.GetBuffer().AsSpan(0, (int)content.Length).EndsWith(seal);
        content.SetLength(isWhole ? content.Length - seal.Length : throw new InvalidDataException("it is cut off"));
        return content;
    }

    private static Stream Unzip(Stream stream, CancellationToken token)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (zip.GetEntry("[Content_Types].xml") is not null)
        {
            stream.Position = 0;
            return stream;
        }

        // macOS adds hidden files, and vendors a page of notes.
        ZipArchiveEntry[] all = [.. zip.Entries.Where(file => file.Name is not ("" or ['.', ..]))];
        var tables = all.Where(file => s_tables.Contains(Path.GetExtension(file.Name).ToUpperInvariant())).ToArray();
        tables = all is [_] ? all : [.. tables.Where(file => !NameMatch.Key(file.Name).Contains("README"))];
        string held = all.Length == 0 ? "nothing" : Cell.List(all.Select(file => Cell.Show(file.FullName)));
        Refuse.For(tables.Length == 1 ? null : $"the zip file holds {held}; unpack the table, or save it as CSV");
        Refuse.If(tables[0].IsEncrypted, "the zip file has a password; unpack it first");
        MemoryStream content = Unpack(tables[0].Open(), Math.Min(tables[0].Length, 20 * stream.Length), token);
        bool isWhole = Crc32.HashToUInt32(content.GetBuffer().AsSpan(0, (int)content.Length)) == tables[0].Crc32;
        return isWhole ? content : throw new InvalidDataException("its checksum is wrong");
    }

    private static MemoryStream Unpack(Stream packed, long expected, CancellationToken token)
    {
        (byte[] buffer, long most) = (new byte[1 << 16], Refuse.MostUnpacked);
        var content = new MemoryStream((int)Math.Min(expected, most));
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

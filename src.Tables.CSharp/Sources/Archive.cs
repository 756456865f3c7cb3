using System.IO.Compression;
using System.IO.Hashing;

namespace VineFunctional.Tables;

/// <summary>Unpacks gzip, and a zip file of one table, into memory.</summary>
internal static class Archive
{
    private static readonly string[] s_tables = [".csv", ".tsv", ".xlsx", ".xls", ".parquet"];

    /// <summary>The table in an archive. Any other file, a workbook too, is given back as it is.</summary>
    public static Stream Unpack(Stream stream, CancellationToken token)
    {
        Stream inner = Once(stream, token);
        return inner != stream && TableFile.Head(inner, 4) is [0x1F, 0x8B, ..]
            ? throw new FormatException("the file is an archive within an archive; unpack it first")
            : inner;
    }

    private static Stream Once(Stream stream, CancellationToken token)
    {
        try
        {
            return TableFile.Head(stream, 4) switch
            {
                [0x1F, 0x8B, ..] => FromGzip(stream, token),
                [(byte)'P', (byte)'K', 3, 4] or [(byte)'P', (byte)'K', 5, 6] => FromZip(stream, token),
                _ => stream,
            };
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new FormatException($"the file is a damaged or cut-off archive or workbook: {error.Message}", error);
        }
    }

    // GZipStream ends in silence where a file is cut off. A last member of our own shows that all before it are whole.
    private static MemoryStream FromGzip(Stream stream, CancellationToken token)
    {
        byte[] seal = "\0the end of the table\0"u8.ToArray();
        CheckSize(stream.Length);
        using var packed = new MemoryStream((int)stream.Length + 100);
        stream.CopyTo(packed);
        using (var last = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            last.Write(seal);
        }

        GZipStream Open() =>
            new(new MemoryStream(packed.GetBuffer(), 0, (int)packed.Length), CompressionMode.Decompress);

        long length = 0;
        using (GZipStream counted = Open())
        {
            byte[] buffer = new byte[1 << 20];
            while (counted.Read(buffer) is > 0 and int read)
            {
                token.ThrowIfCancellationRequested();
                CheckSize(Math.Max(0, (length += read) - seal.Length));
            }
        }

        using GZipStream content = Open();
        byte[] bytes = ReadAll(content, length, token);
        return bytes.EndsWith(seal)
            ? new(bytes, 0, bytes.Length - seal.Length)
            : throw new InvalidDataException("its gzip data does not end as it should");
    }

    private static Stream FromZip(Stream stream, CancellationToken token)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        ForeignFormat.Refuse(zip);
        if (zip.Entries.Any(WorkbookParts.IsWorkbook))
        {
            return stream;
        }

        // macOS adds hidden files, and vendors a page of notes.
        ZipArchiveEntry[] files =
        [
            .. zip.Entries.Where(entry =>
                entry.Name is not ("" or ['.', ..]) && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal)
            ),
        ];
        ZipArchiveEntry[] tables = Array.FindAll(files, file =>
            s_tables.Contains(Path.GetExtension(file.Name), StringComparer.OrdinalIgnoreCase)
        );
        bool areNotes = files
            .Except(tables)
            .All(file =>
                file.Name.Contains("readme", StringComparison.OrdinalIgnoreCase)
                || Path.GetExtension(file.Name).ToUpperInvariant() is not (".TXT" or ".DAT")
            );
        if ((tables.Length > 0 && areNotes ? tables : files) is not [var only])
        {
            throw new FormatException(
                files.Length == 0
                    ? "the zip file is empty"
                    : $"the zip file holds {files.Length} files, "
                        + $"{ColumnChoice.List(files.Select(file => Cell.Show(file.FullName)))}; unpack the one that "
                        + $"is the table"
            );
        }

        if (only.IsEncrypted)
        {
            throw new FormatException("the zip file has a password; unpack it first");
        }

        CheckSize(only.Length);
        using Stream content = only.Open();
        byte[] bytes = ReadAll(content, only.Length, token);
        return Crc32.HashToUInt32(bytes) == only.Crc32
            ? new MemoryStream(bytes)
            : throw new InvalidDataException($"the checksum of {Cell.Show(only.FullName)} is wrong");
    }

    private static byte[] ReadAll(Stream content, long length, CancellationToken token)
    {
        const int Piece = 1 << 24;
        byte[] bytes = new byte[length];
        for (int start = 0; start < length; start += Piece)
        {
            token.ThrowIfCancellationRequested();
            content.ReadExactly(bytes, start, (int)Math.Min(Piece, length - start));
        }

        return bytes;
    }

    private static void CheckSize(long length)
    {
        if (length < 0 || length > Limits.Unpacked)
        {
            throw new FormatException(
                $"the file unpacks to more than {Limits.Unpacked} bytes, the limit for gzip and zip (2 GB, or a "
                    + $"quarter of the memory); unpack it first"
            );
        }
    }
}

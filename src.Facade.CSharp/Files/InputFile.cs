using System.Text;

namespace VineFunctional;

/// <summary>The one place where a user's file is opened and decoded.</summary>
internal static class InputFile
{
    // Just under the longest string.
    private const int LargestText = 1_000_000_000;
    private const int LargestPipe = 2_000_000_000;

    /// <summary>
    /// Hands over a stream that can seek, even for a pipe, and puts the path in front of any complaint.
    /// </summary>
    public static T Read<T>(string path, Func<Stream, T> read)
    {
        using Stream stream = Open(path);
        return Read(stream, path, read);
    }

    /// <summary>The same for the rest of an open stream, which stays open.</summary>
    public static T Read<T>(Stream given, string path, Func<Stream, T> read)
    {
        ArgumentNullException.ThrowIfNull(given);
        Stream stream = given.CanSeek && given.Position == 0 ? given : Copy(given, path);
        try
        {
            return read(stream);
        }
        catch (FormatException error)
        {
            var located = new FormatException($"{path}: {error.Message}", error);
            throw Core.Refusal.attach(
                Core.Refusal.tryFind(error)?.Value ?? new(Core.ErrorKind.InvalidFormat, located.Message, null),
                located
            );
        }
        catch (DecoderFallbackException error)
        {
            throw new FormatException($"{path}: the file is not UTF-8 or UTF-16 text; save it as UTF-8", error);
        }
    }

    /// <summary>Reads a model file whole.</summary>
    public static T ReadText<T>(string path, Func<string, T> parse) => Read(path, stream =>
        {
            if (stream.Length > LargestText)
            {
                throw new FormatException($"the file is larger than {LargestText} bytes, the limit for a model");
            }

            using TextReader reader = Decode(stream);
            return parse(reader.ReadToEnd());
        });

    /// <summary>A reader from the start of the stream, which it leaves open. Bytes that are not text throw.</summary>
    public static TextReader Decode(Stream stream, Encoding? unmarked = null)
    {
        Span<byte> start = stackalloc byte[8];
        stream.Position = 0;
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        (Encoding encoding, int mark) = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => ((Encoding)new UTF8Encoding(false, true), 3),
            [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false, true), 4),
            [0xFF, 0xFE, ..] => (Utf16(bigEndian: false), 2),
            [0xFE, 0xFF, ..] => (Utf16(bigEndian: true), 2),
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..] =>
                throw new FormatException("the file is a workbook or an archive, not text"),
            _ when unmarked is not null => (unmarked, 0),
            [not 0, 0, not 0, ..] or [_, _, not 0, 0, ..] => (Utf16(bigEndian: false), 0),
            [0, not 0, ..] => (Utf16(bigEndian: true), 0),
            _ when start.Contains((byte)0) => throw new FormatException("the file is binary, not text"),
            _ => (new UTF8Encoding(false, true), 0),
        };
        stream.Position = mark;
        return new StreamReader(
            stream,
            encoding,
            detectEncodingFromByteOrderMarks: false,
            bufferSize: 1 << 16,
            leaveOpen: true
        );
    }

    public static bool IsUnicode(Stream stream)
    {
        (TextReader reader, char[] buffer) = (Decode(stream), new char[1 << 14]);
        try
        {
            while (reader.Read(buffer) > 0) { }

            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    private static UnicodeEncoding Utf16(bool bigEndian) =>
        new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);

    private static MemoryStream Copy(Stream pipe, string path)
    {
        var copy = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        while (pipe.Read(buffer) is > 0 and int length)
        {
            if (copy.Length + length > LargestPipe)
            {
                throw new FormatException(
                    $"{path}: there are more than {LargestPipe} bytes, the limit for a pipe; save them as a file"
                );
            }

            copy.Write(buffer, 0, length);
        }

        return copy;
    }

    private static FileStream Open(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        try
        {
            // A spreadsheet that still has the file open must not stand in the way.
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FileNotFoundException($"{path}: there is no such file", path, error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException(
                $"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "no permission to read it")}",
                error
            );
        }
    }
}

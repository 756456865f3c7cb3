using System.Text;

namespace VineFunctional.Tables;

/// <summary>Tells a file's format by its content. The libraries of a format load only when a file has it.</summary>
internal static class TableFile
{
    /// <summary>Hands every row to a new sink, and gives the separator if the file is text.</summary>
    /// <param name="stream">A stream that can seek.</param>
    /// <param name="options">How the file is written.</param>
    /// <param name="start">
    /// Makes a sink for these options. A second try in another encoding takes a second sink.
    /// </param>
    /// <param name="notes">Takes what the user should know.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static (TSink Sink, char? Separator) Feed<TSink>(
        Stream stream,
        TableOptions options,
        Func<TableOptions, TSink> start,
        List<string> notes,
        CancellationToken cancellationToken
    )
        where TSink : IRowSink
    {
        (TSink, char?) FeedUnderTitle(Func<IRowSink, char?> feed)
        {
            TSink sink = start(options);
            var filter = new TitleFilter(sink, options, notes);
            char? separator = feed(filter);
            filter.Flush();
            return (sink, separator);
        }

        void NoteIdle(string format, params (string Name, bool IsGiven)[] more)
        {
            (string Name, bool IsGiven)[] all =
            [
                ("--separator", options.Separator is not null),
                ("--encoding", options.Encoding is not null),
                .. more,
            ];
            notes.AddRange(
                all.Where(option => option.IsGiven).Select(option => $"{option.Name} has no effect on {format}")
            );
        }

        Span<byte> magic = stackalloc byte[4];
        stream.Position = 0;
        stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        if (magic is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0])
        {
            NoteIdle("a workbook");
            bool isZip = magic[0] == 'P';
            return FeedUnderTitle(sink =>
            {
                WorkbookSource.Feed(stream, isZip, options.Sheet, sink, notes, cancellationToken);
                return null;
            });
        }

        if (options.Sheet is not null)
        {
            throw new FormatException($"there is no sheet {Cell.Show(options.Sheet)}, because the file is no workbook");
        }

        if (magic.SequenceEqual("PAR1"u8) && IsParquet(stream))
        {
            NoteIdle("Parquet", ("--skip", options.SkipLines > 0), ("--header no", options.Header == false));
            TSink sink = start(options with { Header = true });
            ParquetSource.Feed(stream, sink, cancellationToken);
            return (sink, null);
        }

        try
        {
            return FeedUnderTitle(sink => CsvReader.Feed(stream, options, sink, cancellationToken));
        }
        catch (DecoderFallbackException) when (options.Encoding is null && MayBeCodePage(stream))
        {
            notes.Clear();
            notes.Add("the file is not UTF-8, and was read as Windows-1252; --encoding names another code page");
            TableOptions western = options with { Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1252) };
            return FeedUnderTitle(sink => CsvReader.Feed(stream, western, sink, cancellationToken));
        }
    }

    /// <summary>Runs a library's step, whose failures on a damaged file are of any type.</summary>
    public static T Guarded<T>(string format, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new FormatException(
                $"the file cannot be read as {format}: {error.Message.ReplaceLineEndings(" ")}",
                error
            );
        }
    }

    // A text file's first name may be PAR1 too, but no control code follows it.
    private static bool IsParquet(Stream stream)
    {
        stream.Position = 4;
        int next = stream.ReadByte();
        stream.Position = 0;
        return next is >= 0 and < ' ' and not ('\t' or '\r' or '\n');
    }

    // A file with some valid UTF-8 beyond ASCII is damaged UTF-8 or in a code page of two bytes a letter.
    private static bool MayBeCodePage(Stream stream)
    {
        byte[] start = new byte[1 << 16];
        stream.Position = 0;
        int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return Encoding.UTF8.GetString(start, 0, length).All(letter => letter is (> '\0' and < '\x80') or '\uFFFD');
    }
}

namespace VineFunctional.Tables;

/// <summary>Tells a file's format by its content. The libraries of a format load only when a file has it.</summary>
internal static class TableFile
{
    /// <summary>Hands every row to a new sink.</summary>
    /// <param name="stream">A stream that can seek.</param>
    /// <param name="options">How the file is written.</param>
    /// <param name="start">Makes a sink. A second try in another encoding takes a second sink.</param>
    /// <param name="remarks">Takes what the user should know.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static void Feed(
        Stream stream,
        TableOptions options,
        Func<IRowSink> start,
        Remarks remarks,
        CancellationToken cancellationToken
    )
    {
        void NoteIdle(string format, params (string Name, bool IsGiven)[] more)
        {
            (string Name, bool IsGiven)[] all =
            [
                ("--separator", options.Separator is not null),
                ("--encoding", options.Encoding is not null),
                .. more,
            ];
            remarks.All.AddRange(
                all.Where(option => option.IsGiven).Select(option => $"{option.Name} has no effect on {format}")
            );
        }

        stream = Archive.Unpack(stream, cancellationToken);
        byte[] head = Head(stream, 512);
        ForeignFormat.Refuse(head);
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            NoteIdle("a workbook");
            WorkbookSource.Feed(stream, isZip: head[0] == 'P', options.Sheet, start(), remarks, cancellationToken);
            return;
        }

        if (options.Sheet is not null)
        {
            throw new FormatException($"there is no sheet {Cell.Show(options.Sheet)}, because the file is no workbook");
        }

        // A text file's first name may be PAR1 too, but no control code follows it.
        if (head.StartsWith("PAR1"u8) && head.Any(code => code is < 32 and not (9 or 10 or 13)))
        {
            NoteIdle("Parquet", ("--skip", options.SkipLines > 0), ("--header no", options.Header == false));
            ParquetSource.Feed(stream, start(), cancellationToken);
            return;
        }

        TextSource.Feed(stream, options, start, remarks, cancellationToken);
    }

    /// <summary>The first bytes of a stream, which is left at its start.</summary>
    public static byte[] Head(Stream stream, int most)
    {
        byte[] head = new byte[most];
        stream.Position = 0;
        int length = stream.ReadAtLeast(head, most, throwOnEndOfStream: false);
        stream.Position = 0;
        return head[..length];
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
}

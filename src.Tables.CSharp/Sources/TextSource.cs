using System.Text;

namespace VineFunctional.Tables;

/// <summary>Feeds a text file to a sink, in the encoding that is given or that its bytes allow.</summary>
internal static class TextSource
{
    public const string ForeignCodePage =
        $"the file is not UTF-8, and its letters do not look like the Windows-1252 that they were read as; {Remedy}";

    private const string Remedy =
        "name its code page with --encoding, such as shift_jis, gb18030, big5, euc-kr or windows-1251";

    public static void Feed(
        Stream stream,
        TableOptions options,
        Func<IRowSink> start,
        Remarks remarks,
        CancellationToken cancellationToken
    )
    {
        void FeedAs(Encoding? encoding)
        {
            IRowSink sink = start();
            CsvReader.Feed(stream, options with { Encoding = encoding }, sink, cancellationToken);
            sink.End();
        }

        try
        {
            FeedAs(options.Encoding);
        }
        catch (DecoderFallbackException error)
        {
            byte[] head = TableFile.Head(stream, 1 << 16);
            if (options.Encoding is not null || !MayBeWestern(head))
            {
                throw new FormatException(
                    $"line {InputFile.FirstUndecodedLine(stream, options.Encoding)} is not "
                        + $"{options.Encoding?.WebName ?? "UTF-8 or UTF-16"} text (it has "
                        + $"0x{Convert.ToHexString(error.BytesUnknown ?? [])}); save the file as UTF-8, or {Remedy}",
                    error
                );
            }

            remarks.Clear();
            if (HasForeignWords(head))
            {
                remarks.Warn(ForeignCodePage);
            }
            else
            {
                remarks.Note("the file is not UTF-8, and was read as Windows-1252; --encoding names another code page");
            }

            FeedAs(CodePagesEncodingProvider.Instance.GetEncoding(1252));
        }
    }

    // A file with some valid UTF-8 beyond ASCII is damaged UTF-8 or in a code page of two bytes a letter.
    private static bool MayBeWestern(byte[] head) =>
        Encoding.UTF8.GetString(head).All(letter => letter is (> '\0' and < '\x80') or '\uFFFD');

    // Western words have no three accents in a row, and none of the codes that Windows-1252 leaves out.
    private static bool HasForeignWords(byte[] head) =>
        head.ContainsAny((ReadOnlySpan<byte>)[0x81, 0x8D, 0x8F, 0x90, 0x9D])
        || Enumerable
            .Range(2, Math.Max(0, head.Length - 2))
            .Any(end => (head[end - 2] & head[end - 1] & head[end]) >= 0x80);
}

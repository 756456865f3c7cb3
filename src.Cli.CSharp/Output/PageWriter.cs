using System.Text;

namespace VineFunctional.Cli;

/// <summary>Takes a command's text for its page: tables stay tables, and each other line is a paragraph.</summary>
internal sealed class PageWriter(Report page) : TextWriter
{
    private readonly StringBuilder _line = new();

    public override Encoding Encoding => Encoding.Unicode;

    public Report Page { get; set; } = page;

    public static Report Append(Report page, Action<TextWriter> text)
    {
        using var writer = new PageWriter(page);
        text(writer);
        writer.WriteLine();
        return writer.Page;
    }

    public override void Write(char value)
    {
        if (value != '\n')
        {
            _line.Append(value);
            return;
        }

        if (_line.ToString().Trim() is { Length: > 0 } text)
        {
            Page = Page.WithText(text);
        }

        _line.Clear();
    }
}

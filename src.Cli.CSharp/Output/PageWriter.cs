using System.Text;
using VineFunctional.Reports;

namespace VineFunctional.Cli;

/// <summary>Takes a command's text for its page: tables stay tables, and each other line is a paragraph.</summary>
internal sealed class PageWriter : TextWriter
{
    private readonly List<Block> _blocks = [];
    private readonly StringBuilder _line = new();

    public override Encoding Encoding => Encoding.Unicode;

    public static IReadOnlyList<Block> Record(Action<TextWriter> text)
    {
        using var writer = new PageWriter();
        text(writer);
        writer.WriteLine();
        return writer._blocks.Count == 0 ? [] : [new Heading("The numbers"), .. writer._blocks];
    }

    public void Add(Block block) => _blocks.Add(block);

    public override void Write(char value)
    {
        if (value != '\n')
        {
            _line.Append(value);
            return;
        }

        if (_line.ToString().Trim() is { Length: > 0 } text)
        {
            Add(new Paragraph(text));
        }

        _line.Clear();
    }
}

namespace VineFunctional.Tables;

/// <summary>What the reader tells of a file.</summary>
internal sealed class Remarks
{
    public List<string> All { get; private init; } = [];

    /// <summary>Those that put the result in doubt.</summary>
    public List<string> Warnings { get; private init; } = [];

    public void Note(string text) => All.Add(text);

    public void Warn(string text)
    {
        All.Add(text);
        Warnings.Add(text);
    }

    public void Clear()
    {
        All.Clear();
        Warnings.Clear();
    }

    public Remarks Copy() => new() { All = [.. All], Warnings = [.. Warnings] };
}

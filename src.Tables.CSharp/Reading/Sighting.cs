namespace VineFunctional.Tables;

/// <summary>A cell that a message may have to name.</summary>
internal sealed record Sighting(int Line, string Column, string Text)
{
    public override string ToString() => $"line {Line}, column {Column} is {Cell.Show(Text)}";
}

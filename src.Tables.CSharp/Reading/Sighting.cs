namespace VineFunctional.Tables;

/// <summary>A cell that a message may have to name.</summary>
internal sealed record Sighting(int Line, string Column, string Text)
{
    public override string ToString() => $"line {Line}, column {Column} is {Cell.Show(Text)}";

    /// <summary>A complaint about this cell, which carries its line and its column as fields too.</summary>
    public Exception Refuse(string message, string? name) =>
        Core.Refusal.attach(Core.ErrorPlaceModule.inFile(name.OrNone(), Line, message), new FormatException(message));
}

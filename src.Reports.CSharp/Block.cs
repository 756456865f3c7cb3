using System.Collections.Immutable;

namespace VineFunctional.Reports;

/// <summary>A part of a page's numbers. All of its text is plain.</summary>
internal abstract record Block;

internal sealed record Heading(string Text) : Block;

internal sealed record Paragraph(string Text) : Block;

/// <summary>A label and a value in each row.</summary>
internal sealed record Facts(IReadOnlyList<(string Label, string Value)> Rows) : Block;

/// <summary>Rows of cells, the headings first. The alignment has a '&lt;' or a '&gt;' for each column.</summary>
internal sealed record Grid(string Alignment, IReadOnlyList<string[]> Rows) : Block;

/// <summary>What a page has besides its finding and its plots.</summary>
internal sealed record Details
{
    /// <summary>Where the result came from: its data, command and seed.</summary>
    public IReadOnlyList<(string Label, string Value)> Source { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>What each check of a model found, in words.</summary>
    public IReadOnlyList<(string Label, string Value)> Checks { get; init; } = [];

    /// <summary>The caller's own text and tables, which stand before those of the checks.</summary>
    public ImmutableList<Block> Added { get; init; } = [];

    public IReadOnlyList<Block> Numbers { get; init; } = [];
}

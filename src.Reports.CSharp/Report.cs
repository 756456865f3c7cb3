namespace VineFunctional.Reports;

/// <summary>One HTML page that opens offline: a finding in plain words, the result's warnings, and plots.</summary>
public sealed partial class Report
{
    /// <summary>A report of any plots.</summary>
    /// <param name="title">The page's title, as plain text.</param>
    /// <param name="finding">What the page leads with, as plain text.</param>
    /// <param name="plots">The plots, in order.</param>
    /// <exception cref="ArgumentNullException">An argument or a plot is null.</exception>
    public Report(string title, string finding, params IEnumerable<Plot> plots) =>
        (Title, Finding, Figures) = (
            NotNull(title),
            NotNull(finding),
            NotNull(plots).Select(plot => NotNull(plot)).ToReadOnly()
        );

    /// <summary>The page's title.</summary>
    public string Title { get; }

    /// <summary>What the page leads with.</summary>
    public string Finding { get; }

    /// <summary>The plots, in order.</summary>
    public IReadOnlyList<Plot> Figures { get; }

    internal Details Details { get; private init; } = new();

    /// <summary>The whole page, with the plotting script inside it.</summary>
    /// <param name="points">Draws the data's points in place of bins, so that the page holds them.</param>
    /// <returns>The text of an HTML file.</returns>
    public string ToHtml(bool points = false) => Html.Of(this, points);

    /// <summary>Writes the page, whole or not at all.</summary>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <param name="points">Draws the data's points in place of bins, so that the page holds them.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path, bool points = false) => OutputFile.WriteText(path, () => ToHtml(points));

    /// <summary>The page, with where its result came from and what was said about it.</summary>
    /// <param name="source">Facts such as the data's file and the seed.</param>
    /// <param name="warnings">They take the place of those of the result's own that they contain.</param>
    /// <param name="notes">The same for what is only information.</param>
    /// <returns>A new page.</returns>
    public Report WithOrigin(
        IEnumerable<(string Label, string Value)> source,
        IReadOnlyList<string> warnings,
        IReadOnlyList<string> notes
    )
    {
        IEnumerable<string> Unsaid(IEnumerable<string> own) =>
            own.Where(text => !warnings.Concat(notes).Any(said => said.Contains(text, StringComparison.Ordinal)));
        return With(
            Details with
            {
                Source = [.. NotNull(source), .. Details.Source],
                Warnings = [.. NotNull(warnings), .. Unsaid(Details.Warnings)],
                Notes = [.. NotNull(notes), .. Unsaid(Details.Notes)],
            }
        );
    }

    /// <summary>The page, with a paragraph of plain text after its plots.</summary>
    public Report WithText(string text) => With(new Paragraph(NotNull(text)));

    /// <summary>The page, with a list of labelled values after its plots.</summary>
    public Report WithFacts(IEnumerable<(string Label, string Value)> facts) => With(new Facts([.. NotNull(facts)]));

    /// <summary>The page, with a table after its plots.</summary>
    /// <param name="alignment">A '&lt;' or a '&gt;' for each column.</param>
    /// <param name="rows">The cells of each row as plain text, the headings first.</param>
    /// <returns>A new page.</returns>
    /// <exception cref="ArgumentException">There are no headings, or a row lacks a cell for each column.</exception>
    public Report WithTable(string alignment, IEnumerable<string[]> rows)
    {
        string[][] cells = [.. NotNull(rows).Select(row => row.ToArray())];
        return cells.Length > 0 && cells.All(row => row.Length == NotNull(alignment).Length)
            ? With(new Grid(alignment, cells))
            : throw new ArgumentException("a table needs headings, and a cell for each column in every row");
    }

    private Report With(Block block) => With(Details with { Added = Details.Added.Add(block) });

    private Report With(Details details) => new(Title, Finding, Figures) { Details = details };

    private Report WithWarnings(IEnumerable<string>? warnings) =>
        With(Details with { Warnings = [.. Details.Warnings.Union(warnings ?? [])] });
}

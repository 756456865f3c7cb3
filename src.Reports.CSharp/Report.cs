using static VineFunctional.Interop;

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
    /// <returns>The text of an HTML file.</returns>
    public string ToHtml() => Html.Of(this);

    /// <summary>Writes the page, whole or not at all.</summary>
    /// <param name="path">The file, which is replaced if it exists.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => OutputFile.WriteText(path, ToHtml, CancellationToken.None);

    internal Report With(Details details) => new(Title, Finding, Figures) { Details = details };

    private Report WithWarnings(IEnumerable<string>? warnings) =>
        With(Details with { Warnings = [.. Details.Warnings.Union(warnings ?? [])] });
}

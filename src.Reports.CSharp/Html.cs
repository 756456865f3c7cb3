using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using static System.Net.WebUtility;

namespace VineFunctional.Reports;

/// <summary>Writes a report as a page. All text is encoded here, and nowhere else.</summary>
internal static class Html
{
    /// <summary>A browser is slow to lay out more, so a table's further rows wait for a button.</summary>
    private const int MostCellsAtOnce = 5000;

    // Longer lists and tables scroll, and so say how long they are.
    private const int MostMessagesInView = 8;
    private const int MostRowsInView = 15;

    // The default encoder escapes '<', so no name can end the script that holds a plot or a table.
    private static readonly JsonSerializerOptions s_json = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>The package's version, and the start of its commit if the build knew that.</summary>
    private static string Version =>
        typeof(Html)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+') switch
        {
            [string version, { Length: >= 7 } commit] => $"{version} (commit {commit[..7]})",
            string[] parts => parts[0],
        };

    public static string Of(Report report, bool points)
    {
        Details details = report.Details;
        Plot[] plots =
        [
            .. report
                .Figures.Select(plot => points ? plot.WithPoints?.Invoke() ?? plot : plot)
                .Where(plot => plot.Views.Count > 0),
        ];
        var page = new StringBuilder();
        page.Add(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" ",
            "content=\"width=device-width, initial-scale=1\"><link rel=\"icon\" href=\"data:,\">"
        );
        page.Add(Text("title", report.Title), "<style>", Resource("page.css"), "</style></head><body>");
        page.Add(Text("h1", report.Title), Text("p", report.Finding, "finding"));
        page.AddTerms("source", [.. details.Source, ("Version", $"VineFunctional {Version}")]);
        page.AddMessages("warnings", "Warning", details.Warnings);
        page.AddMessages("notes", "Note", details.Notes);
        if (details.Checks.Count > 0)
        {
            page.Add("<h2>Can I trust it?</h2>");
            page.AddTerms("checks", details.Checks);
        }

        page.Add("<div class=\"figures\">");
        Array.ForEach(plots, page.AddPlot);
        page.Add("</div>");
        Block[] heading = details.Added.Count == 0 ? [] : [new Heading("The numbers")];
        foreach (Block block in heading.Concat(details.Added).Concat(details.Numbers))
        {
            page.AddBlock(block);
        }

        if (plots.Length > 0)
        {
            string notices = Resource("plotly.txt").Replace("*/", "", StringComparison.Ordinal);
            page.Add("<script>/*", notices, "*/\n", Resource("plotly.js"), "</script>");
        }

        page.Add("<script>", Resource("page.js"), "</script></body></html>");
        return page.ToString();
    }

    private static void Add(this StringBuilder page, params ReadOnlySpan<string> parts) =>
        page.AppendJoin("", parts).Append('\n');

    private static string Text(string tag, string text, string? style = null) => Element(tag, HtmlEncode(text), style);

    private static string Element(string tag, string html, string? style = null) =>
        style is null ? $"<{tag}>{html}</{tag}>" : $"<{tag} class=\"{style}\">{html}</{tag}>";

    private static string Json<T>(T value) =>
        $"<script type=\"application/json\">{JsonSerializer.Serialize(value, s_json)}</script>";

    private static void AddTerms(
        this StringBuilder page,
        string style,
        IEnumerable<(string Label, string Value)> all
    ) =>
        page.Add(Element("dl", string.Concat(all.Select(own => Text("dt", own.Label) + Text("dd", own.Value))), style));

    private static void AddMessages(this StringBuilder page, string style, string kind, IReadOnlyList<string> messages)
    {
        if (messages.Count > 0)
        {
            IEnumerable<string> items = messages.Select(own => $"<li><strong>{kind}:</strong> {HtmlEncode(own)}</li>");
            bool scrolls = messages.Count > MostMessagesInView;
            page.Add(
                scrolls ? Text("p", $"There are {messages.Count} {style}.") : "",
                Element("ul", string.Concat(items), scrolls ? $"{style} many" : style)
            );
        }
    }

    private static void AddPlot(this StringBuilder page, Plot plot)
    {
        page.Add($"<section class=\"figure{(plot.Views.All(view => view.Square) ? " square" : "")}\">");
        page.Add(Text("h2", plot.Title), Text("p", plot.Caption, "caption"));
        if (plot.Views.Any(view => view.Label.Length > 0))
        {
            string options = string.Concat(plot.Views.Select(view => Text("option", view.Label)));
            page.Add($"<select aria-label=\"{HtmlEncode(plot.Title)}\">", options, "</select>");
        }

        page.Add("<div class=\"plot\"></div>", Json(plot.Views), "</section>");
    }

    private static void AddBlock(this StringBuilder page, Block block)
    {
        switch (block)
        {
            case Heading heading:
                page.Add(Text("h2", heading.Text));
                break;
            case Paragraph paragraph:
                page.Add(Text("p", paragraph.Text));
                break;
            case Facts facts:
                IEnumerable<string> rows = facts.Rows.Select(row =>
                    $"<tr><th scope=\"row\">{HtmlEncode(row.Label)}</th>{Text("td", row.Value)}</tr>"
                );
                page.Add("<div class=\"table\">", Element("table", string.Concat(rows), "facts"), "</div>");
                break;
            case Grid grid:
                page.AddGrid(grid);
                break;
            default:
                throw new System.Diagnostics.UnreachableException();
        }
    }

    private static void AddGrid(this StringBuilder page, Grid grid)
    {
        string Row(string[] cells, string tag, Func<string, string> html) =>
            Element(
                "tr",
                string.Concat(
                    cells.Zip(grid.Alignment, (cell, side) => Element(tag, html(cell), side == '>' ? "right" : null))
                )
            );

        int atOnce = Math.Max(10, MostCellsAtOnce / grid.Alignment.Length);

        // An indented row belongs to the one above it, so such a table keeps its order.
        bool sorts = grid.Rows.Count > 2 && !grid.Rows.Any(row => row[0].StartsWith("  ", StringComparison.Ordinal));
        page.Add(
            "<section class=\"numbers\"><div class=\"table\"><table><thead>",
            Row(grid.Rows[0], "th", cell => sorts && cell.Length > 0 ? Text("button", cell) : HtmlEncode(cell)),
            "</thead><tbody>"
        );
        foreach (string[] row in grid.Rows.Skip(1).Take(atOnce))
        {
            page.Add(Row(row, "td", cell => HtmlEncode(cell)));
        }

        page.Add("</tbody></table></div>");
        int count = grid.Rows.Count - 1;
        if (count > atOnce)
        {
            page.Add(
                $"<p class=\"more\">These are the first {atOnce} of {count} rows. <button>Show all</button></p>",
                Json(grid.Rows.Skip(1 + atOnce))
            );
        }
        else if (count > MostRowsInView)
        {
            page.Add(Text("p", $"The table has {count} rows.", "caption"));
        }

        page.Add("</section>");
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}

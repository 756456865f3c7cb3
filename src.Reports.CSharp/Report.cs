using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using static System.Net.WebUtility;
using static VineFunctional.Interop;

namespace VineFunctional.Reports;

/// <summary>One HTML page that opens offline: a finding in plain words, and then plots.</summary>
public sealed partial class Report
{
    // The default encoder escapes '<', so no name can end the script that holds a plot.
    private static readonly JsonSerializerOptions s_json = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>A report of any plots. The title and the finding are plain text.</summary>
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

    /// <summary>The whole page, with the plotting script inside it.</summary>
    public string ToHtml() => ToHtml(numbers: null);

    /// <summary>Writes the page, whole or not at all.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => OutputFile.WriteText(path, ToHtml, CancellationToken.None);

    internal string ToHtml(string? numbers)
    {
        var page = new StringBuilder();
        void Add(params ReadOnlySpan<string> parts) => page.AppendJoin("", parts).Append('\n');
        Add(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" "
                + "content=\"width=device-width\"><link rel=\"icon\" href=\"data:,\">"
        );
        Add(
            "<title>",
            HtmlEncode(Title),
            "</title><style>",
            Resource(typeof(Report).Assembly, "page.css"),
            "</style></head><body>"
        );
        Add("<h1>", HtmlEncode(Title), "</h1><p class=\"finding\">", HtmlEncode(Finding), "</p>");
        foreach (Plot plot in Figures.Where(plot => plot.Views.Count > 0))
        {
            Add(
                "<section class=\"figure\"><h2>",
                HtmlEncode(plot.Title),
                "</h2><p class=\"caption\">",
                HtmlEncode(plot.Caption),
                "</p>"
            );
            if (plot.Views.Any(view => view.Label.Length > 0))
            {
                Add(
                    "<select aria-label=\"",
                    HtmlEncode(plot.Title),
                    "\">",
                    string.Concat(plot.Views.Select(view => $"<option>{HtmlEncode(view.Label)}</option>")),
                    "</select>"
                );
            }

            Add(
                "<div class=\"plot\"></div><script type=\"application/json\">",
                JsonSerializer.Serialize(plot.Views, s_json),
                "</script></section>"
            );
        }

        if (numbers is not null)
        {
            Add("<h2>The numbers</h2><pre>", HtmlEncode(numbers), "</pre>");
        }

        if (Figures.Count > 0)
        {
            Assembly plotly = Assembly.Load("Plotly.NET");
            Add(
                "<script>/*",
                Resource(plotly, ".js.LICENSE.txt").Replace("*/", "", StringComparison.Ordinal),
                "*/\n",
                Resource(plotly, ".min.js"),
                "</script>"
            );
            Add("<script>", Resource(typeof(Report).Assembly, "page.js"), "</script>");
        }

        Add("</body></html>");
        return page.ToString();
    }

    private static string Resource(Assembly assembly, string ending)
    {
        string name = assembly.GetManifestResourceNames().Single(own => own.EndsWith(ending, StringComparison.Ordinal));
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}

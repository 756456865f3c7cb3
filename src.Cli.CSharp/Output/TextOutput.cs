using System.Globalization;

namespace VineFunctional.Cli;

/// <summary>Short aligned text for people. A <see cref="PageWriter"/> gets the tables themselves.</summary>
internal static class TextOutput
{
    public static string Fixed(double value, int decimals) =>
        value.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    public static string Short(double value, int digits = 4) =>
        value.ToString($"G{digits}", CultureInfo.InvariantCulture);

    public static string Percent(double level) => $"{Short(100 * level, 10)}%";

    /// <summary>A number that may be absent, which then leaves its fact out or its cell empty.</summary>
    public static string? Fixed(double? value, int decimals) => value is { } known ? Fixed(known, decimals) : null;

    public static string? Short(double? value, int digits = 4) => value is { } known ? Short(known, digits) : null;

    /// <summary>How many rows of a long table to write: so many to a terminal, and all to a page.</summary>
    public static int Limit(this TextWriter output, int most) => output is PageWriter ? int.MaxValue : most;

    /// <summary>A label and a value on each line. A null value leaves its line out.</summary>
    public static void WriteFacts(this TextWriter output, params (string Label, string? Value)[] facts)
    {
        (string Label, string Value)[] known =
        [
            .. facts.Where(fact => fact.Value is not null).Select(fact => (fact.Label, fact.Value!)),
        ];
        if (output is PageWriter page)
        {
            page.Page = page.Page.WithFacts(known);
            return;
        }

        output.WriteTable("<<", known.Select(fact => new[] { fact.Label, fact.Value }));
    }

    /// <summary>Rows of cells, the headings first. The alignment has a '&lt;' or a '&gt;' for each column.</summary>
    public static void WriteTable(this TextWriter output, string alignment, IEnumerable<string[]> rows)
    {
        if (output is PageWriter page)
        {
            page.Page = page.Page.WithTable(alignment, rows);
            return;
        }

        string[][] cells = [.. rows.Select(row => row.Select(Terminal.Printable).ToArray())];
        int[] widths = [.. alignment.Select((_, column) => cells.Max(row => row[column].Length))];
        foreach (string[] row in cells)
        {
            IEnumerable<string> padded = row.Select(
                (cell, column) =>
                    alignment[column] == '>' ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column])
            );
            output.WriteLine(string.Join("  ", padded).TrimEnd());
        }
    }

    /// <summary>Headings and the first rows, and then a line that says where the others are.</summary>
    public static void WriteRows(
        this TextWriter output,
        string alignment,
        string[] headings,
        IEnumerable<string?[]> rows,
        int most = int.MaxValue,
        string others = "more; --json lists them all"
    )
    {
        output.WriteTable(
            alignment,
            [headings, .. rows.Take(output.Limit(most)).Select(row => Array.ConvertAll(row, cell => cell ?? ""))]
        );
        if (rows.Count() - output.Limit(most) is > 0 and int left)
        {
            output.WriteLine($"and {left} {others}");
        }
    }
}

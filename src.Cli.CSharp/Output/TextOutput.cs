using System.Globalization;

namespace VineFunctional.Cli;

/// <summary>Short aligned text for people. A <see cref="PageWriter"/> gets the tables themselves.</summary>
internal static class TextOutput
{
    public static string Fixed(double value, int decimals) =>
        value.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    public static string Short(double value, int digits = 4) =>
        value.ToString($"G{digits}", CultureInfo.InvariantCulture);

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
}

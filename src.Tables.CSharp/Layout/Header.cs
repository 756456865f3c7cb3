namespace VineFunctional.Tables;

/// <summary>The names of a table's columns.</summary>
/// <param name="Line">The table's first line.</param>
/// <param name="Names">One for each column; empty where it has none.</param>
/// <param name="Rows">The rows that they and any units take up; 0 if the names are made up.</param>
internal sealed record Header(int Line, string[] Names, int Rows)
{
    /// <summary>The columns that their format shows to be no variables, each with the reason.</summary>
    public Dictionary<int, string> Asides { get; } = [];

    /// <summary>The names of a format that keeps them apart from the rows.</summary>
    public static Header Of(IEnumerable<string> names) =>
        new(0, [.. names.Select(name => string.IsNullOrWhiteSpace(name) ? "" : ColumnName.Unguard(name))], 1);

    /// <summary>The header among a table's first rows.</summary>
    public static Header Find(List<RowShape> rows, TableOptions options, Remarks remarks)
    {
        RowShape first = rows[0];
        string[] names = first.Names(first.Row.Count);
        bool isOpen =
            options.Header is null && rows.Count > 1 && options.Columns?.All(names.ToHashSet().Contains) != true;
        if (options.Header == false || (isOpen && FirstRow.LooksLikeData(first, rows[1])))
        {
            if (isOpen && !FirstRow.IsPlainlyData(rows))
            {
                throw new FormatException(
                    $"line {first.Line} holds numbers where the names should be; add a header, or say whether it is "
                        + $"one (--header yes or --header no), or pass over a title with --skip"
                );
            }

            if (isOpen)
            {
                remarks.Note(
                    $"line {first.Line} is data, so the columns have no names and meet a model by position; --header "
                        + $"yes takes it for names"
                );
            }

            return new(first.Line, [.. names.Select((_, place) => $"V{place + 1}")], 0);
        }

        return TallHeader.Find(rows, remarks) ?? new(first.Line, names, 1);
    }
}

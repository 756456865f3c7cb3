using Microsoft.Data.Analysis;

namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>
    /// Copies a data frame by the rules for a file: a null is missing, and dates and text are set aside.
    /// </summary>
    /// <param name="frame">The data frame, whose columns' names become the table's.</param>
    /// <returns>A copy of its usable columns. <see cref="Notes"/> says what was set aside.</returns>
    /// <exception cref="FormatException">
    /// The frame cannot be read without a guess. The message names the place and the cause.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/tableOptions/*"/>
    public static Table FromDataFrame(DataFrame frame, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(frame);
        Limits.CheckSize(frame.Rows.Count, frame.Columns.Count);
        var builder = new TableBuilder("the data frame", options ?? new());
        builder.Start(Header.Of(frame.Columns.Select(column => column.Name)));
        var row = new StoredRow(frame.Columns.Count);
        for (int index = 0; index < frame.Rows.Count; index++)
        {
            row.Line++;
            for (int place = 0; place < row.Count; place++)
            {
                row.Set(place, frame.Columns[place][index]);
            }

            builder.TryAdd(row);
        }

        return builder.Finish(new());
    }
}

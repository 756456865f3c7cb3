using System.Text.Json;
using Parquet;
using Parquet.Meta;

namespace VineFunctional.Tables;

/// <summary>Feeds the names and then the rows of a Parquet file to a sink, one row group at a time.</summary>
internal static class ParquetSource
{
    private const string Format = "Parquet, because its footer is damaged or departs from the format";

    public static void Feed(Stream stream, IRowSink sink, CancellationToken cancellationToken)
    {
        if (!EndsAsParquet(stream))
        {
            throw new FormatException("the file starts as Parquet, but is cut off before the end");
        }

        ParquetReader reader = TableFile.Guarded(Format, () =>
            Wait(() => ParquetReader.CreateAsync(stream, null, true, cancellationToken))
        );
        try
        {
            ParquetColumn[] columns = TableFile.Guarded(Format, () => ColumnsOf(reader.Metadata!.Schema).ToArray());
            Limits.CheckSize(reader.Metadata!.NumRows, columns.Length);
            var header = Header.Of(columns.Select(column => column.Name));
            string[] index = PandasIndex(reader.Metadata);
            sink.Start(header);
            var row = new StoredRow(columns.Length);
            foreach (ParquetRowGroupReader group in reader.RowGroups.Where(group => group.RowCount > 0))
            {
                Limits.CheckSize(row.Line + Math.Min(group.RowCount, int.MaxValue), columns.Length);
                Array?[] cells =
                [
                    .. columns.Select(column => Wait(() => column.ReadAsync(stream, group, cancellationToken))),
                ];
                for (int line = 0; line < group.RowCount; line++)
                {
                    cancellationToken.ThrowIfCancellationRequested();
                    row.Line++;
                    for (int place = 0; place < cells.Length; place++)
                    {
                        if (cells[place] is double[] numbers)
                        {
                            row.Set(place, numbers[line]);
                        }
                        else
                        {
                            row.Set(place, cells[place]?.GetValue(line));
                        }
                    }

                    sink.Add(row);
                }
            }

            foreach ((int place, ParquetColumn column) in columns.Index())
            {
                if ((column.Aside ?? (index.Contains(column.Name) ? ColumnBuilder.RowNames : null)) is { } reason)
                {
                    header.Asides[place] = reason;
                }
            }

            sink.End();
        }
        finally
        {
            reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    private static bool EndsAsParquet(Stream stream)
    {
        Span<byte> end = stackalloc byte[4];
        stream.Position = stream.Length - end.Length;
        stream.ReadExactly(end);
        stream.Position = 0;
        return end.SequenceEqual("PAR1"u8);
    }

    // On the thread pool, so that a caller's synchronisation context cannot block the library.
    private static T Wait<T>(Func<Task<T>> step) => Task.Run(step).GetAwaiter().GetResult();

    // The schema is a tree, listed depth first from its root.
    private static IEnumerable<ParquetColumn> ColumnsOf(List<SchemaElement> schema)
    {
        for (int place = 1; place < schema.Count; )
        {
            yield return new(schema[place]);
            for (long open = 1; open > 0; place++)
            {
                open += (schema[place].NumChildren ?? 0) - 1;
            }
        }
    }

    private static string[] PandasIndex(FileMetaData file)
    {
        try
        {
            using var notes = JsonDocument.Parse(
                file.KeyValueMetadata?.Find(entry => entry.Key == "pandas")?.Value ?? "{}"
            );
            return notes.RootElement.TryGetProperty("index_columns", out JsonElement index)
                ?
                [
                    .. index
                        .EnumerateArray()
                        .Where(level => level.ValueKind == JsonValueKind.String)
                        .Select(level => level.ToString()),
                ]
                : [];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new FormatException("the notes of pandas in the Parquet file are damaged", error);
        }
    }
}

using Parquet;
using Parquet.Schema;

namespace VineFunctional.Tables;

/// <summary>Feeds the names and then the rows of a Parquet file to a sink, one row group at a time.</summary>
internal static class ParquetSource
{
    private const string Format = "Parquet";

    private delegate void CellSetter(StoredRow row, int place, int index);

    public static void Feed(Stream stream, IRowSink sink, CancellationToken cancellationToken)
    {
        ParquetReader reader = Wait(() => ParquetReader.CreateAsync(stream, null, true, cancellationToken));
        try
        {
            Field[] fields = TableFile.Guarded<Field[]>(Format, () => [.. reader.Schema.Fields]);
            Limits.CheckSize(reader.Metadata?.NumRows ?? 0, fields.Length);
            sink.Add(StoredRow.OfNames([.. fields.Select(field => field.Name)]));
            var row = new StoredRow(fields.Length);
            for (int place = 0; place < reader.RowGroupCount; place++)
            {
                using ParquetRowGroupReader group = TableFile.Guarded(Format, () => reader.OpenRowGroupReader(place));
                Limits.CheckSize(row.Line + Math.Min(group.RowCount, int.MaxValue), fields.Length);
                CellSetter[] columns =
                [
                    .. fields.Select(field => Wait(() => ReadAsync(group, field, cancellationToken))),
                ];
                for (int index = 0; index < group.RowCount; index++)
                {
                    cancellationToken.ThrowIfCancellationRequested();
                    row.Line++;
                    for (int column = 0; column < columns.Length; column++)
                    {
                        columns[column](row, column, index);
                    }

                    sink.Add(row);
                }
            }
        }
        finally
        {
            reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    // On the thread pool, so that a caller's synchronisation context cannot block the library.
    private static T Wait<T>(Func<Task<T>> step) =>
        TableFile.Guarded(Format, () => Task.Run(step).GetAwaiter().GetResult());

    private static async Task<CellSetter> ReadAsync(ParquetRowGroupReader group, Field column, CancellationToken token)
    {
        if (column is not DataField { IsArray: false } field)
        {
            return (row, place, _) => row.Set(place, "a nested value");
        }

        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = new string?[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory(), null, token);
            return (row, place, index) => row.Set(place, texts[index]);
        }

        async Task<CellSetter> Of<T>()
            where T : struct
        {
            if (field.IsNullable)
            {
                var optional = new T?[group.RowCount];
                await group.ReadAsync<T>(field, optional.AsMemory(), null, token);
                return optional as double?[] is { } doubles
                    ? (row, place, index) => row.Set(place, doubles[index] ?? double.NaN)
                    : (row, place, index) => row.Set(place, optional[index]);
            }

            var values = new T[group.RowCount];
            await group.ReadAsync<T>(field, values.AsMemory(), null, token);
            return values is double[] numbers
                ? (row, place, index) => row.Set(place, numbers[index])
                : (row, place, index) => row.Set(place, values[index]);
        }

        return await (
            Type.GetTypeCode(field.ClrType) switch
            {
                TypeCode.Double => Of<double>(),
                TypeCode.Single => Of<float>(),
                TypeCode.Decimal => Of<decimal>(),
                TypeCode.Int64 => Of<long>(),
                TypeCode.UInt64 => Of<ulong>(),
                TypeCode.Int32 => Of<int>(),
                TypeCode.UInt32 => Of<uint>(),
                TypeCode.Int16 => Of<short>(),
                TypeCode.UInt16 => Of<ushort>(),
                TypeCode.SByte => Of<sbyte>(),
                TypeCode.Byte => Of<byte>(),
                TypeCode.Boolean => Of<bool>(),
                TypeCode.DateTime => Of<DateTime>(),
                _ when field.ClrType == typeof(DateOnly) => Of<DateOnly>(),
                _ => Task.FromResult<CellSetter>(
                    (row, place, _) => row.Set(place, $"a value of type {field.ClrType.Name}")
                ),
            }
        );
    }
}

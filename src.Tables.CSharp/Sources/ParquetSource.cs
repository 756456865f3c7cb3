using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace VineFunctional.Tables;

/// <summary>Reads a Parquet file, as batches of Arrow's columns.</summary>
internal static partial class ParquetSource
{
    /// <summary>Stands for a value that no cell of text can hold, such as a list.</summary>
    public static readonly object Nested = new();

    public static bool Feed(Stream stream, TableBuilder table)
    {
        using var file = ReaderProperties.GetDefaultReaderProperties();
        using var arrow = ArrowReaderProperties.GetDefault();
        file.EnablePageChecksumVerification();
        (arrow.PreBuffer, arrow.BatchSize, arrow.CoerceInt96TimestampUnit) = (false, 1 << 14, Apache.Arrow.Types.TimeUnit.Microsecond);
        using var reader = new FileReader(stream, file, arrow, leaveOpen: true);
        using ParquetFileReader parquet = reader.ParquetReader;
        Schema schema = reader.Schema;
        Limits.CheckSize(parquet.FileMetaData.NumRows, schema.FieldsList.Count);
        table.Start([.. schema.FieldsList.Select(field => Cell.Unguard(field.Name))]);
        string[] index = PandasIndex(parquet.FileMetaData.KeyValueMetadata.GetValueOrDefault("pandas"));
        List<RecordBatch> kept = [];
        using IArrowArrayStream batches = reader.GetRecordBatchReader();
        while (batches.ReadNextRecordBatchAsync(table.Token).AsTask().GetAwaiter().GetResult() is { } batch)
        {
            using RecordBatch? passing = table.Options.KeepCells ? null : batch;
            kept.AddRange(passing is null ? [batch] : []);
            table.AddColumns(batch.Length, (column, lines) =>
            {
                (IArrowArray array, Field field) = (batch.Column(column.Place), schema.FieldsList[column.Place]);
                column.Aside ??= index.Contains(field.Name) ? Column.RowNames : null;
                Add(array, Reader(array, field), column, lines);
            });
        }

        table.Batches = kept;
        return true;
    }

    /// <summary>Gives each row's value, or null.</summary>
    public static Func<int, object?> Reader(IArrowArray array, Field? field = null)
    {
        Func<int, object?> value = array switch
        {
            Int64Array counts when PeriodOf(field) is { } unit => row => Period(counts.Values[row], unit),
            DictionaryArray coded when (Reader(coded.Dictionary), Reader(coded.Indices)) is var (levels, codes) => row => levels(Convert.ToInt32(codes(row), null)),
            TimestampArray times => row => times.GetTimestamp(row)!.Value.UtcDateTime,
            Date32Array days => row => days.GetDateTime(row),
            Date64Array days => row => days.GetDateTime(row),
            IReadOnlyList<TimeOnly?> times => row => times[row],
            DurationArray spans => row => spans.GetTimeSpan(row)!.Value.TotalSeconds,
            IReadOnlyList<double?> numbers => row => numbers[row],
            IReadOnlyList<float?> numbers => row => numbers[row],
            IReadOnlyList<Half?> numbers => row => (float?)numbers[row],
            Decimal32Array numbers => row => numbers.GetValue(row),
            Decimal64Array numbers => row => numbers.GetValue(row),
            Decimal128Array numbers => row => new Cell.Digits(numbers.GetString(row)!),
            Decimal256Array numbers => row => new Cell.Digits(numbers.GetString(row)!),
            BooleanArray flags => row => flags.GetValue(row),
            IReadOnlyList<string> texts => row => texts[row],
            BinaryArray bytes => row => Utf8.IsValid(bytes.GetBytes(row)) && !bytes.GetBytes(row).ContainsAnyInRange((byte)0, (byte)8) ? System.Text.Encoding.UTF8.GetString(bytes.GetBytes(row)) : Nested,
            IReadOnlyList<long?> numbers => row => numbers[row],
            IReadOnlyList<ulong?> numbers => row => numbers[row],
            IReadOnlyList<int?> numbers => row => numbers[row],
            IReadOnlyList<uint?> numbers => row => numbers[row],
            IReadOnlyList<short?> numbers => row => numbers[row],
            IReadOnlyList<ushort?> numbers => row => numbers[row],
            IReadOnlyList<sbyte?> numbers => row => numbers[row],
            UInt8Array numbers => row => numbers.GetValue(row),
            _ => _ => Nested,
        };
        return row => array.IsNull(row) ? null : value(row);
    }

    public static IEnumerable<Row> RowsOf(object batches) =>
        ((List<RecordBatch>)batches).SelectMany(ValuesOf).Select((values, row) => new Row(row + 1, values));

    private static IEnumerable<object?[]> ValuesOf(RecordBatch batch)
    {
        Func<int, object?>[] readers = [.. batch.Arrays.Zip(batch.Schema.FieldsList, Reader)];
        return Enumerable.Range(0, batch.Length).Select(row => System.Array.ConvertAll(readers, read => read(row)));
    }

    private static void Add(IArrowArray array, Func<int, object?> read, Column column, int firstLine)
    {
        ReadOnlySpan<double> doubles = array is DoubleArray { NullCount: 0 } numbers ? numbers.Values : [];
        for (int row = 0; row < array.Length; row++)
        {
            if (row < doubles.Length && double.IsFinite(doubles[row]))
            {
                column.Add(doubles[row]);
            }
            else
            {
                object? value = read(row);
                column.Aside = value == Nested ? "nested or binary values" : column.Aside;
                column.Add(value == Nested ? null : value, firstLine + row);
            }
        }
    }

    private static string? PeriodOf(Field? field) =>
        field?.Metadata?.GetValueOrDefault("ARROW:extension:name") == "pandas.period"
            ? Frequency().Match(field.Metadata["ARROW:extension:metadata"]).Groups[1].Value
            : null;

    // pandas counts periods from the one that starts 1970, which for weeks is the second.
    private static DateTime Period(long count, string unit) =>
        unit switch
        {
            "Y" or "A" => DateTime.UnixEpoch.AddYears((int)count),
            "Q" => DateTime.UnixEpoch.AddMonths(3 * (int)count),
            "M" => DateTime.UnixEpoch.AddMonths((int)count),
            "W" => DateTime.UnixEpoch.AddDays((7 * count) - 10),
            "B" => DateTime.UnixEpoch.AddDays(count + (2 * Math.Floor((count + 3) / 5.0))),
            "D" => DateTime.UnixEpoch.AddDays(count),
            "h" or "H" => DateTime.UnixEpoch.AddHours(count),
            "min" or "T" => DateTime.UnixEpoch.AddMinutes(count),
            "s" or "S" => DateTime.UnixEpoch.AddSeconds(count),
            _ => throw new FormatException($"pandas' periods of frequency '{unit}' are not read; save them as timestamps"),
        };

    // The rest of pandas' notes need not be valid JSON.
    private static string[] PandasIndex(string? notes) =>
        IndexColumns().Match(notes ?? "") is { Success: true } found
            ? [.. JsonElement.Parse(found.Groups[1].Value).EnumerateArray().Select(level => level.ToString())]
            : [];

    [GeneratedRegex("""
        "index_columns":\s*(\[(?:"(?:[^"\\]|\\.)*"|[^"\]])*\])
        """)]
    private static partial Regex IndexColumns();

    [GeneratedRegex(@"""freq"":\s*""\d*([A-Za-z]+)")]
    private static partial Regex Frequency();
}

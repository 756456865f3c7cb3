using System.Collections;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;
using static System.Text.Encoding;

namespace VineFunctional.Tables;

/// <summary>Reads a Parquet file, as batches of Arrow's columns.</summary>
internal static partial class ParquetSource
{
    public static void Feed(Stream stream, TableBuilder table)
    {
        using var file = ReaderProperties.GetDefaultReaderProperties();
        using var arrow = ArrowReaderProperties.GetDefault();
        file.EnablePageChecksumVerification();
        (arrow.PreBuffer, arrow.BatchSize) = (false, 1 << 14);
        arrow.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Microsecond;
        using var reader = new FileReader(stream, file, arrow, leaveOpen: true);
        using ParquetFileReader parquet = reader.ParquetReader;
        IReadOnlyList<Field> fields = reader.Schema.FieldsList;
        Refuse.TooMany(table.Expected = parquet.FileMetaData.NumRows, fields.Count);
        table.Start([.. fields.Select(field => Cell.Unguard(field.Name))]);

        // The rest of pandas' notes need not be valid JSON.
        Match notes = IndexColumns().Match(parquet.FileMetaData.KeyValueMetadata.GetValueOrDefault("pandas") ?? "");
        table.Index = [.. JsonElement.Parse($"[{notes.Groups[1]}]").EnumerateArray().Select(level => $"{level}")];
        using Apache.Arrow.Ipc.IArrowArrayStream batches = reader.GetRecordBatchReader();
        while (batches.ReadNextRecordBatchAsync(table.Token).AsTask().GetAwaiter().GetResult() is { } batch)
        {
            using RecordBatch? passing = table.Options.KeepCells ? null : batch;
            table.Batches.AddRange(passing is null ? [batch] : []);
            table.AddColumns(batch.Length, (own, line) => Add(batch.Column(own.Place), fields[own.Place], own, line));
        }
    }

    public static IEnumerable<object?[]> RowsOf(object kept)
    {
        var batch = (RecordBatch)kept;
        Func<int, object?>[] readers = [.. batch.Arrays.Zip(batch.Schema.FieldsList, Reader)];
        return Enumerable.Range(0, batch.Length).Select(row => readers.Select(read => read(row)).ToArray());
    }

    /// <summary>Gives each row's value. One that no text can hold, such as a list, comes as its array.</summary>
    public static Func<int, object?> Reader(IArrowArray array, Field? field = null)
    {
        Func<int, object?> value = array switch
        {
            Int64Array counts when PeriodOf(field) is { } unit => row => Period(counts.Values[row], unit),
            DictionaryArray own => Decoded(Reader(own.Dictionary), Reader(own.Indices)),
            TimestampArray times => row => times.GetTimestamp(row),
            Date32Array days => row => days.GetDateTime(row),
            IReadOnlyList<TimeOnly?> times => row => times[row],
            DurationArray spans => row => spans.GetTimeSpan(row)!.Value.TotalSeconds,
            Decimal128Array numbers => row => numbers.GetString(row),
            IReadOnlyList<string> texts => row => texts[row],
            BinaryArray bytes => row => IsText(bytes.GetBytes(row)) ? UTF8.GetString(bytes.GetBytes(row)) : array,
            IReadOnlyList<double?> numbers => row => numbers[row],
            IReadOnlyList<Half?> numbers => row => (float?)numbers[row],
            IEnumerable own when own is IReadOnlyList<decimal?> or BooleanArray || array.Data.DataType is NumberType =>
                Listed(own),
            _ => _ => array,
        };
        return row => array.IsNull(row) ? null : value(row);
    }

    private static Func<int, object?> Listed(IEnumerable values) => values.Cast<object?>().ToArray().GetValue;

    private static Func<int, object?> Decoded(Func<int, object?> levels, Func<int, object?> codes) =>
        row => levels(System.Convert.ToInt32(codes(row), null));

    private static bool IsText(ReadOnlySpan<byte> own) => Utf8.IsValid(own) && !own.ContainsAnyInRange<byte>(0, 8);

    private static void Add(IArrowArray array, Field field, Column column, int firstLine)
    {
        Func<int, object?> read = Reader(array, field);
        ReadOnlySpan<double> doubles = array is DoubleArray { NullCount: 0 } numbers ? numbers.Values : [];
        for (int row = 0; row < array.Length; row++)
        {
            if (row < doubles.Length && double.IsFinite(doubles[row]))
            {
                column.Add(doubles[row]);
                continue;
            }

            object? value = read(row);
            column.Aside = value is IArrowArray ? Column.Nested : column.Aside;
            value = array is FixedSizeBinaryArray && value is string digits ? Cell.Parse(digits) : value;
            column.Add(value is IArrowArray ? null : value, firstLine + row);
        }
    }

    private static string? PeriodOf(Field? field) =>
        field?.Metadata?.GetValueOrDefault("ARROW:extension:name") == "pandas.period"
            ? Frequency().Match(field.Metadata["ARROW:extension:metadata"]).Groups[1].Value.ToUpperInvariant()
            : null;

    // pandas counts periods from the one that starts 1970, which for weeks is the second.
    private static DateTime Period(long count, string unit) =>
        unit switch
        {
            "Y" or "A" or "Q" => DateTime.UnixEpoch.AddMonths((int)count * (unit == "Q" ? 3 : 12)),
            "M" => DateTime.UnixEpoch.AddMonths((int)count),
            "W" or "D" => DateTime.UnixEpoch.AddDays(unit == "D" ? count : (7 * count) - 10),
            "B" => DateTime.UnixEpoch.AddDays(count + (2 * Math.Floor((count + 3) / 5.0))),
            "H" or "MIN" or "T" => DateTime.UnixEpoch.AddMinutes(count * (unit == "H" ? 60 : 1)),
            "S" => DateTime.UnixEpoch.AddSeconds(count),
            _ => throw new FormatException($"pandas' periods of frequency '{unit}' are not read; save timestamps"),
        };

    [GeneratedRegex(@"""index_columns"":\s*\[((""([^""\\]|\\.)*""|[^""\]])*)\]")]
    private static partial Regex IndexColumns();

    [GeneratedRegex(@"""freq"":\s*""\d*([A-Za-z]+)")]
    private static partial Regex Frequency();
}

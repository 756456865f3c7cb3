using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace VineFunctional.Tables;

/// <summary>Writes a Parquet file batch by batch, and leaves the stream open.</summary>
internal sealed class ParquetSink(Stream stream)
{
    private FileWriter? _writer;

    /// <summary>An array of a type, or null if the type cannot hold these values.</summary>
    public static IArrowArray? TryBuild(IArrowType type, object?[] values) =>
        type switch
        {
            StringType => values.Aggregate(new StringArray.Builder(), (all, value) => all.Append(value is null ? null : Cell.Spell(value))).Build(),
            BooleanType when values.All(value => value is null || bool.TryParse(Cell.Spell(value), out _)) => values.Aggregate(new BooleanArray.Builder(), (all, value) => value is null ? all.AppendNull() : all.Append(bool.Parse(Cell.Spell(value)))).Build(),
            TimestampType time => Of(type, values, value => value is DateTime own && time.Unit == Apache.Arrow.Types.TimeUnit.Microsecond ? (own - DateTime.UnixEpoch).Ticks / 10 : default(long?)),
            Decimal128Type digits when digits.Precision <= 28 => values.Aggregate(new Decimal128Array.Builder(digits), (all, value) => value is null ? all.AppendNull() : all.Append(Math.Round(Parse<decimal>(value)!.Value, digits.Scale))).Build(),
            DoubleType => Of(type, values, value => value as double? ?? Parse<double>(value)),
            FloatType => Of(type, values, Parse<float>),
            Int64Type => Of(type, values, Parse<long>),
            Int32Type => Of(type, values, Parse<int>),
            Int16Type => Of(type, values, Parse<short>),
            Int8Type => Of(type, values, Parse<sbyte>),
            _ => null,
        };

    /// <summary>Adds rows. A column with levels holds their texts, any other holds doubles, and NaN is null.</summary>
    public void Write(IReadOnlyList<string> names, double[][] columns, IReadOnlyList<IReadOnlyList<string>?> levels)
    {
        IArrowArray[] arrays =
        [
            .. columns.Select((values, place) =>
                levels.ElementAtOrDefault(place) is { } texts
                    ? TryBuild(StringType.Default, [.. values.Select(code => double.IsNaN(code) ? null : texts[(int)code])])!
                    : Of(DoubleType.Default, values, value => !double.IsNaN(value))
            ),
        ];
        Write(new(names.Zip(arrays, (name, array) => new Field(name, array.Data.DataType, true)), null), arrays);
    }

    public void Write(Schema schema, IArrowArray[] arrays)
    {
        if (_writer is null)
        {
            using var file = new WriterPropertiesBuilder();
            using var arrow = new ArrowWriterPropertiesBuilder();
            _writer = new(stream, schema, file.Compression(Compression.Snappy).MaxRowGroupLength(1 << 17).Build(), arrow.StoreSchema().Build(), leaveOpen: true);
        }

        // Writing takes a batch's memory, and the same arrays may be written again.
        _writer.WriteBufferedRecordBatch(new RecordBatch(schema, arrays, arrays[0].Length).Clone());
    }

    /// <summary>Writes the footer.</summary>
    public void End()
    {
        using FileWriter? writer = _writer;
        writer?.Close();
    }

    private static T? Parse<T>(object value)
        where T : struct, INumber<T> =>
        T.TryParse(Cell.Spell(value), System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out T number) ? number : null;

    private static IArrowArray? Of<T>(IArrowType type, object?[] values, Func<object, T?> convert)
        where T : struct =>
        System.Array.ConvertAll(values, value => value is null ? null : convert(value)) is var own && own.Count(value => value is null) == values.Count(value => value is null)
            ? Of(type, [.. own.Select(value => value.GetValueOrDefault())], [.. own.Select(value => value.HasValue)])
            : null;

    private static IArrowArray Of(IArrowType type, double[] values, Converter<double, bool> isValid) => Of(type, values, System.Array.ConvertAll(values, isValid));

    private static IArrowArray Of<T>(IArrowType type, T[] values, bool[] areValid)
        where T : struct =>
        ArrowArrayFactory.BuildArray(
            new(type, values.Length, areValid.Count(false), 0, [new ArrowBuffer.BitmapBuilder(values.Length).AppendRange(areValid).Build(), new ArrowBuffer.Builder<T>(values.Length).Append(values).Build()])
        );
}

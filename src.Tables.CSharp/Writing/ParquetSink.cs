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

    /// <summary>An array of the values: of this type if it can hold them, and otherwise of doubles or texts.</summary>
    public static IArrowArray Build(IArrowType? type, object?[] values) =>
        type switch
        {
            BooleanType => values
                .Aggregate(new BooleanArray.Builder(), (all, own) =>
                    all.NullableAppend(own is null ? null : bool.Parse(Cell.Spell(own)))
                )
                .Build(),
            FloatType => Of<float>(type, values),
            Int64Type => Of<long>(type, values),
            Int32Type => Of<int>(type, values),
            DoubleType => Of<double>(type, values),
            _ => values
                .Aggregate(new StringArray.Builder(), (all, own) => all.Append(own is null ? null : Cell.Spell(own)))
                .Build(),
        };

    /// <summary>Adds rows. A column with levels holds their texts, any other holds doubles, and NaN is null.</summary>
    public void Write(IReadOnlyList<string> names, double[][] columns, IReadOnlyList<IReadOnlyList<string>?> levels)
    {
        IArrowArray Column(double[] values, int place) =>
            levels.ElementAtOrDefault(place) is { } texts
                ? Build(null, [.. values.Select(code => double.IsNaN(code) ? null : texts[(int)code])])
                : Of(DoubleType.Default, values, System.Array.ConvertAll(values, value => !double.IsNaN(value)));
        IArrowArray[] arrays = [.. columns.Select(Column)];
        Write(new(names.Zip(arrays, (name, array) => new Field(name, array.Data.DataType, true)), null), arrays);
    }

    public void Write(Schema schema, IArrowArray[] arrays)
    {
        using WriterPropertiesBuilder file = new WriterPropertiesBuilder().Compression(Compression.Snappy);
        using ArrowWriterPropertiesBuilder arrow = new ArrowWriterPropertiesBuilder().StoreSchema();
        _writer ??= new(stream, schema, file.MaxRowGroupLength(1 << 17).Build(), arrow.Build(), leaveOpen: true);

        // Writing takes a batch's memory, and the same arrays may be written again.
        _writer.WriteBufferedRecordBatch(new RecordBatch(schema, arrays, arrays[0].Length).Clone());
    }

    /// <summary>Writes the footer.</summary>
    public void End()
    {
        using FileWriter? writer = _writer;
        writer?.Close();
    }

    private static IArrowArray Of<T>(IArrowType type, object?[] values)
        where T : struct, INumber<T>
    {
        T Number(object? own) =>
            own is long whole
                ? T.CreateChecked(whole)
                : T.CreateChecked(Convert.ToDouble(own, System.Globalization.CultureInfo.InvariantCulture));
        return Of(type, [.. values.Select(Number)], [.. values.Select(value => value is not null)]);
    }

    private static IArrowArray Of<T>(IArrowType type, T[] values, bool[] areValid)
        where T : struct
    {
        ArrowBuffer valid = new ArrowBuffer.BitmapBuilder(values.Length).AppendRange(areValid).Build();
        ArrowBuffer data = new ArrowBuffer.Builder<T>(values.Length).Append(values).Build();
        return ArrowArrayFactory.BuildArray(new(type, values.Length, areValid.Count(false), 0, [valid, data]));
    }
}

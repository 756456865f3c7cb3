using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;
using static System.Globalization.CultureInfo;

namespace VineFunctional.Tables;

/// <summary>Writes a Parquet file batch by batch, and leaves the stream open.</summary>
internal sealed class ParquetSink(Stream stream)
{
    private FileWriter? _writer;

    /// <summary>An array of the values: of this type if it is one of a few, and otherwise of their texts.</summary>
    public static IArrowArray Build(IArrowType type, object?[] values)
    {
        IEnumerable<string?> texts = values.Select(value => value is null ? null : Cell.Spell(value));
        IEnumerable<bool?> flags = texts.Select(text => text is null ? default(bool?) : bool.Parse(text));
        return type switch
        {
            BooleanType => flags.Aggregate(new BooleanArray.Builder(), (all, flag) => all.NullableAppend(flag)).Build(),
            FloatType => Of<float>(type, values),
            Int64Type => Of<long>(type, values),
            Int32Type => Of<int>(type, values),
            Int16Type => Of<short>(type, values),
            Int8Type => Of<sbyte>(type, values),
            DoubleType => Of<double>(type, values),
            _ => new StringArray.Builder().AppendRange(texts).Build(),
        };
    }

    /// <summary>Doubles, or the texts of these levels. NaN is null.</summary>
    public static IArrowArray Numbers(double[] values, IReadOnlyList<string>? levels = null) =>
        levels is null
            ? Of(DoubleType.Default, values, [.. values.Select(value => !double.IsNaN(value))])
            : Build(StringType.Default, [.. values.Select(code => double.IsNaN(code) ? null : levels[(int)code])]);

    public static RecordBatch BatchOf(IEnumerable<string> names, IArrowArray[] all) =>
        new(new(names.Zip(all, (name, own) => new Field(name, own.Data.DataType, true)), null), all, all[0].Length);

    public void Write(IReadOnlyList<string> names, double[][] columns, IReadOnlyList<string>?[] levels) =>
        Write(BatchOf(names, [.. columns.Zip(levels, Numbers)]));

    public void Write(RecordBatch batch)
    {
        using WriterPropertiesBuilder file = new WriterPropertiesBuilder().Compression(Compression.Snappy);
        using ArrowWriterPropertiesBuilder arrow = new ArrowWriterPropertiesBuilder().StoreSchema();
        _writer ??= new(stream, batch.Schema, file.MaxRowGroupLength(1 << 17).Build(), arrow.Build(), leaveOpen: true);

        // Writing takes a batch's memory, and the same arrays may be written again.
        _writer.WriteBufferedRecordBatch(batch.Clone());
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
        T Number(object? own) => own is T same ? same : T.Parse(Cell.Spell(own ?? 0), InvariantCulture);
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

using System.Numerics;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace VineFunctional.Tables;

/// <summary>Writes a Parquet file batch by batch, and leaves the stream open.</summary>
internal sealed class ParquetSink(Stream stream)
{
    private FileWriter? _writer;

    /// <summary>The values' texts, or the booleans that these spell.</summary>
    public static IArrowArray Texts(IEnumerable<object?> values, bool areFlags = false)
    {
        string?[] texts = [.. values.Select(value => value is null ? null : Cell.Spell(value))];
        IEnumerable<bool?> flags = texts.Select(text => text is null ? default(bool?) : bool.Parse(text));
        return areFlags
            ? flags.Aggregate(new BooleanArray.Builder(), (all, flag) => all.NullableAppend(flag)).Build()
            : new StringArray.Builder().AppendRange(texts).Build();
    }

    /// <summary>Doubles, or the texts of these levels. NaN is null.</summary>
    public static IArrowArray Numbers(double[] values, IReadOnlyList<string>? levels = null) =>
        levels is null
            ? Of(DoubleType.Default, [.. MemoryMarshal.AsBytes(values)], [.. values.Select(own => !double.IsNaN(own))])
            : Texts(values.Select(code => double.IsNaN(code) ? null : levels[(int)code]));

    /// <summary>A column's pieces with their fills: in its type if that holds them, or as doubles or text.</summary>
    public static IArrowArray[] Filled(IArrowArray?[] pieces, object?[][] fills)
    {
        object[] all = [.. fills.SelectMany(own => own).OfType<object>()];
        bool areFlags = pieces[0] is BooleanArray && all.All(value => bool.TryParse(value as string, out _));
        bool isText = pieces[0] is StringArray or BooleanArray or DictionaryArray || all.Any(value => value is string);
        IArrowArray Widened(IArrowArray? piece, object?[] own)
        {
            Func<int, object?>? read = piece is null ? null : ParquetSource.Reader(piece);
            IEnumerable<object?> cells = own.Select((fill, row) => fill ?? read?.Invoke(row));
            return isText ? Texts(cells, areFlags) : Numbers([.. cells.Select(cell => Cell.Parse(Cell.Spell(cell)))]);
        }

        IArrowArray[] same = pieces[0] is null ? [] : [.. pieces.Zip(fills, Patched!).OfType<IArrowArray>()];
        return same.Length == pieces.Length ? same : [.. pieces.Zip(fills, Widened)];
    }

    public static RecordBatch BatchOf(IEnumerable<string> names, IArrowArray[] all) =>
        new(new(names.Zip(all, (name, own) => new Field(name, own.Data.DataType, true)), null), all, all[0].Length);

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

    private static IArrowArray? Patched(IArrowArray array, object?[] fills)
    {
        IArrowType type = ((array as DictionaryArray)?.Indices ?? array).Data.DataType;
        (int width, bool isUnsigned) = (
            ((type as FixedWidthType)?.BitWidth ?? 0) / 8,
            type is IntegerType { IsSigned: false }
        );
        byte[] bytes = width == 0 ? [] : array.Data.Buffers[1].Span[(width * array.Data.Offset)..].ToArray();
        bool Puts(int row, BigInteger? bits)
        {
            Span<byte> cell = bytes.AsSpan(width * row, width);
            cell.Fill(bits < 0 ? byte.MaxValue : default);
            return !(isUnsigned && bits < 0) && bits?.TryWriteBytes(cell, out _, isUnsigned) == true;
        }

        bool holds = width > 0 && fills.Index().All(own => own.Item is null || Puts(own.Index, Bits(array, own.Item)));
        bool[] areValid = [.. fills.Select((value, row) => value is not null || array.IsValid(row))];
        return holds ? Of(array.Data.DataType, bytes, areValid, array.Data.Dictionary) : null;
    }

    // A decimal or a duration is rounded to its last digit.
    private static BigInteger? Bits(IArrowArray array, object value) =>
        (array.Data.DataType, value) switch
        {
            (DoubleType, double own) => BitConverter.DoubleToInt64Bits(own),
            (FloatType, double own) => BitConverter.SingleToInt32Bits((float)own),
            (IntegerType, double own) when own % 1 == 0 => new(own),
            (DurationType type, double own) => new(Math.Round(own * Math.Pow(1000, (int)type.Unit))),
            (Decimal128Type type, double own)
                when Math.Round(own * Math.Pow(10, type.Scale)) is var digits
                    && Math.Abs(digits) < Math.Pow(10, type.Precision) => new(digits),
            (DictionaryType, _)
                when (((DictionaryArray)array).Dictionary as IEnumerable<string>)?.ToList().IndexOf(Cell.Spell(value))
                    is >= 0
                        and int code => code,
            _ => null,
        };

    private static IArrowArray Of(IArrowType type, byte[] data, bool[] areValid, ArrayData? levels = null)
    {
        ArrowBuffer[] buffers =
        [
            new ArrowBuffer.BitmapBuilder(areValid.Length).AppendRange(areValid).Build(),
            new(data),
        ];
        return ArrowArrayFactory.BuildArray(
            new(type, areValid.Length, areValid.Count(false), 0, buffers, null, levels)
        );
    }
}

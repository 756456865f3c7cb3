using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using Parquet.Meta;
using Stored = Parquet.Meta.Type;

namespace VineFunctional.Tables;

/// <summary>What a Parquet column's stored values mean, by its logical type or by the older converted one.</summary>
internal sealed class ParquetType
{
    private const int JulianDayOf1970 = 2_440_588;

    private readonly Meaning _meaning;
    private readonly int _scale;
    private readonly bool _isLong;

    // Of a time, the units in a second.
    private readonly long _rate;

    public ParquetType(SchemaElement element)
    {
        (LogicalType logical, ConvertedType? converted) = (element.LogicalType ?? new(), element.ConvertedType);
        TimeUnit? unit = logical.TIMESTAMP?.Unit ?? logical.TIME?.Unit;
        (_scale, _isLong) = (logical.DECIMAL?.Scale ?? element.Scale ?? 0, element.Type == Stored.INT64);
        _rate =
            unit?.NANOS is not null ? 1_000_000_000
            : unit?.MICROS is not null || converted is ConvertedType.TIME_MICROS or ConvertedType.TIMESTAMP_MICROS
                ? 1_000_000
            : 1000;
        _meaning = (logical, converted, element.Type) switch
        {
            ({ DECIMAL: not null }, _, _) or (_, ConvertedType.DECIMAL, _) => Meaning.Decimal,
            ({ FLOAT16: not null }, _, _) => Meaning.Half,
            ({ DATE: not null }, _, _) or (_, ConvertedType.DATE, _) => Meaning.Day,
            ({ TIME: not null }, _, _) or (_, ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS, _) =>
                Meaning.Clock,


            ({ TIMESTAMP: not null }, _, _)
            or
            (_, ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS, _)
            or (_, _, Stored.INT96) => Meaning.Instant,
            ({ INTEGER.IsSigned: false }, _, _) or (_, >= ConvertedType.UINT_8 and <= ConvertedType.UINT_64, _) =>
                Meaning.Unsigned,
            (_, _, Stored.BOOLEAN or Stored.BYTE_ARRAY or Stored.FIXED_LEN_BYTE_ARRAY) => Meaning.Text,
            _ => Meaning.Number,
        };
        Objection =
            logical.UUID is not null ? "UUIDs"
            : converted == ConvertedType.INTERVAL ? "intervals"
            : _meaning == Meaning.Text && element.Type == Stored.FIXED_LEN_BYTE_ARRAY ? "binary values"
            : null;
    }

    private enum Meaning
    {
        Number,
        Unsigned,
        Decimal,
        Half,
        Day,
        Clock,
        Instant,
        Text,
    }

    public bool IsNumber => _meaning <= Meaning.Half;

    /// <summary>Why no table has a use for such values.</summary>
    public string? Objection { get; }

    public double Number(long value) =>
        _meaning switch
        {
            Meaning.Unsigned => _isLong ? (ulong)value : (uint)value,
            Meaning.Decimal => Scaled(value),
            _ => value,
        };

    public double Number(ReadOnlyMemory<byte> bytes) =>
        _meaning == Meaning.Half
            ? (double)BinaryPrimitives.ReadHalfLittleEndian(bytes.Span)
            : Scaled(new BigInteger(bytes.Span, isBigEndian: true));

    public object Time(long value) =>
        _meaning switch
        {
            Meaning.Day => DateOnly.FromDateTime(Since1970((Int128)value * TimeSpan.TicksPerDay)),
            Meaning.Clock => TimeOnly.FromDateTime(Since1970((Int128)value * TimeSpan.TicksPerSecond / _rate)),
            _ => Since1970((Int128)value * TimeSpan.TicksPerSecond / _rate),
        };

    // Impala's and Spark's INT96 is nanoseconds and then a Julian day.
    public object Text(ReadOnlyMemory<byte> bytes) =>
        _meaning == Meaning.Instant
            ? Since1970(
                (BinaryPrimitives.ReadInt64LittleEndian(bytes.Span) / TimeSpan.NanosecondsPerTick)
                    + (
                        ((Int128)BinaryPrimitives.ReadInt32LittleEndian(bytes.Span[8..]) - JulianDayOf1970)
                        * TimeSpan.TicksPerDay
                    )
            )
        : bytes.Length > Limits.FieldLength ? throw new NoCellException("long texts or binary values")
        : Utf8.IsValid(bytes.Span) && !bytes.Span.ContainsAnyInRange((byte)0, (byte)8)
            ? System.Text.Encoding.UTF8.GetString(bytes.Span)
        : throw new NoCellException("binary values");

    private static DateTime Since1970(Int128 ticks) =>
        ticks + DateTime.UnixEpoch.Ticks is var total && total >= 0 && total <= DateTime.MaxValue.Ticks
            ? new((long)total)
            : throw new NoCellException("dates outside the years 1 to 9999");

    // Through text, which rounds once, as it would in a CSV file.
    private double Scaled(BigInteger digits) =>
        double.Parse(
            string.Create(CultureInfo.InvariantCulture, $"{digits}e{-(long)_scale}"),
            CultureInfo.InvariantCulture
        );

    /// <summary>A sound value that no cell of a table can hold.</summary>
    public sealed class NoCellException(string what) : Exception(what);
}

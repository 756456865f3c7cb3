using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Encoding = Parquet.Meta.Encoding;
using Stored = Parquet.Meta.Type;

namespace VineFunctional.Tables;

/// <summary>
/// One column of a Parquet file. The library decodes the stored values, and <see cref="ParquetType"/> says what they
/// mean: the library's own types stop at 28 digits, and take a time of day for a number.
/// </summary>
internal sealed class ParquetColumn
{
    private readonly SchemaElement _element;
    private readonly ParquetType _type;

    public ParquetColumn(SchemaElement element)
    {
        (_element, _type) = (element, new(element));
        Aside =
            element.Type is null || element.RepetitionType == FieldRepetitionType.REPEATED
                ? "nested values"
                : _type.Objection;
        (element.LogicalType, element.ConvertedType) = (null, null);
        if (element.Type == Stored.INT96)
        {
            (element.Type, element.TypeLength) = (Stored.FIXED_LEN_BYTE_ARRAY, 12);
        }
    }

    public string Name => _element.Name;

    /// <summary>Why the column is not read, as soon as that is known.</summary>
    public string? Aside { get; private set; }

    /// <summary>A row group's cells, as doubles or as objects; null if the column is set aside.</summary>
    public async Task<Array?> ReadAsync(Stream stream, ParquetRowGroupReader group, CancellationToken token)
    {
        if (Aside is not null)
        {
            return null;
        }

        ColumnChunk? chunk = group.RowGroup.Columns.Find(chunk =>
            chunk.MetaData?.PathInSchema is [var only] && only == Name
        );
        async Task<Array> Read<T>(System.Type type, Func<T, double> toNumber, Func<T, object> toOther)
            where T : struct
        {
            var field = new DataField(Name, type, isNullable: _element.RepetitionType != FieldRepetitionType.REQUIRED);
            (T[] values, int[] levels) = (new T[group.RowCount], new int[group.RowCount]);
            await group.ReadRawAsync<T>(new ParquetSchema(field).DataFields[0], values, levels, null, token);
            int next = 0;
            bool IsNull(int level) => level < field.MaxDefinitionLevel;
            return _type.IsNumber
                ? Array.ConvertAll(levels, level => IsNull(level) ? double.NaN : toNumber(values[next++]))
                : Array.ConvertAll(levels, level => IsNull(level) ? null : toOther(values[next++]));
        }

        try
        {
            if ((Objection(chunk, group.RowCount) ?? ParquetPages.Objection(stream, chunk!.MetaData!)) is { } feature)
            {
                Aside = ColumnBuilder.Unread + feature;
                return null;
            }

            // The library decodes the statistics too, and may fail on them.
            Statistics? stated = chunk!.MetaData!.Statistics;
            chunk.MetaData.Statistics = null;
            Array cells = await (
                _element.Type switch
                {
                    Stored.BOOLEAN => Read<bool>(typeof(bool), _ => double.NaN, value => value),
                    Stored.FLOAT => Read<float>(typeof(float), value => value, value => value),
                    Stored.DOUBLE => Read<double>(typeof(double), value => value, value => value),
                    Stored.INT32 => Read<int>(typeof(int), value => _type.Number(value), value => _type.Time(value)),
                    Stored.INT64 => Read<long>(typeof(long), _type.Number, _type.Time),
                    _ => Read<ReadOnlyMemory<byte>>(typeof(byte[]), _type.Number, _type.Text),
                }
            );
            if (!chunk.MetaData.Encodings.Contains(Encoding.DELTA_BINARY_PACKED) || Agree(cells, stated))
            {
                return cells;
            }

            Aside = ColumnBuilder.Unread + "its values in the DELTA_BINARY_PACKED encoding contradict its statistics";
        }
        catch (ParquetType.NoCellException error)
        {
            Aside = error.Message;
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            Aside =
                $"{ColumnBuilder.Unread}its pages, in {chunk!.MetaData!.Codec} and "
                + $"{string.Join('/', chunk.MetaData.Encodings)}, are "
                + $"damaged or unusual: {error.Message.ReplaceLineEndings(" ")}";
        }

        return null;
    }

    // DuckDB may write differences of more than 32 bits, which the library decodes wrongly.
    private bool Agree(Array cells, Statistics? stated) =>
        cells is not double[] numbers
        || _element.Type != Stored.INT32
        || stated is not { MinValue: { Length: 4 } least, MaxValue: { Length: 4 } most }
        || (
            numbers.Where(double.IsFinite).DefaultIfEmpty().Min() == _type.Number(BitConverter.ToInt32(least))
            && numbers.Where(double.IsFinite).DefaultIfEmpty().Max() == _type.Number(BitConverter.ToInt32(most))
        );

    // What the library lacks. For some of these it would give wrong values and no error.
    private string? Objection(ColumnChunk? chunk, long rows) =>
        chunk switch
        {
            null or { CryptoMetadata: not null } => "it is encrypted",
            { FilePath.Length: > 0 } => "its values are in another file",
            { MetaData.Codec: CompressionCodec.LZO } => "it has LZO compression",
            _ when chunk.MetaData!.NumValues != rows => "it does not have one value a row",
            _ when _element.Type == Stored.BOOLEAN && !chunk.MetaData.Encodings.Contains(Encoding.PLAIN) =>
                "it has booleans in the RLE encoding of version 2 data pages",
            _ when _element.Type == Stored.FIXED_LEN_BYTE_ARRAY
                    && chunk.MetaData.Encodings.Contains(Encoding.BYTE_STREAM_SPLIT) =>
                "it has decimals, half floats or bytes in the BYTE_STREAM_SPLIT encoding",
            _ => null,
        };
}

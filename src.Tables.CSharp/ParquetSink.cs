using Parquet;
using Parquet.Schema;

namespace VineFunctional.Tables;

/// <summary>
/// Writes a Parquet file, one row group for each call. A column with levels holds their texts, any other holds doubles,
/// and a missing value is null.
/// </summary>
internal sealed class ParquetSink
{
    private readonly IReadOnlyList<IReadOnlyList<string>?> _levels;
    private readonly DataField[] _fields;
    private readonly ParquetWriter _writer;

    public ParquetSink(Stream stream, IReadOnlyList<string> names, IReadOnlyList<IReadOnlyList<string>?> levels)
    {
        _levels = levels;
        _fields =
        [
            .. names.Select(
                (name, place) =>
                    new DataField(name, levels.ElementAtOrDefault(place) is null ? typeof(double?) : typeof(string))
            ),
        ];
        _writer = ParquetWriter.CreateAsync(new ParquetSchema(_fields), stream).GetAwaiter().GetResult();
    }

    public async Task WriteAsync(double[][] columns, CancellationToken cancellationToken)
    {
        using ParquetRowGroupWriter group = _writer.CreateRowGroup();
        foreach ((int place, double[] values) in columns.Index())
        {
            cancellationToken.ThrowIfCancellationRequested();
            await (
                _levels.ElementAtOrDefault(place) is { } texts
                    ? group.WriteAsync(
                        _fields[place],
                        Array.ConvertAll(values, code => double.IsNaN(code) ? null : texts[(int)code])
                    )
                    : group.WriteAsync<double>(
                        _fields[place],
                        Array.ConvertAll(values, value => double.IsNaN(value) ? default(double?) : value).AsMemory(),
                        cancellationToken: cancellationToken
                    )
            );
        }
    }

    /// <summary>Writes the footer, and leaves the stream open.</summary>
    public Task EndAsync() => _writer.DisposeAsync().AsTask();
}

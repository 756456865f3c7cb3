using static VineFunctional.Interop;

namespace VineFunctional.Tables;

/// <summary>Writes a table piece by piece, as CSV in the way of <see cref="CsvWriter"/>, or as Parquet.</summary>
public sealed class TableWriter
{
    private readonly OutputFile? _file;
    private readonly TextWriter? _text;
    private readonly bool _isParquet;
    private ParquetSink? _parquet;
    private IReadOnlyList<string>? _names;

    /// <summary>Writes to a file, which <see cref="Commit"/> puts in place.</summary>
    /// <param name="file">It gets Parquet if its name ends in .parquet or .pq, and otherwise CSV.</param>
    public TableWriter(OutputFile file) =>
        (_file, _isParquet) = (file, Path.GetExtension(NotNull(file).Name).ToUpperInvariant() is ".PARQUET" or ".PQ");

    /// <summary>Writes CSV as it comes.</summary>
    /// <param name="writer">Takes the text. It is left open.</param>
    public TableWriter(TextWriter writer) => _text = NotNull(writer);

    /// <summary>The most threads that format numbers, or 0 for every core.</summary>
    public int Threads { get; init; }

    /// <summary>Whether <see cref="Restart"/> can take back what was written, which only a regular file can.</summary>
    public bool CanRestart => _file is { IsDevice: false };

    private TextWriter Text => _text ?? _file!.Writer;

    /// <summary>Adds rows.</summary>
    /// <param name="names">The columns' names, which are the same for every piece.</param>
    /// <param name="columns">One array for each name, all of one length. NaN is a missing value.</param>
    /// <param name="levels">For each column that holds the codes of texts, those texts.</param>
    /// <exception cref="ArgumentException">The columns form no table, or not that of the first piece.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public void Write(
        IReadOnlyList<string> names,
        double[][] columns,
        IReadOnlyList<IReadOnlyList<string>?>? levels = null,
        CancellationToken cancellationToken = default
    )
    {
        int lengths = NotNull(columns).DistinctBy(column => column.Length).Count();
        if (lengths != 1 || columns.Length != NotNull(names).Count || _names?.SequenceEqual(names) == false)
        {
            throw new ArgumentException("a piece needs the names of the first, and columns of one length for them");
        }

        IReadOnlyList<string>?[] texts = [.. names.Select((_, place) => levels?.ElementAtOrDefault(place))];
        if (_isParquet)
        {
            (_parquet ??= new(_file!.Stream)).Write(
                ParquetSink.BatchOf(names, [.. columns.Zip(texts, ParquetSink.Numbers)])
            );
        }
        else
        {
            static string[]? Quoted(IEnumerable<string>? own) => own?.Select(text => CsvWriter.Quote(text)).ToArray();
            Text.Write(_names is null ? string.Join(',', Quoted(names)!) + "\n" : "");
            int threads = Threads > 0 ? Threads : Environment.ProcessorCount;
            ParallelOptions options = new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellationToken };
            CsvWriter.Write(columns, [.. texts.Select(Quoted)], Text, options);
        }

        _file?.KeepUp();
        _names ??= [.. names];
    }

    /// <summary>Writes a table's source again with its gaps filled. Every other cell comes back as it was.</summary>
    /// <param name="table">A table that was read with <see cref="TableOptions.KeepCells"/>.</param>
    /// <param name="filled">What its <see cref="Table.Impute"/> gave. Several draws follow each other.</param>
    /// <param name="numbersDraws">Whether a last column, "draw", numbers them.</param>
    /// <exception cref="ArgumentException">The table's cells were not kept.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public void Write(Table table, Imputation filled, bool numbersDraws, CancellationToken cancellationToken)
    {
        (FilledTable source, _names) = (NotNull(table).With(NotNull(filled), numbersDraws), []);
        if (_isParquet)
        {
            source.Write(_parquet ??= new(_file!.Stream), cancellationToken);
        }
        else
        {
            source.Write(Text, cancellationToken);
        }
    }

    /// <summary>Takes back all the rows.</summary>
    /// <exception cref="InvalidOperationException">Some rows have gone to a writer or a device.</exception>
    public void Restart()
    {
        if (_names is not null)
        {
            _parquet?.End();
            (CanRestart ? _file! : throw new InvalidOperationException("these rows cannot be taken back")).Clear();
            (_parquet, _names) = (null, null);
        }
    }

    /// <summary>Ends the table, and puts a file in place.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public void Commit(CancellationToken cancellationToken = default)
    {
        _parquet?.End();
        _file?.Commit(cancellationToken);
    }
}

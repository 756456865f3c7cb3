namespace VineFunctional.Tables;

/// <summary>The columns of a file as numbers, on their own scale. NaN marks a missing value.</summary>
public sealed partial class Table
{
    private readonly string _source;
    private readonly double[][] _columns;
    private readonly int[] _lines;
    private readonly Timeline? _dates;

    internal Table(
        string source,
        string[] names,
        bool hasNames,
        double[][] columns,
        int[] lines,
        Timeline? dates,
        IEnumerable<string> notes
    )
    {
        (_source, _columns, _lines, _dates) = (source, columns, lines, dates);
        (Names, HasNames, Notes) = (names.ToReadOnly(), hasNames, notes.ToReadOnly());
    }

    /// <summary>The number of rows.</summary>
    public int Rows => _lines.Length;

    /// <summary>The columns' names.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Whether the file had a header. Without one, columns meet a vine's variables by position.</summary>
    public bool HasNames { get; }

    /// <summary>What was set aside, in plain words.</summary>
    public IReadOnlyList<string> Notes { get; }

    internal IReadOnlyDictionary<string, (string[] Cells, bool IsText)> Texts { get; init; } =
        new Dictionary<string, (string[], bool)>();

    /// <summary>Those of the notes that put the result in doubt.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The columns that only number or identify the rows, unless they were asked for by name.</summary>
    internal IReadOnlyList<string> Counters { get; init; } = [];

    internal DecimalMark Mark { get; init; }

    /// <summary>The table's own arrays, which must not be changed.</summary>
    internal IReadOnlyList<double[]> Columns => _columns;

    /// <summary>The column or columns of the dates, in words; null if the table has none.</summary>
    public string? DateColumns => _dates?.ToString();

    /// <summary>
    /// Reads a text table such as CSV, an Excel workbook or a Parquet file, told apart by content. It may be
    /// packed by gzip or zip.
    /// </summary>
    /// <returns>The table's usable columns. <see cref="Notes"/> says what was set aside.</returns>
    /// <exception cref="FormatException">
    /// The file cannot be read without a guess. The message names it, the place and the cause.
    /// </exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*|*/tableOptions/*"/>
    public static Table Load(string path, TableOptions? options = null) => Load(path, options, CancellationToken.None);

    /// <inheritdoc cref="Load(string, TableOptions)"/>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public static Task<Table> LoadAsync(
        string path,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Task.Run(() => Load(path, options, cancellationToken), cancellationToken);

    /// <summary>
    /// Reads the rest of a stream, such as standard input, as <see cref="Load(string, TableOptions)"/> reads a file,
    /// and leaves it open.
    /// </summary>
    /// <param name="stream">A readable stream, which need not be seekable.</param>
    /// <returns>The table's usable columns. <see cref="Notes"/> says what was set aside.</returns>
    /// <exception cref="FormatException">
    /// The content cannot be read without a guess. The message names the place and the cause.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/tableOptions/*"/>
    public static Table FromStream(Stream stream, TableOptions? options = null) =>
        FromStream(stream, "the stream", options, CancellationToken.None);

    /// <inheritdoc cref="FromStream(Stream, TableOptions)"/>
    /// <param name="stream">A readable stream, which need not be seekable.</param>
    /// <param name="name">What messages call the stream.</param>
    /// <include file="../api/SharedDocs.xml" path="*/tableOptions/*|*/cancel/*"/>
    // On another thread, so that cancelling ends the wait for a silent pipe.
    public static Task<Table> FromStreamAsync(
        Stream stream,
        string name,
        TableOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Task.Run(() => FromStream(stream, name, options, cancellationToken), cancellationToken).WaitAsync(cancellationToken);

    /// <summary>
    /// A copy of the values of the column with this name, in any letter case that tells it from the others.
    /// </summary>
    /// <returns>One value for each row in the file's order, with NaN for a gap.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/columnName/*"/>
    public double[] Column(string name) => [.. _columns[NameMatch.PlaceOf(name, Names)]];

    /// <summary>
    /// The cells of a column named in <see cref="TableOptions.TextColumns"/> or
    /// <see cref="TableOptions.LabelColumns"/>. A missing one is empty, and each level has one spelling.
    /// </summary>
    /// <param name="name">The column's name.</param>
    /// <returns>A copy of the cells, one for each row.</returns>
    /// <exception cref="ArgumentException">The column was not read as text.</exception>
    public string[] Labels(string name) =>
        Texts.TryGetValue(Spelled(name), out var column)
            ? [.. column.Cells]
            : throw new ArgumentException($"column '{name}' was not read as text");

    /// <summary>Whether a column holds text, so that it has <see cref="Labels"/> but no numbers.</summary>
    /// <param name="name">The column's name.</param>
    /// <returns>False for a column of numbers, and for one that was not read as text or does not exist.</returns>
    public bool IsText(string name) => Texts.TryGetValue(Spelled(name), out var column) && column.IsText;

    /// <summary>
    /// Whether the newest row is first, so that prices and filters take the rows from the last. Null if no dates were
    /// found: they then take the rows as they stand.
    /// </summary>
    /// <returns>True if the dates fall, false if they rise, and null without dates.</returns>
    /// <exception cref="ArgumentException">The dates cannot be read, are not sorted, or repeat.</exception>
    public bool? RunsNewestFirst() => Use((_, _) => _dates?.IsNewestFirst(DateLines ?? _lines), inTimeOrder: false);

    /// <summary>The table on the copula scale. Prices whose dates run newest first are turned round.</summary>
    /// <param name="scale">What the numbers are.</param>
    /// <param name="weights">
    /// A column that weighs the rows, and is no variable. Whole numbers count as repeated rows; other weights are
    /// relative.
    /// </param>
    /// <returns>Ranks, or for <see cref="Scale.Copula"/> the values themselves. Prices give one row fewer.</returns>
    /// <exception cref="ArgumentException">
    /// The values do not suit the scale, or are no weights. The message names the file, the place and the cause.
    /// </exception>
    public CopulaData ToCopulaData(Scale scale = Scale.Raw, string? weights = null) =>
        (weights is null ? this : WeightedBy(weights)).WithOwnWeights(scale);

    private CopulaData WithOwnWeights(Scale scale)
    {
        bool prices = scale == Scale.Prices;
        return Use(
            (columns, names) =>
                (scale, WeightsOfRows(prices)) switch
                {
                    (not (Scale.Raw or Scale.Copula or Scale.Prices), _) => throw Interop.Undefined(scale),
                    (Scale.Copula, null) => CopulaData.FromUniform(columns, names),
                    (Scale.Copula, { } weights) => CopulaData.FromUniform(columns, names).WithWeights(weights),
                    (_, null) => prices ? CopulaData.FromPrices(columns, names) : CopulaData.FromRanks(columns, names),
                    (_, { } weights) => MarginFit
                        .Fit(columns, names, new() { Weights = weights, FromPrices = prices })
                        .Data,
                },
            inTimeOrder: prices
        );
    }

    /// <summary>
    /// Runs work on the columns, oldest row first if asked, and puts the file and the line in front of any complaint.
    /// </summary>
    internal T Use<T>(Func<IEnumerable<double[]>, IReadOnlyList<string>?, T> work, bool inTimeOrder)
    {
        bool reversed = false;
        try
        {
            reversed = inTimeOrder && _dates is not null && _dates.IsNewestFirst(DateLines ?? _lines);
            return work(
                reversed ? _columns.Select(column => Enumerable.Reverse(column).ToArray()) : _columns,
                HasNames ? Names : null
            );
        }
        catch (ArgumentException error) when (error is not ArgumentOutOfRangeException)
        {
            throw Locate(error, reversed);
        }
    }

    internal static Table Load(string path, TableOptions? options, CancellationToken cancellationToken) =>
        InputFile.Read(path, stream => Read(stream, path, options, cancellationToken));

    internal static Table FromStream(
        Stream stream,
        string source,
        TableOptions? options,
        CancellationToken cancellationToken
    ) => InputFile.Read(stream, source, seekable => Read(seekable, source, options, cancellationToken));

    /// <summary>Traces a complaint about values that were taken from this table back to its file.</summary>
    /// <param name="error">What a call threw that was given the table's columns, or its copula data.</param>
    /// <returns>The same complaint, with the file in front and its line in place of a row number.</returns>
    public ArgumentException Locate(ArgumentException error) => Locate(Interop.NotNull(error), reversed: false);

    private ArgumentException Locate(ArgumentException error, bool reversed)
    {
        Core.VineError? known = Core.Refusal.tryFind(error)?.Value;
        Core.VineError complaint =
            known?.Message == error.Message ? known : new(known?.Kind ?? Core.ErrorKind.InvalidData, error.Message, null);
        Core.VineError located = Core.TableSourceModule.locate(Source, reversed, _columns, [.. Names], complaint);
        return (ArgumentException)Core.Refusal.attach(located, new ArgumentException(located.Message, error));
    }

    private static Table Read(Stream stream, string source, TableOptions? options, CancellationToken cancellationToken)
    {
        (TableBuilder? builder, Remarks remarks) = (null, new());
        options ??= new();
        try
        {
            TableFile.Feed(
                stream,
                options,
                () =>
                    options.Pieces is { HaveStarted: true }
                        ? throw new NeedsWholeTableException()
                        : new Layout(builder = new(source, options), options, remarks),
                remarks,
                cancellationToken
            );
            return builder!.Finish(remarks);
        }
        catch (FormatException error) when (remarks.Warnings.Contains(TextSource.ForeignCodePage))
        {
            throw new FormatException($"{error.Message}; {TextSource.ForeignCodePage}", error);
        }
    }

    private string Spelled(string name) => NameMatch.Find(name, Names) is { } place ? Names[place] : name;
}

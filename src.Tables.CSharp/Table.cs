namespace VineFunctional.Tables;

/// <summary>A column of a table.</summary>
/// <param name="Name">Its name in the file, or as it was asked for.</param>
/// <param name="Column">Its cells in the file.</param>
/// <param name="Values">Its numbers, or the codes of its levels if the table was read with categories.</param>
/// <param name="Text">Its levels, if it was read as text.</param>
/// <param name="IsCounter">Whether it only numbers or identifies the rows.</param>
internal sealed record Variable(string Name, Column Column, double[] Values, Category? Text, bool IsCounter);

/// <summary>The columns of a file as numbers, on their own scale. NaN marks a missing value.</summary>
public sealed partial class Table
{
    private readonly TableDraft _draft;
    private readonly TableOptions _options;
    private readonly Variable[] _variables;
    private readonly Timeline? _dates;

    // The draft's rows that are left once those with gaps are out.
    private readonly int[]? _kept;

    internal Table(
        TableDraft draft,
        TableOptions options,
        Variable[] variables,
        Timeline? dates,
        IEnumerable<string> notes,
        IEnumerable<string> warnings,
        int[]? kept = null
    )
    {
        (_draft, _options, _variables, _dates, _kept) = (draft, options, variables, dates, kept);
        (Names, Notes, Warnings) = (
            variables.Select(own => own.Name).ToReadOnly(),
            notes.ToReadOnly(),
            warnings.ToReadOnly()
        );
    }

    /// <summary>The number of rows.</summary>
    public int Rows => Lines.Length;

    /// <summary>The columns' names.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Whether the file had a header. Without one, columns meet a vine's variables by position.</summary>
    public bool HasNames => _draft.File.HasNames;

    /// <summary>What was set aside, in plain words.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Those of the notes that put the result in doubt.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The column or columns of the dates, in words; null if the table has none.</summary>
    public string? DateColumns => _dates?.ToString();

    private int[] Lines => field ??= Pick(_draft.Lines, _kept);

    private double[][] Values => Array.ConvertAll(_variables, own => own.Values);

    private Core.TableSource Source => new(_draft.File.Source, Lines);

    /// <summary>
    /// A copy of the values of the column with this name, in any letter case that tells it from the others.
    /// </summary>
    /// <returns>One value for each row in the file's order, with NaN for a gap.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/columnName/*"/>
    public double[] Column(string name) => [.. Named(name).Values];

    /// <summary>
    /// The cells of a column named in <see cref="TableOptions.TextColumns"/> or
    /// <see cref="TableOptions.LabelColumns"/>. A missing one is empty, and each level has one spelling.
    /// </summary>
    /// <param name="name">The column's name.</param>
    /// <returns>A copy of the cells, one for each row.</returns>
    /// <exception cref="ArgumentException">The column was not read as text.</exception>
    public string[] Labels(string name) =>
        (
            Named(name).Text
            ?? (Tables.Column.IsAmong(_options.TextColumns, name) ? Category.Of(Named(name).Column, [], false) : null)
        )
            is var (levels, codes, _)
            ? [.. Pick(codes, _kept).Select(code => double.IsNaN(code) ? "" : levels[(int)code])]
            : throw new ArgumentException($"column '{name}' was not read as text");

    /// <summary>Whether a column holds text, so that it has <see cref="Labels"/> but no numbers.</summary>
    /// <param name="name">The column's name.</param>
    /// <returns>False for a column of numbers, and for one that was not read as text or does not exist.</returns>
    public bool IsText(string name) => NameMatch.Find(name, Names) is { } place && _variables[place].Text is not null;

    /// <summary>
    /// Whether the newest row is first, so that prices and filters take the rows from the last. Null if no dates were
    /// found: they then take the rows as they stand.
    /// </summary>
    /// <returns>True if the dates fall, false if they rise, and null without dates.</returns>
    /// <exception cref="ArgumentException">The dates cannot be read, are not sorted, or repeat.</exception>
    public bool? RunsNewestFirst() => Use((_, _) => _dates?.IsNewestFirst(), inTimeOrder: false);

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
    public CopulaData ToCopulaData(Scale scale = Scale.Raw, string? weights = null)
    {
        int? place = weights is null ? null : NameMatch.PlaceOf(weights, Names);
        if (weights is not null && IsText(weights))
        {
            throw new ArgumentException($"{Source.Path}: column '{weights}' holds text, and cannot weigh the rows");
        }

        T[] Others<T>(IEnumerable<T> all) => [.. all.Where((_, own) => own != place)];
        CopulaData Convert(double[][] all, string[]? allNames)
        {
            (double[][] columns, string[]? names) = (Others(all), allNames is null ? null : Others(allNames));
            double[]? own = place is null
                ? null
                : Core.CopulaDataModule.weightsIn(place.Value, new(Names.ToArray().OrNone(), all)).OrThrow();
            return (scale, own) switch
            {
                (not (Scale.Raw or Scale.Copula or Scale.Prices), _) => throw Interop.Undefined(scale),
                (Scale.Copula, null) => CopulaData.FromUniform(columns, names),
                (Scale.Copula, _) => CopulaData.FromUniform(columns, names).WithWeights(own),
                (Scale.Prices, null) => CopulaData.FromPrices(columns, names),
                (_, null) => CopulaData.FromRanks(columns, names),
                _ => MarginFit.Fit(columns, names, new() { Weights = own, FromPrices = scale == Scale.Prices }).Data,
            };
        }

        return Use(Convert, inTimeOrder: scale == Scale.Prices);
    }

    /// <summary>The rows that have no gap, for the methods that take none.</summary>
    /// <returns>A new table of the same columns, with the rows in their order.</returns>
    /// <exception cref="ArgumentException">Every row has a gap.</exception>
    public Table CompleteRows()
    {
        int[] rows = [.. Enumerable.Range(0, Rows).Where(row => !_variables.Any(own => double.IsNaN(own.Values[row])))];
        return rows.Length == 0
            ? throw new ArgumentException($"{Source.Path}: every row has a gap; leave out the columns that have most")
            : new(
                _draft,
                _options,
                [.. _variables.Select(own => own with { Values = Pick(own.Values, rows) })],
                _dates,
                Notes,
                Warnings,
                _kept is null ? rows : Pick(_kept, rows)
            );
    }

    /// <summary>Traces a complaint about values that were taken from this table back to its file.</summary>
    /// <param name="error">What a call threw that was given the table's columns, or its copula data.</param>
    /// <returns>The same complaint, with the file in front and its line in place of a row number.</returns>
    public ArgumentException Locate(ArgumentException error) => Locate(Interop.NotNull(error), reversed: false);

    internal FilledTable With(Imputation filled, bool numbersDraws) =>
        _options.KeepCells && _kept is null && filled.Rows == Rows
            ? new(_draft, As(filled.Names.Select(name => (name, filled.Levels(name))))._variables, filled, numbersDraws)
            : throw new ArgumentException(
                "only a table that was read with KeepCells can be written back, with all of its rows"
            );

    private static T[] Pick<T>(T[] all, int[]? rows) => rows is null ? all : Array.ConvertAll(rows, row => all[row]);

    private Variable Named(string name) => _variables[NameMatch.PlaceOf(name, Names)];

    /// <summary>Runs work on the columns, oldest row first if asked, and traces any complaint to the file.</summary>
    private T Use<T>(Func<double[][], string[]?, T> work, bool inTimeOrder)
    {
        bool reversed = false;
        try
        {
            reversed = inTimeOrder && _dates?.IsNewestFirst() == true;
            return work(
                reversed ? [.. Values.Select(column => Enumerable.Reverse(column).ToArray())] : Values,
                HasNames ? [.. Names] : null
            );
        }
        catch (ArgumentException error) when (error is not ArgumentOutOfRangeException)
        {
            throw Locate(error, reversed);
        }
    }

    private ArgumentException Locate(ArgumentException error, bool reversed)
    {
        Core.VineError? known = Core.Refusal.tryFind(error)?.Value;
        Core.VineError complaint =
            known?.Message == error.Message
                ? known
                : new(known?.Kind ?? Core.ErrorKind.InvalidData, error.Message, null);
        Core.VineError located = Core.TableSourceModule.locate(Source, reversed, Values, [.. Names], complaint);
        return (ArgumentException)Core.Refusal.attach(located, new ArgumentException(located.Message, error));
    }
}

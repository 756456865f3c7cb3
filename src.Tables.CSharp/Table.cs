namespace VineFunctional.Tables;

/// <summary>A column under the name that was asked for, with its levels if it was read as text.</summary>
internal sealed record Variable(string Name, Column Column, Category? Text, bool IsCounter, bool IsSuspect);

/// <summary>What the options pick from a file.</summary>
internal sealed record Choice(
    TableDraft Draft,
    TableOptions Options,
    Variable[] Variables,
    Timeline? Dates,
    string[] Notes
);

/// <summary>The columns of a file as numbers, on their own scale. NaN marks a missing value.</summary>
public sealed partial class Table
{
    private readonly Choice _own;

    // The draft's rows that are left once those with gaps are out.
    private readonly int[]? _kept;

    internal Table(Choice own, int[]? kept = null) => (_own, _kept) = (own, kept);

    /// <summary>The number of rows.</summary>
    public int Rows => Lines.Length;

    /// <summary>The columns' names.</summary>
    public IReadOnlyList<string> Names => field ??= _own.Variables.Select(own => own.Name).ToReadOnly();

    /// <summary>Whether the file had a header. Without one, columns meet a vine's variables by position.</summary>
    public bool HasNames => _own.Draft.File.HasNames;

    /// <summary>What was set aside, in plain words.</summary>
    public IReadOnlyList<string> Notes => field ??= _own.Notes.Concat(Warnings).ToReadOnly();

    /// <summary>Those of the notes that put the result in doubt.</summary>
    public IReadOnlyList<string> Warnings =>
        field ??= _own.Variables.Where(own => own.IsSuspect).Select(CounterWarning).ToReadOnly();

    /// <summary>The column or columns of the dates, in words; null if the table has none.</summary>
    public string? DateColumns => _own.Dates?.ToString();

    private int[] Lines => field ??= Pick(_own.Draft.Lines);

    private double[][] Values =>
        field ??= [.. _own.Variables.Select(own => Pick(LevelsOf(own) is null ? own.Column.Numbers : own.Text!.Codes))];

    private Core.TableSource Source => new(_own.Draft.File.Source, Lines);

    /// <summary>A copy of a column's values.</summary>
    /// <returns>One value for each row in the file's order, with NaN for a gap.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/columnName/*"/>
    public double[] Column(string name)
    {
        CheckExact(Named(name));
        return [.. Values[NameMatch.PlaceOf(name, Names)]];
    }

    /// <summary>The cells of a column that was read as text. A missing one is empty.</summary>
    /// <param name="name">The column's name.</param>
    /// <returns>A copy of the cells, one for each row.</returns>
    /// <exception cref="ArgumentException">The column was not read as text.</exception>
    public string[] Labels(string name)
    {
        bool mayBeText = Cell.IsNamed(name, _own.Options.TextColumns);
        Category? text = mayBeText ? Category.Of(Named(name).Column, [], mends: false) : null;
        text = Named(name).Text ?? text ?? throw new ArgumentException($"column '{name}' was not read as text");
        return [.. Pick(text.Codes).Select(code => double.IsNaN(code) ? "" : text.Levels[(int)code])];
    }

    /// <summary>Whether a column holds text, so that it has <see cref="Labels"/> but no numbers.</summary>
    /// <param name="name">The column's name.</param>
    /// <returns>False for a column of numbers, and for one that was not read as text or does not exist.</returns>
    public bool IsText(string name) =>
        NameMatch.Find(name, Names) is { } place && _own.Variables[place].Text is not null;

    /// <summary>Whether the newest row is first, so that prices and filters take the rows from the last.</summary>
    /// <returns>True if the dates fall, false if they rise, and null without dates: the rows then stand.</returns>
    /// <exception cref="ArgumentException">The dates cannot be read, are not sorted, or repeat.</exception>
    public bool? RunsNewestFirst() => Use((_, _) => _own.Dates?.IsNewestFirst().OrThrow(), inTimeOrder: false);

    /// <summary>The table on the copula scale. Prices whose dates run newest first are turned round.</summary>
    /// <param name="scale">What the numbers are. By default they are raw, and refused if they look like prices.</param>
    /// <param name="weights">A column that weighs the rows. Whole numbers count as repeated rows.</param>
    /// <param name="discrete">The columns of raw values whose ties are real.</param>
    /// <returns>Ranks, or for <see cref="Scale.Copula"/> the values themselves. Prices give one row fewer.</returns>
    /// <exception cref="ArgumentException">The values do not suit the scale, or are no weights.</exception>
    public CopulaData ToCopulaData(Scale? scale = null, string? weights = null, IEnumerable<string>? discrete = null)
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
            Core.CopulaData whole = new(Names.ToArray().OrNone(), all);
            double[]? own = place is null ? null : Core.CopulaDataModule.weightsIn(place.Value, whole).OrThrow();
            int[] tied = [.. (discrete ?? []).Select(name => NameMatch.PlaceOf(name, Others(Names)))];
            MarginOptions ranks = new()
            {
                Kind = MarginKind.Empirical,
                FromPrices = scale == Scale.Prices,
                Discrete = tied,
            };
            _ = scale is null ? Core.Prices.checkNone(false, whole).OrThrow() : null;
            return (scale ?? Scale.Raw, own) switch
            {
                (Scale.Copula, _) when tied is not [] => throw new ArgumentException("only raw values can be discrete"),
                (Scale.Copula, null) => CopulaData.FromUniform(columns, names),
                (Scale.Copula, _) => CopulaData.FromUniform(columns, names).WithWeights(own),
                (Scale.Prices, null) when tied is [] => CopulaData.FromPrices(columns, names),
                (Scale.Raw, null) when tied is [] => CopulaData.FromRanks(columns, names),
                (Scale.Raw or Scale.Prices, _) => MarginFit.Fit(columns, names, ranks with { Weights = own }).Data,
                _ => throw Interop.Undefined(scale!.Value),
            };
        }

        return Use(Convert, inTimeOrder: scale == Scale.Prices);
    }

    /// <summary>The rows that have no gap, for the methods that take none.</summary>
    /// <returns>A new table of the same columns, with the rows in their order.</returns>
    /// <exception cref="ArgumentException">Every row has a gap.</exception>
    public Table CompleteRows()
    {
        bool IsWhole(int _, int row) => !Values.Any(column => double.IsNaN(column[row]));
        int[] rows = [.. (_kept ?? Enumerable.Range(0, Rows)).Where(IsWhole)];
        return rows.Length == 0
            ? throw new ArgumentException($"{Source.Path}: every row has a gap; leave out the columns that have most")
            : new(_own, rows);
    }

    /// <summary>Traces a complaint about values that were taken from this table back to its file.</summary>
    /// <param name="error">What a call threw that was given the table's columns, or its copula data.</param>
    /// <returns>The same complaint, with the file in front and its line in place of a row number.</returns>
    public ArgumentException Locate(ArgumentException error) => Locate(Interop.NotNull(error), reversed: false);

    internal FilledTable With(Imputation filled, bool numbersDraws)
    {
        if (!_own.Options.KeepCells || _kept is not null || filled.Rows != Rows)
        {
            throw new ArgumentException("only a whole table that was read with KeepCells can be written back");
        }

        (FilledTable table, int[] draws) = (new(_own.Draft, filled.Count), [.. Enumerable.Range(0, filled.Count)]);
        Variable[] variables = Including(filled.Names)
            .As(filled.Names, [.. filled.Names.Select(filled.Levels)])
            ._own.Variables;
        foreach (string name in filled.Names)
        {
            double[][] values = Array.ConvertAll(draws, draw => filled.Column(name, draw));
            table.Add(name, Array.Find(variables, own => own.Name == name), values, filled.Levels(name));
        }

        if (numbersDraws)
        {
            table.Add("draw", null, [.. draws.Select(draw => Enumerable.Repeat(draw + 1.0, Rows).ToArray())], null);
        }

        return table;
    }

    private T[] Pick<T>(T[] all) => _kept?.Select(row => all[row]).ToArray() ?? all;

    private Variable Named(string name) => _own.Variables[NameMatch.PlaceOf(name, Names)];

    /// <summary>Runs work on the columns, oldest row first if asked, and traces any complaint to the file.</summary>
    private T Use<T>(Func<double[][], string[]?, T> work, bool inTimeOrder)
    {
        bool reversed = false;
        Array.ForEach(_own.Variables, CheckExact);
        try
        {
            reversed = inTimeOrder && _own.Dates?.IsNewestFirst().OrThrow() == true;
            double[][] columns = reversed ? [.. Values.Select(own => Enumerable.Reverse(own).ToArray())] : Values;
            return work(columns, HasNames ? [.. Names] : null);
        }
        catch (ArgumentException error) when (error is not ArgumentOutOfRangeException)
        {
            throw Locate(error, reversed);
        }
    }

    private ArgumentException Locate(ArgumentException error, bool reversed)
    {
        Core.VineError? known = Core.Refusal.tryFind(error)?.Value;
        Core.VineError plain = new(known?.Kind ?? Core.ErrorKind.InvalidData, error.Message, null);
        Core.VineError complaint = known?.Message == error.Message ? known : plain;
        Core.VineError located = Core.TableSourceModule.locate(Source, reversed, Values, [.. Names], complaint);
        return (ArgumentException)Core.Refusal.attach(located, new ArgumentException(located.Message, error));
    }
}

namespace VineFunctional;

/// <summary>Joint levels that share one return period, on the extremes' own copula scale.</summary>
/// <param name="Points">One row for each point. With three variables they lie on a surface.</param>
/// <param name="Likeliest">The row at which the extremes' density on the data's scale is greatest.</param>
/// <param name="Error">The largest relative error of a point's return period.</param>
public sealed record ReturnCurve(CopulaData Points, int Likeliest, double Error)
{
    internal Core.ReturnCurve? Inner { get; init; }

    /// <summary>Each variable's 95% interval at a point.</summary>
    /// <param name="point">A row of <see cref="Points"/>. Of three variables only the likeliest has any.</param>
    /// <param name="inUnits">Whether they are in the data's units, or on the copula scale.</param>
    /// <returns>One for each variable, or none if the model has no resamples.</returns>
    public IReadOnlyList<(double Lower, double Upper)> Intervals(int point, bool inUnits = true) =>
        Inner?.Intervals(point, inUnits).ToIntervals() ?? [];

    /// <summary>The number of points, and the likeliest.</summary>
    public override string ToString() => new Core.ReturnCurve(Points.Inner, Likeliest, Error, null!).ToString();
}

// The extremes of a model with margins, in the data's own units.
public sealed partial class BlockExtremes
{
    /// <summary>The variables' names.</summary>
    public IReadOnlyList<string> Names => field ??= _inner.Names.ToReadOnly();

    /// <summary>Why the model may not suit block extremes, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>Whether it has grids: it is of three variables, and they form a vine of their own.</summary>
    public bool HasGrid => _inner.HasGrid;

    /// <summary>
    /// The extremes of one to six of a model's variables, or of all by default. A block counts rows of the table that
    /// the model was fitted to, also when that was declustered into events.
    /// </summary>
    /// <param name="model">A model of single rows, with its margins. Its copula may be a mixture.</param>
    /// <param name="variables">The names of one to six of its variables. Null takes all.</param>
    /// <returns>The extremes' distribution, which can also answer in the data's units.</returns>
    /// <exception cref="ArgumentException">
    /// A name is unknown, the block size or the number of variables is out of range, or the model does not suit block
    /// extremes.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/blockSize/*|*/extreme/*"/>
    public static BlockExtremes FromModel(
        JointModel model,
        double blockSize,
        IEnumerable<string>? variables = null,
        Extreme extreme = Extreme.Maxima
    ) =>
        new(
            Core.ModelExtremes.ofModel(
                    extreme.ToCase<Core.Extreme>(),
                    blockSize,
                    variables ?? [],
                    NotNull(model).ToCore()
                )
                .OrThrow()
        );

    /// <summary>The level of the extremes' own copula scale at each variable's value in the data's units.</summary>
    /// <param name="values">
    /// One value for each variable in the data's units, in the order of <see cref="Names"/>.
    /// </param>
    /// <returns>For each variable, the probability that a block's extreme is at most its value.</returns>
    /// <exception cref="ArgumentException">A value lies beyond the reach of its margin.</exception>
    public double[] LevelsOf(IEnumerable<double> values) =>
        Core.ModelExtremes.levelsOf(_inner, NotNull(values)).OrThrow();

    /// <summary>The probabilities and return periods of passing these values in the data's units.</summary>
    /// <param name="values">One value for each variable, in the order of <see cref="Names"/>.</param>
    /// <returns>The same as <see cref="Exceedance"/> of their levels; intervals allow for the margins too.</returns>
    /// <exception cref="ArgumentException">A value lies beyond the reach of its margin.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public Exceedance ExceedanceOf(ReadOnlySpan<double> values, RunOptions? options = null) =>
        At(Core.ModelExtremes.exceedance, inner => new Exceedance(inner), [.. values], options).Run();

    /// <inheritdoc cref="ExceedanceOf"/>
    public Task<Exceedance> ExceedanceOfAsync(
        ReadOnlySpan<double> values,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        At(Core.ModelExtremes.exceedance, inner => new Exceedance(inner), [.. values], options)
            .RunAsync(progress, cancellationToken);

    /// <summary>The values at levels of the extremes' own copula scale, as one array for each variable.</summary>
    /// <param name="levels">Rows without gaps on the extremes' copula scale, with a column for each variable.</param>
    /// <returns>The values in the data's units, indexed [variable][row].</returns>
    /// <exception cref="ArgumentException">
    /// The levels do not suit the variables, or a margin gives its extremes no units or does not reach that far.
    /// </exception>
    public double[][] ValuesOf(CopulaData levels) =>
        Core.ModelExtremes.valuesOf(_inner, NotNull(levels).Inner).OrThrow();

    /// <summary>
    /// The levels of two or three variables that all of them pass in one block once in <paramref name="period"/>
    /// blocks, or else that at least one passes so often. A single variable has one point, its return level.
    /// </summary>
    /// <param name="period">The return period in blocks, from 1.01 to 1e9.</param>
    /// <param name="all">True if every variable must pass its level, and false if one is enough.</param>
    /// <returns>
    /// The points on the extremes' copula scale, which <see cref="ValuesOf"/> turns into the data's units.
    /// </returns>
    /// <exception cref="ArgumentException">
    /// The period is out of range, or there are more than three variables.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public ReturnCurve ReturnCurve(double period, bool all = true, RunOptions? options = null) =>
        CurveJob(period, all, options).Run();

    /// <inheritdoc cref="ReturnCurve"/>
    public Task<ReturnCurve> ReturnCurveAsync(
        double period,
        bool all = true,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => CurveJob(period, all, options).RunAsync(progress, cancellationToken);

    private Job<ReturnCurve> CurveJob(double period, bool all, RunOptions? options) => new(options, execution =>
        {
            Core.ReturnCurve found = Core.ReturnCurveModule.ofPeriod(execution, all, period, _inner).OrThrow();
            return new(new(found.Points), found.Likeliest, found.Error) { Inner = found };
        });
}

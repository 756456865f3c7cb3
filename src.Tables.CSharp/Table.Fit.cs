using Order = Microsoft.FSharp.Core.FSharpResult<bool, VineFunctional.Core.VineError>;

namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>
    /// Fits a model to the table as <c>vine fit</c> does. Prices whose dates run newest first are turned round.
    /// </summary>
    /// <returns>The model, the data on the copula scale, and any warnings.</returns>
    /// <exception cref="ArgumentException">
    /// The options contradict each other, or the values do not suit them. The message names the file, the place and the
    /// cause.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/modelOptions/*"/>
    public ModelFit Fit(ModelOptions? options = null) => ModelFit.Job(For(options).ToCore(), options).Run();

    /// <inheritdoc cref="Fit"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public Task<ModelFit> FitAsync(
        ModelOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ModelFit.Job(For(options).ToCore(), options).RunAsync(progress, cancellationToken);

    /// <summary>Fits the columns' margins alone. Prices whose dates run newest first are turned round.</summary>
    /// <param name="options">The kind of margins, and whether the columns are prices.</param>
    /// <returns>The margins, and the data on the copula scale.</returns>
    /// <exception cref="ArgumentException">The values do not suit the options.</exception>
    public MarginFit FitMargins(MarginOptions? options = null) =>
        Use((columns, names) => MarginFit.Fit(columns, names, options), options?.FromPrices == true);

    /// <summary>The table for the F# core. Nothing is copied.</summary>
    /// <returns>The same columns, for the core's <c>ModelFit.ofTable</c> and its like.</returns>
    public Core.RawTable ToCore() =>
        new(
            (HasNames ? Names.ToArray() : null).OrNone(),
            Values,
            (_dates is null ? null : new Func<Order>(IsNewestFirst)).OrNone(),
            Source.OrNone(),
            [.. _variables.Select(own => LevelsOf(own).OrNone())],
            Microsoft.FSharp.Collections.ListModule.OfSeq(
                _variables.Where(own => own.IsCounter).Select(own => own.Name)
            ),
            new Func<Core.RawTable>(() => WithCategories().ToCore()).OrNone(),
            (_dates is null ? null : new Func<Core.TableDates>(DatesFromOldest)).OrNone()
        );

    private Core.TableDates DatesFromOldest() =>
        (_kept ?? Enumerable.Range(0, Rows)) is var rows && _dates!.IsNewestFirst()
            ? _dates.DatesOf([.. rows.Reverse()])
            : _dates!.DatesOf([.. rows]);

    private Order IsNewestFirst()
    {
        try
        {
            return Order.NewOk(_dates!.IsNewestFirst());
        }
        catch (ArgumentException error)
        {
            return Order.NewError(new(Core.ErrorKind.InvalidData, error.Message, null));
        }
    }
}

using Microsoft.FSharp.Collections;
using Order = Microsoft.FSharp.Core.FSharpResult<bool, VineFunctional.Core.VineError>;

namespace VineFunctional.Tables;

public sealed partial class Table
{
    /// <summary>
    /// Fits a model to the table as <c>vine fit</c> does. Prices that run newest first are turned round.
    /// </summary>
    /// <returns>The model, the data on the copula scale, and any warnings.</returns>
    /// <exception cref="ArgumentException">The options conflict, or the values do not suit them.</exception>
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

    /// <summary>The table for the F# core.</summary>
    /// <returns>The same columns, for the core's <c>ModelFit.ofTable</c> and its like.</returns>
    public Core.RawTable ToCore() =>
        new(
            (HasNames ? Names.ToArray() : null).OrNone(),
            [.. _own.Variables.Select(ExactValues)],
            (_own.Dates is null ? null : new Func<Order>(_own.Dates.IsNewestFirst)).OrNone(),
            Source.OrNone(),
            [.. _own.Variables.Select(own => LevelsOf(own).OrNone())],
            ListModule.OfSeq(_own.Variables.Where(own => own.IsCounter).Select(own => own.Name)),
            new Func<Core.RawTable>(() => WithCategories().ToCore()).OrNone(),
            (_own.Dates is null ? null : new Func<Core.TableDates>(() => _own.Dates.DatesOf(_kept))).OrNone(),
            new(_own.Variables.Where(HasLimits).Select(own => Tuple.Create(own.Name, IntervalsOf(own)))),
            new Func<string, Microsoft.FSharp.Core.FSharpOption<double[]>?>(name => TimesIn(name).OrNone()).OrNone(),
            new Func<Microsoft.FSharp.Core.FSharpOption<Tuple<string, int[]>>?>(() => Subjects().OrNone()).OrNone()
        );

    private Tuple<string, int[]>? Subjects() =>
        (_own.Options.SubjectColumn is { } name ? _own.Draft.Find([name]) : _own.Draft.Columns)
            .Select(own => (own.Name, Numbers: Suspects.Subjects(own, _own.Options.SubjectColumn is not null)))
            .Where(own => own.Numbers is not null)
            .Select(own => Tuple.Create(own.Name, Pick(own.Numbers!)))
            .MinBy(own => own.Item2.Distinct().Count());

    private double[]? TimesIn(string name) =>
        NameMatch.Find(name, [.. _own.Draft.Columns.Select(own => own.Name)]) is { } place
            ? Pick(Timeline.YearsOf(_own.Draft.Columns[place]))
            : null;
}

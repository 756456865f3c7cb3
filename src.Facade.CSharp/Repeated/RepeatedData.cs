using Microsoft.FSharp.Core;
using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>A column that explains the response of repeated measurements.</summary>
public sealed class Covariate
{
    private Covariate(Core.Covariate inner) => Inner = inner;

    internal Core.Covariate Inner { get; }

    /// <summary>Numbers. NaN marks a missing value.</summary>
    public static Covariate FromNumbers(string name, IEnumerable<double> values) =>
        new(Core.Covariate.NewNumeric(NotNull(name), [.. NotNull(values)]));

    /// <summary>Categories. Null or empty text marks a missing value.</summary>
    public static Covariate FromLevels(string name, IEnumerable<string?> levels) =>
        new(Core.Covariate.NewCategorical(NotNull(name), [.. NotNull(levels).Select(level => level ?? "")]));

    /// <summary>The product of two covariates, named "a:b". It does not bring in their own effects.</summary>
    public static Covariate FromInteraction(Covariate first, Covariate second) =>
        new(Core.Covariate.NewInteraction(NotNull(first).Inner, NotNull(second).Inner));
}

/// <summary>
/// Immutable measurements of subjects over time. A response of NaN is a visit that was missed or is to come.
/// </summary>
public sealed class RepeatedData
{
    private RepeatedData(Core.RepeatedData inner) => Inner = inner;

    /// <summary>The subjects, in a fixed order that does not depend on the rows'.</summary>
    public IReadOnlyList<string> Subjects => field ??= Inner.Subjects.ToReadOnly();

    /// <summary>The number of visits of all subjects.</summary>
    public int Rows => Inner.Rows;

    internal Core.RepeatedData Inner { get; }

    /// <summary>One row a visit, in any order.</summary>
    public static RepeatedData FromLong(
        IEnumerable<string> subjects,
        IEnumerable<double> times,
        IEnumerable<double> responses,
        params IEnumerable<Covariate> covariates
    ) =>
        new(
            Core.RepeatedDataModule.ofLong(NotNull(subjects), NotNull(times), NotNull(responses), Unwrap(covariates))
                .OrThrow()
        );

    /// <summary>
    /// One row a subject, with a column of responses for each visit. With a time name, the visit's number is a
    /// covariate too, and in an interaction a covariate of that name with no values stands for it.
    /// </summary>
    public static RepeatedData FromWide(
        IEnumerable<string> subjects,
        IEnumerable<double[]> visits,
        IEnumerable<Covariate>? covariates = null,
        string? timeName = null
    ) =>
        new(
            Core.RepeatedDataModule.ofWide(
                    NotNull(subjects),
                    timeName is null ? null : FSharpOption<string>.Some(timeName),
                    NotNull(visits).Select(visit => NotNull(visit)),
                    Unwrap(covariates ?? [])
                )
                .OrThrow()
        );

    /// <summary>A subject's times and responses, in the visits that have a response.</summary>
    internal (double Time, double Response)[] Trajectory(int subject) =>
        [
            .. Inner
                .RowsOf[subject]
                .Select(row => (Inner.Times[row], Inner.Responses[row]))
                .Where(visit => !double.IsNaN(visit.Item2)),
        ];

    /// <summary>The range of each numeric covariate that stays the same within every subject.</summary>
    internal IEnumerable<(string Name, double Low, double High)> SteadyCovariates() =>
        from column in Inner.Covariates
        where
            column.Levels is null
            && Inner.RowsOf.All(rows => Known(rows.Select(row => column.Values[row])).Distinct().Count() <= 1)
        select (column.Name, Known(column.Values).Min(), Known(column.Values).Max());

    internal RepeatedData Varied(int subject, string covariate, double[] values) =>
        new(Core.RepeatedDataModule.varied(subject, covariate, values, Inner));

    private static IEnumerable<double> Known(IEnumerable<double> values) => values.Where(double.IsFinite);

    private static IEnumerable<Core.Covariate> Unwrap(IEnumerable<Covariate> covariates) =>
        NotNull(covariates).Select(covariate => NotNull(covariate).Inner);

    /// <summary>The numbers of rows, subjects and covariates.</summary>
    public override string ToString() => Inner.ToString();
}

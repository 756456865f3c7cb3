namespace VineFunctional;

/// <summary>A column that explains the response of repeated measurements.</summary>
public sealed class Covariate
{
    private Covariate(Core.Covariate inner) => Inner = inner;

    internal Core.Covariate Inner { get; }

    /// <summary>Numbers. NaN marks a missing value.</summary>
    /// <param name="name">The name that its coefficient gets.</param>
    /// <param name="values">One for each row of the data: a visit in long form, or a subject in wide form.</param>
    /// <returns>A numeric covariate.</returns>
    public static Covariate FromNumbers(string name, IEnumerable<double> values) =>
        new(Core.Covariate.NewNumeric(NotNull(name), [.. NotNull(values)]));

    /// <summary>Categories. Null or empty text marks a missing value.</summary>
    /// <param name="name">The name that its coefficients start with.</param>
    /// <param name="levels">One for each row of the data: a visit in long form, or a subject in wide form.</param>
    /// <returns>A categorical covariate.</returns>
    public static Covariate FromLevels(string name, IEnumerable<string?> levels) =>
        new(Core.Covariate.NewCategorical(NotNull(name), [.. NotNull(levels).Select(level => level ?? "")]));

    /// <summary>The product of two covariates, named "a:b". It does not bring in their own effects.</summary>
    /// <param name="first">The covariate a.</param>
    /// <param name="second">The covariate b, with the same rows.</param>
    /// <returns>The interaction.</returns>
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

    internal Core.RepeatedData Inner { get; }

    /// <summary>One row a visit, in any order.</summary>
    /// <param name="subjects">Each row's subject.</param>
    /// <param name="times">Each row's time, in any one unit.</param>
    /// <param name="responses">Each row's response, or NaN for a visit that was missed or is to come.</param>
    /// <param name="covariates">Covariates with a value for each row.</param>
    /// <returns>A copy of the measurements.</returns>
    /// <exception cref="ArgumentException">
    /// The lengths differ, a row lacks its subject or time, a value is infinite, a covariate is given twice, or a
    /// subject has two visits at one time.
    /// </exception>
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
    /// <param name="subjects">Each row's subject.</param>
    /// <param name="visits">For each visit in order, every subject's response, or NaN if it was missed.</param>
    /// <param name="covariates">Covariates with a value for each subject. Null means none.</param>
    /// <param name="timeName">The name of a covariate that holds the visit's number. Null adds none.</param>
    /// <returns>A copy of the measurements, at the times 1, 2 and so on.</returns>
    /// <exception cref="ArgumentException">
    /// The lengths differ, a subject is empty or repeats, a value is infinite, or a covariate is given twice.
    /// </exception>
    public static RepeatedData FromWide(
        IEnumerable<string> subjects,
        IEnumerable<double[]> visits,
        IEnumerable<Covariate>? covariates = null,
        string? timeName = null
    ) =>
        new(
            Core.RepeatedDataModule.ofWide(
                    NotNull(subjects),
                    timeName.OrNone(),
                    NotNull(visits).Select(visit => NotNull(visit)),
                    Unwrap(covariates ?? [])
                )
                .OrThrow()
        );

    /// <summary>The same data with right-censored responses.</summary>
    /// <param name="marks">For each response, in the order given, whether the true one is above it.</param>
    /// <returns>The data with those marks.</returns>
    /// <exception cref="ArgumentException">There is not one mark for each response.</exception>
    public RepeatedData WithCensored(IEnumerable<bool> marks) =>
        new(Core.RepeatedDataModule.withCensored(NotNull(marks), Inner).OrThrow());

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

namespace VineFunctional.Reports;

public sealed partial class Report
{
    private const string HeldOutLabel = "Held-out score";

    /// <summary>
    /// The page of a fit by any method, with its warnings, and with checks of its margins, dependence and residuals.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <param name="checks">That fit's checks. With null they are made here, which takes up to a few seconds.</param>
    /// <param name="sectors">For a sparse vine, a label for each variable to colour the trees by.</param>
    /// <returns>The page.</returns>
    /// <exception cref="ArgumentNullException">The fit is null.</exception>
    /// <exception cref="ArgumentException">The checks or the sectors are not those of the fit's variables.</exception>
    public static Report ForFit(ModelFit fit, FitChecks? checks = null, IReadOnlyList<string>? sectors = null)
    {
        Mixture copula = NotNull(fit).Model.Copula;
        checks ??= FitChecks.FromFit(fit);
        if (
            !checks.Margins.Select(Check.NameOf).SequenceEqual(copula.Names)
            || (sectors?.Count ?? copula.Dimension) != copula.Dimension
        )
        {
            throw new ArgumentException("the checks and the sectors must be those of the fit's variables");
        }

        Report page =
            fit.IsRegression ? ForRegression(fit.Vine, fit.Data)
            : fit.Sparse is { } sparse
                ? OfVine(
                    fit.Model,
                    fit.Vine,
                    fit.Data,
                    sectors?.ToArray() ?? TreeGroups.OfClusters(sparse),
                    [Plots.Clusters(sparse)]
                )
            : OfModel(fit.Model, fit.Data);
        string finding = fit.Validation is null ? page.Finding : $"{page.Finding} {fit.Validation.Finding}";
        return new Report(page.Title, finding, page.Figures)
        {
            Details = new()
            {
                Source = [("Fitted to", $"{Count(fit.Data.Rows, "row")} of {Count(fit.Data.Dimension, "variable")}")],
                Warnings = [.. fit.Warnings, .. checks.Warnings.Select(own => $"for the held-out score: {own}")],
                Notes = fit.Notes,
            },
        }.WithChecks([
            HeldOut(fit, checks.HeldOut),
            MarginCheck.Of(fit, checks, RowsRemark(checks, fit.Data)),
            .. MarginCheck.OfCensored(checks),
            .. Checks(copula, fit.Data, checks),
        ]);
    }

    /// <summary>The page of any copula, checked against rows that it may or may not have been fitted to.</summary>
    /// <param name="copula">A vine or a mixture of vines.</param>
    /// <param name="data">Rows on the copula scale.</param>
    /// <param name="checks">The checks of that copula against those rows. With null they are made here.</param>
    /// <returns>The page.</returns>
    /// <exception cref="ArgumentException">The data lacks one of the copula's variables.</exception>
    public static Report ForModel(Mixture copula, CopulaData data, FitChecks? checks = null) =>
        ForModel(JointModel.FromMixture(copula), NotNull(data), checks);

    /// <summary>The same for a model, with its groups and the names of its levels.</summary>
    /// <param name="model">The model.</param>
    /// <param name="data">Rows on its copula scale, or null for a page without checks.</param>
    /// <param name="checks">The checks of that model against those rows. With null they are made here.</param>
    /// <returns>The page.</returns>
    /// <exception cref="ArgumentException">The data lacks one of the model's variables.</exception>
    public static Report ForModel(JointModel model, CopulaData? data = null, FitChecks? checks = null) =>
        OfModel(NotNull(model), data)
            .WithChecks(data is null ? [] : Checks(model.Copula, data, checks ?? FitChecks.FromModel(model, data)));

    private static Check[] Checks(Mixture copula, CopulaData data, FitChecks checks) =>
        copula.Dimension < 2
            ? []
            :
            [
                .. DependenceCheck.Of(checks, copula.Dimension, RowsRemark(checks, data)),
                ResidualCheck.Of(checks, copula.Members.Count > 1, RowsRemark(checks, data)),
            ];

    /// <summary>A sentence for a caption, if the checks did not simply take the table's rows.</summary>
    private static string RowsRemark(FitChecks checks, CopulaData data) =>
        data.Weights is not null ? " Rows count by their weights."
        : checks.Counts.Rows < data.Rows ? $" It uses {checks.Counts.Rows} evenly spaced rows of the {data.Rows}."
        : "";

    private static Check HeldOut(ModelFit fit, Validation? found)
    {
        const string InSample = "The checks below use the rows that the model was fitted to, and so flatter it.";
        if (found is null)
        {
            string advice = fit.IsRegression
                ? "To get one for a regression, keep some rows out of the fit, and compare them with what "
                    + "'vine predict' or JointModel.Predict gives for them."
                : "To get one, fit with --validate 5, or set Validation in the ModelOptions.";
            string known = fit.Sparse is { HeldOutRows: > 0 } sparse
                ? $"The {sparse.HeldOutRows} held-out rows that chose the depth have a mean log density of "
                    + $"{Fixed(sparse.HeldOutByDepth[sparse.Depth], 3)} at that depth. Having made the choice, they "
                    + "give no independent score."
                : "None was computed.";
            return new(HeldOutLabel, $"{known} {advice} {InSample}");
        }

        static string Show(Approximation score) => $"{Fixed(score.Value, 3)} ± {Fixed(score.Error, 3)}";
        static string Beside(string name, Baseline? other, string after) =>
            other is null ? "" : $"{Fixed(other.LogLikelihood.Value, 3)} for {name}{after}";
        return new(
            HeldOutLabel,
            $"In {found.Folds}-fold cross-validation the copula's log-likelihood is {Show(found.LogLikelihood)} a row, "
                + $"against {Beside("a t copula", found.Student, ", ")}"
                + Beside("a Gaussian copula", found.Gaussian, " and ")
                + $"0 for independence.{(fit.Validation is null ? $" {found.Finding}" : "")} {InSample}"
        );
    }

    private static string Failures(Check[] checks) =>
        checks.Select(check => check.Failure).OfType<string>().ToArray() is [_, ..] failed
            ? $"The model misses {string.Join("; ", failed)}. "
            : "";

    // A failed check leads the page. The model's own plots come first, and the checks' follow.
    private Report WithChecks(Check[] checks) =>
        new(Title, Failures(checks) + Finding, [.. Figures, .. checks.SelectMany(check => check.Plots)])
        {
            Details = Details with
            {
                Checks = [.. checks.Select(check => (check.Label, check.Finding))],
                Numbers = [.. checks.SelectMany(check => check.Numbers)],
            },
        };
}

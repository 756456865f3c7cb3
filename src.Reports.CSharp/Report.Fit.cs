using static VineFunctional.Interop;
using static VineFunctional.Reports.Drawing;

namespace VineFunctional.Reports;

public sealed partial class Report
{
    private const string HeldOutLabel = "Held-out score";

    /// <summary>
    /// The page of a fit by any method, with its warnings, and with checks of its margins, dependence and residuals.
    /// A small fit that was not cross-validated is cross-validated here, which takes up to a few seconds.
    /// </summary>
    /// <param name="fit">The fit.</param>
    /// <returns>The page.</returns>
    /// <exception cref="ArgumentNullException">The fit is null.</exception>
    public static Report ForFit(ModelFit fit) => ForFit(NotNull(fit), null, 0, CancellationToken.None);

    /// <summary>The same, with a sector for each variable to colour the trees by.</summary>
    internal static Report ForFit(ModelFit fit, string[]? sectors, int threads, CancellationToken token)
    {
        Report page =
            fit.IsRegression ? ForRegression(fit.Vine, fit.Data)
            : fit.Sparse is { } sparse
                ? OfVine(fit.Vine, fit.Data, sectors ?? TreeGroups.OfClusters(sparse), [Plots.Clusters(sparse)])
            : ForMixture(fit.Model.Copula, fit.Data);
        (Validation? validation, IEnumerable<string> warnings) = Validate(fit, token);
        var rows = new CheckedRows(fit.Model.Copula, fit.Data);
        string finding = fit.Validation is null ? page.Finding : $"{page.Finding} {fit.Validation.Finding}";
        return new Report(page.Title, finding, page.Figures)
        {
            Details = new()
            {
                Source = [("Fitted to", $"{Count(fit.Data.Rows, "row")} of {Count(fit.Data.Dimension, "variable")}")],
                Warnings = [.. fit.Warnings, .. warnings],
                Notes = fit.Notes,
            },
        }.WithChecks([
            HeldOut(fit, validation),
            .. Attempt("Margins", () => [MarginCheck.Of(fit, rows)]),
            .. Checks(fit.Model.Copula, rows, threads),
        ]);
    }

    /// <summary>The page of a saved model, checked against rows that it may or may not have been fitted to.</summary>
    internal static Report ForModel(Mixture copula, CopulaData? data, int threads) =>
        data is null
            ? ForMixture(copula)
            : ForMixture(copula, data).WithChecks(Checks(copula, new(copula, data), threads));

    private static Check[] Checks(Mixture copula, CheckedRows rows, int threads)
    {
        Vine heaviest = copula.Members.MaxBy(member => member.Weight)!.Vine;
        (int, int)[] pairs = DependenceCheck.Pairs(heaviest);
        return pairs.Length == 0
            ? []
            :
            [
                .. Attempt("Dependence", () => DependenceCheck.Of(copula, rows, pairs, threads)),
                .. Attempt("Residuals", () =>
                    [ResidualCheck.Of(heaviest, copula.Members.Count > 1, rows, pairs, threads)]
                ),
            ];
    }

    // A check that the data does not allow says why, and does not cost the page.
    private static Check[] Attempt(string label, Func<Check[]> check)
    {
        try
        {
            return check();
        }
        catch (ArgumentException error) when (error.GetType() == typeof(ArgumentException))
        {
            return [new(label, $"Not checked: {error.Message}.")];
        }
    }

    /// <summary>The fit's cross-validation, or else a new one if that is quick, with any new warnings.</summary>
    private static (Validation?, IEnumerable<string>) Validate(ModelFit fit, CancellationToken token)
    {
        if (fit.SmallValidation?.RunAsync(null, token).GetAwaiter().GetResult() is not { } again)
        {
            return (fit.Validation, []);
        }

        return (again.Validation, again.Warnings.Except(fit.Warnings).Select(own => $"for the held-out score: {own}"));
    }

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

    // The model's own plots come first, and the checks' follow.
    private Report WithChecks(Check[] checks) =>
        new(Title, Finding, [.. Figures, .. checks.SelectMany(check => check.Plots)])
        {
            Details = Details with
            {
                Checks = [.. checks.Select(check => (check.Label, check.Finding))],
                Numbers = [.. checks.SelectMany(check => check.Numbers)],
            },
        };
}

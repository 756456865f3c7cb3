using static VineFunctional.Reports.Check;

namespace VineFunctional.Reports;

/// <summary>Kendall's tau and the frequencies of joint extremes, in the data and in draws from the model.</summary>
internal static class DependenceCheck
{
    public static Check[] Of(FitChecks checks, int dimension, string rows)
    {
        (int found, int tried) = (checks.Taus.Count, checks.Counts.Pairs);
        long all = (long)dimension * (dimension - 1) / 2;
        string method =
            $"The fitted values come from {checks.Counts.Draws} draws of the model, with seed 0.{rows}"
            + (tried < all ? " The pairs are the first tree's strongest and a random choice of others." : "")
            + (found < tried ? " Pairs with too few rows or no variation are left out." : "");
        string which = found < all ? $"{Count(found, "pair")} checked, of {all}" : Count(found, "pair");
        return found == 0
            ? [new("Dependence", "Not checked: no pair varies in 10 or more rows.")]
            : [Taus(checks.Taus, which, method), Tails(checks, which, method)];
    }

    private static Check Taus(IReadOnlyList<FitCheck> taus, string which, string method)
    {
        FitCheck worst = taus.MaxBy(GapOf)!;
        return new(
            "Kendall's tau",
            $"{Verdict(taus.Count(tau => tau.IsFar), which)} The largest gap is at {NameOf(worst)}: "
                + $"{Fixed(worst.Observed, 2)} observed and {Fixed(worst.Expected, 2)} fitted."
        )
        {
            Failure = Failure("Kendall's tau", taus.Count(tau => tau.IsFar), taus.Count, 1),
            Plots =
            [
                new(
                    "Observed against fitted tau",
                    $"Each point is a pair, and is red if it lies over 3 standard errors from the line. {method}",
                    Scatter("", "tau", taus)
                ),
            ],
        };
    }

    private static Check Tails(FitChecks checks, string which, string method)
    {
        static string Means(IReadOnlyList<FitCheck> shares) =>
            $"{Short(100 * shares.Average(share => share.Observed), 2)}% of rows (fitted "
            + $"{Short(100 * shares.Average(share => share.Expected), 2)}%)";
        static string[] Cells(FitCheck own) =>
            [Fixed(own.Observed, 3), Fixed(own.Expected, 3) + (own.IsFar ? " *" : "")];
        IEnumerable<(FitCheck Tau, FitCheck Low, FitCheck High)> pairs = checks.Taus.Zip(
            checks.LowerTails,
            checks.UpperTails
        );
        return new(
            "Joint tails",
            $"{Verdict(pairs.Count(pair => pair.Low.IsFar || pair.High.IsFar), which)} On average both variables are "
                + $"in their lowest tenth in {Means(checks.LowerTails)}, and in their highest in "
                + $"{Means(checks.UpperTails)}."
        )
        {
            Failure = Failure(
                "the joint tails",
                pairs.Count(pair => pair.Low.IsFar || pair.High.IsFar),
                checks.Taus.Count,
                2
            ),
            Plots =
            [
                new(
                    "Observed against fitted joint tails",
                    "The share of rows in which both variables of a pair are in their lowest or highest tenth. Above "
                        + "the line, the model makes joint extremes too rare. A discrete value counts by its middle "
                        + "rank.",
                    Scatter("Both low", "share", checks.LowerTails),
                    Scatter("Both high", "share", checks.UpperTails)
                ),
            ],
            Numbers =
            [
                new Heading("Observed and fitted dependence"),
                new Paragraph($"A star marks a gap of over 3 standard errors. {method}"),
                new Grid(
                    "<>>>>>>",
                    [
                        ["pair", "tau", "fitted", "both low", "fitted", "both high", "fitted"],
                        .. pairs
                            .OrderByDescending(pair => GapOf(pair.Tau))
                            .Select(
                                string[] (pair) =>
                                    [NameOf(pair.Tau), .. Cells(pair.Tau), .. Cells(pair.Low), .. Cells(pair.High)]
                            ),
                    ]
                ),
            ],
        };
    }

    // Three standard errors are passed by chance in 0.27% of the comparisons.
    private static string? Failure(string what, int far, int pairs, int each) =>
        far > 0 && MathNet.Numerics.Distributions.Poisson.CDF(0.0027 * pairs * each, far - 1) > 0.95
            ? $"{what} in {far} of {Count(pairs, "pair")}"
            : null;

    private static string Verdict(int far, string which) =>
        far == 0
            ? $"Model and data agree within 3 standard errors in the {which}."
            : $"Model and data differ by over 3 standard errors in {far} of the {which}.";

    private static View Scatter(string label, string measure, IReadOnlyList<FitCheck> checks) =>
        Agreement.Of(
            label,
            ($"fitted {measure}", $"observed {measure}"),
            [.. checks.Select(check => (check.Expected, check.Observed))],
            checks.Select(check => NameOf(check)),
            checks.Select(check => check.IsFar ? Red : Blue)
        );
}

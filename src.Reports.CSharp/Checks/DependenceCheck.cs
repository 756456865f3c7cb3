using static VineFunctional.Reports.Drawing;

namespace VineFunctional.Reports;

/// <summary>Kendall's tau and the frequencies of joint extremes, in the data and in draws from the model.</summary>
internal static class DependenceCheck
{
    private const int MostPairs = 300;
    private const int LeastRows = 10;
    private const double Tail = 0.1;

    /// <summary>A gap counts from this many standard errors on.</summary>
    private const double Far = 3;

    /// <summary>Every pair, or else the first tree's strongest and a fixed random choice of others.</summary>
    public static (int First, int Second)[] Pairs(Vine vine)
    {
        int count = vine.Dimension;
        var random = new Random(0);
        IEnumerable<(int First, int Second)> candidates =
            (long)count * (count - 1) / 2 <= MostPairs
                ? Enumerable.Range(0, count).SelectMany(_ => Enumerable.Range(0, count), (a, b) => (a, b))
                : Strongest(vine.Truncate(1))
                    .Take(MostPairs / 3)
                    .Select(own => (own.Edge.First, own.Edge.Second))
                    .Concat(Enumerable.Range(0, 100 * MostPairs).Select(_ => (random.Next(count), random.Next(count))));
        return
        [
            .. candidates
                .Where(pair => pair.First != pair.Second)
                .Select(pair => (Math.Min(pair.First, pair.Second), Math.Max(pair.First, pair.Second)))
                .Distinct()
                .Take(MostPairs),
        ];
    }

    public static Check[] Of(Mixture copula, CheckedRows rows, (int First, int Second)[] pairs, int threads)
    {
        int draws = (int)
            Math.Clamp(2e7 / (copula.ParameterCount + copula.Dimension + (3 * pairs.Length)), 2000, 20_000);
        CopulaData sample = copula.Simulate(draws, new() { Threads = threads });
        Dictionary<int, (double[] Seen, double[] Drawn)> columns = pairs
            .SelectMany(pair => new[] { pair.First, pair.Second })
            .Distinct()
            .ToDictionary(own => own, own => (rows.Middles(own), rows.WithTies(own, sample.Column(own))));
        Pair? Compare((int First, int Second) pair)
        {
            ((double[] x, double[] drawnX), (double[] y, double[] drawnY)) = (
                columns[pair.First],
                columns[pair.Second]
            );
            int[] both = [.. Enumerable.Range(0, rows.Count).Where(row => !double.IsNaN(x[row] + y[row]))];
            double size = both.Length * rows.RowWorth;
            if (
                size < LeastRows
                || Measure([.. both.Select(row => x[row])], [.. both.Select(row => y[row])]) is not { } seen
                || Measure(drawnX, drawnY) is not { } fitted
            )
            {
                return null;
            }

            // Tau's variance is about 4 (1 − τ²)² / 9n, and up to 1 / n with heavy ties. A share's is binomial, which
            // the arcsine of its root makes 1 / 4n whatever the share.
            double noise = Math.Sqrt((1 / size) + (1.0 / draws));
            bool isTied = (rows.Bottoms[pair.First] ?? rows.Bottoms[pair.Second]) is not null;
            double tauError = noise * (isTied ? 1 : 2 * (1 - (fitted.Tau * fitted.Tau)) / 3);
            Gap Shares(double a, double b) =>
                new(a, b, Math.Abs(Math.Asin(Math.Sqrt(a)) - Math.Asin(Math.Sqrt(b))) > Far * noise / 2);
            return new(
                $"{rows.Names[pair.First]}, {rows.Names[pair.Second]}",
                new(seen.Tau, fitted.Tau, Math.Abs(seen.Tau - fitted.Tau) > Far * tauError),
                Shares(seen.Low, fitted.Low),
                Shares(seen.High, fitted.High)
            );
        }

        Pair[] found = [.. pairs.Select(Compare).OfType<Pair>()];
        long all = (long)copula.Dimension * (copula.Dimension - 1) / 2;
        string method =
            $"The fitted values come from {draws} draws of the model, with seed 0.{rows.Remark}"
            + (pairs.Length < all ? " The pairs are the first tree's strongest and a random choice of others." : "")
            + (found.Length < pairs.Length ? " Pairs with too few rows or no variation are left out." : "");
        string which =
            found.Length < all ? $"{Count(found.Length, "pair")} checked, of {all}" : Count(found.Length, "pair");
        return found.Length == 0
            ? [new("Dependence", $"Not checked: no pair varies in {LeastRows} or more rows.")]
            : [Taus(found, which, method), Tails(found, which, method)];
    }

    private static (double Tau, double Low, double High)? Measure(double[] x, double[] y)
    {
        double Share(Func<double, bool> holds) =>
            (double)Enumerable.Range(0, x.Length).Count(row => holds(x[row]) && holds(y[row])) / x.Length;
        return x.AsSpan().ContainsAnyExcept(x[0]) && y.AsSpan().ContainsAnyExcept(y[0])
            ? (Concordance.KendallTau(x, y), Share(u => u <= Tail), Share(u => u >= 1 - Tail))
            : null;
    }

    private static Check Taus(Pair[] pairs, string which, string method)
    {
        Pair worst = pairs.MaxBy(pair => pair.Tau.Size)!;
        return new(
            "Kendall's tau",
            $"{Verdict(pairs.Count(pair => pair.Tau.IsFar), which)} The largest gap is at {worst.Name}: "
                + $"{Fixed(worst.Tau.Seen, 2)} observed and {Fixed(worst.Tau.Fitted, 2)} fitted."
        )
        {
            Plots =
            [
                new(
                    "Observed against fitted tau",
                    $"Each point is a pair, and is red if it lies over {Far} standard errors from the line. {method}",
                    Scatter("", "tau", pairs, pair => pair.Tau)
                ),
            ],
        };
    }

    private static Check Tails(Pair[] pairs, string which, string method)
    {
        string Means(Func<Pair, Gap> gap) =>
            $"{Short(100 * pairs.Average(pair => gap(pair).Seen), 2)}% of rows (fitted "
            + $"{Short(100 * pairs.Average(pair => gap(pair).Fitted), 2)}%)";
        string[] Row(Pair pair) =>
            [
                pair.Name,
                .. new[] { pair.Tau, pair.Low, pair.High }.SelectMany(gap =>
                    new[] { Fixed(gap.Seen, 3), Fixed(gap.Fitted, 3) + (gap.IsFar ? " *" : "") }
                ),
            ];
        return new(
            "Joint tails",
            $"{Verdict(pairs.Count(pair => pair.Low.IsFar || pair.High.IsFar), which)} On average both variables are "
                + $"in their lowest tenth in {Means(pair => pair.Low)}, and in their highest in "
                + $"{Means(pair => pair.High)}."
        )
        {
            Plots =
            [
                new(
                    "Observed against fitted joint tails",
                    "The share of rows in which both variables of a pair are in their lowest or highest tenth. Above "
                        + "the line, the model makes joint extremes too rare. A discrete value counts by its middle "
                        + "rank.",
                    Scatter("Both low", "share", pairs, pair => pair.Low),
                    Scatter("Both high", "share", pairs, pair => pair.High)
                ),
            ],
            Numbers =
            [
                new Heading("Observed and fitted dependence"),
                new Paragraph($"A star marks a gap of over {Far} standard errors. {method}"),
                new Grid(
                    "<>>>>>>",
                    [
                        ["pair", "tau", "fitted", "both low", "fitted", "both high", "fitted"],
                        .. pairs.OrderByDescending(pair => pair.Tau.Size).Select(Row),
                    ]
                ),
            ],
        };
    }

    private static string Verdict(int far, string which) =>
        far == 0
            ? $"Model and data agree within {Far} standard errors in the {which}."
            : $"Model and data differ by over {Far} standard errors in {far} of the {which}.";

    private static View Scatter(string label, string measure, Pair[] pairs, Func<Pair, Gap> gap) =>
        Agreement.Of(
            label,
            ($"fitted {measure}", $"observed {measure}"),
            [.. pairs.Select(pair => (gap(pair).Fitted, gap(pair).Seen))],
            pairs.Select(pair => pair.Name),
            pairs.Select(pair => gap(pair).IsFar ? Red : Blue)
        );

    private sealed record Gap(double Seen, double Fitted, bool IsFar)
    {
        public double Size => Math.Abs(Seen - Fitted);
    }

    private sealed record Pair(string Name, Gap Tau, Gap Low, Gap High);
}

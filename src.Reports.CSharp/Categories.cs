namespace VineFunctional.Reports;

/// <summary>Plots and words for the variables that have a few values, whose pairs have no density to draw.</summary>
internal sealed class Categories(JointModel model, CopulaData? data)
{
    private const int MostValues = 12;

    private static readonly (string Label, double Top)[] s_quarters =
    [
        ("lowest quarter", 0.25),
        ("second", 0.5),
        ("third", 0.75),
        ("highest quarter", 1),
    ];

    private static readonly string[] s_colors =
    [
        "#2166ac",
        "#92c5de",
        "#f4a582",
        "#c0392b",
        "#66768a",
        "#7fbc41",
        "#dfc27d",
        "#9970ab",
    ];

    public bool Has(int variable) => model.StepsOf(variable).Length > 0;

    public bool Has(Edge edge) => Has(edge.First) || Has(edge.Second);

    /// <summary>A clause on a pair of tree 1 that has such a variable.</summary>
    public string Describe(Vine vine, VineEdge pair)
    {
        (int by, int other) = Roles(pair.Edge);
        (string Label, double Top)[] steps = StepsOf(by);
        string OtherIs(bool high) =>
            model.Levels[other] is null
                ? $"{(high ? "highest" : "lowest")}"
                : $"most often {StepsOf(other)[high ? ^1 : 0].Label}";
        bool rises = pair.Copula.Tau > 0;
        return model.Levels[by] is null
            ? $"which move {(rises ? "together" : "against each other")}"
            : $"where {vine.Names[other]} is {OtherIs(rises)} if {vine.Names[by]} is {steps[^1].Label}, and "
                + $"{OtherIs(!rises)} if it is {steps[0].Label}";
    }

    public Plot PlotOf(Vine vine) =>
        new(
            "Pairs with a category or a count",
            "For each value of one variable, how the other is divided in the pairs of tree 1"
                + (data is null ? "." : ": in the data, and under the pair's copula.")
                + (model.Groups.Count > 0 ? " That copula is of all rows together, which the groups refine." : ""),
            Strongest(vine).Where(own => own.Edge.Tree == 1 && Has(own.Edge)).Take(24).Select(own => ViewOf(vine, own))
        );

    /// <summary>The variable along the axis, which is the one with text if there is one, and then the other.</summary>
    private (int By, int Other) Roles(Edge edge) =>
        Has(edge.First) && (model.Levels[edge.First] is not null || model.Levels[edge.Second] is null)
            ? (edge.First, edge.Second)
            : (edge.Second, edge.First);

    // Neighbours go together where there are many values, so that no rare one shows.
    private (string Label, double Top)[] StepsOf(int variable)
    {
        (double Value, double Top)[] steps = model.StepsOf(variable);
        string LabelOf(double value) => model.Levels[variable]?[(int)value] ?? Short(value, 6);
        IEnumerable<(double Value, double Top)[]> runs =
            steps.Length <= MostValues
                ? steps.Chunk(1)
                : steps.GroupBy(own => Math.Ceiling(6 * own.Top)).Select(run => run.ToArray());
        string RunOf((double Value, double Top)[] run, int place) =>
            run.Length == 1 && (steps.Length <= MostValues || model.Levels[variable] is not null)
                ? LabelOf(run[0].Value)
            : model.Levels[variable] is null ? $"part {place + 1}"
            : $"one of {run.Length} levels (part {place + 1})";
        return steps is [] ? s_quarters : [.. runs.Select((run, place) => (RunOf(run, place), run[^1].Top))];
    }

    private View ViewOf(Vine vine, VineEdge pair)
    {
        (int by, int other) = Roles(pair.Edge);
        ((string Label, double Top)[] across, (string Label, double Top)[] up) = (StepsOf(by), StepsOf(other));
        double Cdf(int a, int b) =>
            a < 0 || b < 0 ? 0
            : by == pair.Edge.First ? pair.Copula.Cdf(across[a].Top, up[b].Top)
            : pair.Copula.Cdf(up[b].Top, across[a].Top);
        double Fitted(int a, int b) => Cdf(a, b) - Cdf(a - 1, b) - Cdf(a, b - 1) + Cdf(a - 1, b - 1);
        double[,] counts = new double[across.Length, up.Length];
        if (data is not null)
        {
            (double[] x, double[] y) = (Middles(vine, data, by), Middles(vine, data, other));
            double[]? weights = data.Weights?.ToArray();
            foreach (int row in Enumerable.Range(0, data.Rows).Where(row => double.IsFinite(x[row] + y[row])))
            {
                counts[
                    Array.FindIndex(across, own => x[row] <= own.Top),
                    Array.FindIndex(up, own => y[row] <= own.Top)
                ] += weights?[row] ?? 1;
            }
        }

        (string Name, Func<int, int, double> Mass)[] kinds = data is null
            ? [("model", Fitted)]
            : [("data", (a, b) => counts[a, b]), ("model", Fitted)];
        var bars = across
            .Index()
            .SelectMany(step => kinds.Select(kind => (step.Index, step.Item.Label, kind.Name, kind.Mass)))
            .ToArray();
        string[][] labels =
        [
            [.. bars.Select(bar => Plain(bar.Label))],
            [.. bars.Select(bar => bar.Name)],
        ];
        Trace Layer((string Label, double Top) step, int b) =>
            Trace.Bars(
                labels,
                bars.Select(bar =>
                    Math.Round(
                        bar.Mass(bar.Index, b)
                            / Math.Max(1e-300, up.Select((_, own) => bar.Mass(bar.Index, own)).Sum()),
                        3
                    )
                ),
                s_colors[b % s_colors.Length],
                Plain(step.Label)
            );
        object layout = new
        {
            barmode = "stack",
            showlegend = true,
            xaxis = new { title = Titled(vine.Names[by]), type = "multicategory" },
            yaxis = new { title = Titled($"share of rows, by {vine.Names[other]}") },
        };
        return new($"{vine.Names[other]} by {vine.Names[by]}", up.Select(Layer), layout);
    }
}

using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class PredictCommand : VineCommand
{
    private const int MostShown = 20;

    private readonly ModelArguments _model;
    private readonly TableArguments _table;
    private readonly Option<string?> _response;
    private readonly Option<double[]?> _quantiles;
    private readonly Option<string?> _out;

    public PredictCommand()
        : base(
            "predict",
            "Give quantiles of one variable in each row, given the other variables that the row has.",
            isAnalysis: true
        )
    {
        _model = new(this);
        _table = new(this);
        _response = this.Text("--response", "NAME", "The variable to predict. Required. DATA need not have it.");
        _quantiles = this.Numbers("--quantiles", "P1,P2,...", "The quantiles' levels. Default: 0.05,0.5,0.95.");
        _out = this.Text("--out", "FILE", "Write the quantiles to this file.");
    }

    public override void Run(Session session)
    {
        string asked = session.Get(_response)
            ?? throw new UsageException("--response is missing: name the variable to predict");
        double[] levels = session.Get(_quantiles) ?? [0.05, 0.5, 0.95];
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = _model.Load(session);
        int response = Declare.PlaceOf("--response", asked, model.Copula.Names);
        string name = model.Copula.Names[response];
        bool byName = model.Copula.Dimension > 1;
        Table table = _table.Load(
            session,
            new()
            {
                Columns = byName ? [.. model.Copula.Names.Where(other => other != name)] : null,
                Model = model.Copula,
                Categories = byName && ModelArguments.HasText(model),
            }
        );
        TableArguments.TellPositions(session, _table.Path(session), table, model.Copula);
        if (model.FromPrices)
        {
            session.Note("the model was fitted to prices, so it takes and predicts log returns");
            if (
                !table.Names.Any(own => table.Column(own).Any(value => value <= 0))
                && table.Names.FirstOrDefault(own => table.Column(own).Any(value => value > 1)) is { } large
            )
            {
                session.Warn(
                    $"{_table.Path(session)}: every value is positive and '{large}' has some above 1, so these "
                        + $"look like prices and not their log returns"
                );
            }
        }

        var options = new RunOptions { Threads = session.Threads };
        QuantilePrediction found = session.Compute("Predicting", (progress, token) =>
            table.PredictAsync(model, name, levels, options, progress, token)
        );
        IReadOnlyList<string>? texts = model.Levels[response];
        if (found.ValuesBeyondMargins > 0)
        {
            session.Warn(
                $"{found.ValuesBeyondMargins} values lie beyond the data that the model was fitted to, or between its "
                    + $"discrete values, and count as the nearest ones"
            );
        }

        string[] headings = [.. levels.Select(level => $"{name} {Short(100 * level, 10)}%")];
        double[][] rows = TableOutput.Transposed(found.Quantiles);
        output.Save(headings, [.. found.Quantiles], [.. levels.Select(_ => texts)]);
        session.Report(
            () =>
                new("Predicted quantiles", Finding(name, levels, found), Plots.PredictedQuantiles(found, levels, name)),
            () =>
                new()
                {
                    ["response"] = name,
                    ["levels"] = levels,
                    ["categories"] = texts,
                    ["predictions"] = rows.Select(
                        (quantiles, row) => new Fields { ["row"] = row + 1, ["quantiles"] = quantiles }
                    ),
                },
            text =>
            {
                text.WriteTable(
                    new('>', levels.Length + 1),
                    rows.Take(text.Limit(MostShown))
                        .Select(
                            (quantiles, row) =>
                                (string[])
                                    [$"{row + 1}", .. quantiles.Select(value => texts?[(int)value] ?? Short(value, 5))]
                        )
                        .Prepend(["row", .. headings])
                );
                if (rows.Length > text.Limit(MostShown))
                {
                    text.WriteLine($"and {rows.Length - MostShown} more; --out and --json give them all");
                }
            }
        );
    }

    private static string Finding(string name, double[] levels, QuantilePrediction found)
    {
        double[] At(double level) => found.Quantiles[Array.IndexOf(levels, level)];
        (double low, double middle, double high) = (
            levels.Min(),
            levels.MinBy(level => Math.Abs(level - 0.5)),
            levels.Max()
        );
        double[] values = At(middle);
        string quantile = $"Given the other variables, the {Short(100 * middle, 10)}% quantile of {name}";
        return (
                values.Min() == values.Max()
                    ? $"{quantile} is {Short(values[0])}."
                    : $"{quantile} runs from {Short(values.Min())} to {Short(values.Max())} over the {values.Length} "
                        + $"rows."
            )
            + (
                low == high
                    ? ""
                    : $" The band from {Short(100 * low, 10)}% to {Short(100 * high, 10)}% is "
                        + $"{Short(At(high).Average() - At(low).Average())} wide on average."
            );
    }
}

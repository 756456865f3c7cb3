namespace VineFunctional.Cli;

internal sealed class MaximaCommand(Command command)
    : VineCommand(
        command,
        "Describe the dependence of block maxima. Without --at, --rows, --grid or --return-period, give Kendall's "
            + "tau against the block size."
    )
{
    private const double GridReach = 3;

    private readonly Argument<string> _model = command.Model();
    private readonly Option<double?> _block = command.Number(
        "--block",
        "N",
        "The rows in a block, from 1 to 1e100. Required."
    );
    private readonly Option<double[]?> _at = command.Numbers(
        "--at",
        "U1,U2,...",
        "Give the density, copula and return periods at these levels of the maxima's own copula scale."
    );
    private readonly Option<bool> _units = command.Flag(
        "--units",
        "Take and give levels in the data's own units, through the model's margins."
    );
    private readonly Option<string[]?> _columns = command.Names(
        "--columns",
        "a,b,c",
        "The variables to take, in this order. Default: all, up to six."
    );
    private readonly Option<double?> _period = command.Number(
        "--return-period",
        "T",
        "Give the joint levels that all variables pass in one block once in T blocks, and the most likely of them."
    );
    private readonly Option<bool> _any = command.Flag(
        "--any",
        "With --return-period, the levels that at least one variable passes so often."
    );
    private readonly Option<(string Name, double Value)[]?> _time = command.Assignments(
        "--given",
        "For a model with a trend, the time that the levels are for, as in year=2050. Default: its last."
    );
    private readonly Option<bool> _minima = command.Flag("--minima", "Take each block's minima instead.");
    private readonly Option<int?> _rows = command.Integer(
        "--rows",
        "N",
        "Simulate the maxima of N blocks, as CSV.",
        most: 100_000_000
    );
    private readonly Option<int?> _grid = command.Integer(
        "--grid",
        "N",
        "For three variables, give the density with normal margins at N x N x N points from -3 to 3, as CSV.",
        least: 2,
        most: 400
    );
    private readonly Option<long?> _seed = command.Seed();
    private readonly Option<string?> _out = command.TableOut();

    public override void Run(Session session)
    {
        double block = session.Need(_block, "give the number of rows in a block")!.Value;
        (double[]? at, int? rows, int? grid) = (session.Get(_at), session.Get(_rows), session.Get(_grid));
        if (new object?[] { at, rows, grid, session.Get(_period) }.Count(choice => choice is not null) > 1)
        {
            throw new UsageException("give only one of --at, --rows and --grid, or --return-period");
        }

        session.Refuse("needs --rows or --grid, or --return-period", session.Has(_rows, _grid, _period) ? [] : [_out]);
        session.Refuse("goes with neither --rows nor --grid", session.Has(_rows, _grid) ? [Page!] : []);
        session.Refuse("has no effect with --at or --grid", session.Has(_at, _grid) ? [_seed] : []);
        session.Refuse("needs --return-period", session.Has(_period) ? [] : [_any]);
        session.Refuse("needs --at, --rows or --return-period", session.Has(_at, _rows, _period) ? [] : [_units]);
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = session.LoadModel(session.Get(_model));
        foreach ((string name, double time) in session.Get(_time) ?? [])
        {
            model = model.AtTime(time);
            _ = Declare.PlaceOf(_time.Name, name, [model.Time!.Value.Column]);
        }

        KnownArguments.TellTime(session, model, session.Get(_time)?.Select(own => own.Name) ?? []);
        string[]? columns = session
            .Get(_columns)
            ?.Select(name => Declare.NameOf("--columns", name, model.Copula.Names))
            .ToArray();
        bool units = session.Get(_units);
        Extreme end = session.Get(_minima) ? Extreme.Minima : Extreme.Maxima;
        BlockExtremes extremes = BlockExtremes.FromModel(model, block, columns, end);
        session.Tell(session.Get(_model), [], extremes.Warnings);

        if (extremes.BlockSize != block)
        {
            session.Note(
                $"the model is of events, and a block of {Short(block, 6)} holds {Short(extremes.BlockSize)} of them"
            );
        }

        var options = new ExtremeSampleOptions { Threads = session.Threads, Seed = session.Get(_seed) ?? 0 };
        if (at is not null)
        {
            ReportPoint(session, (model, extremes), block, (at, units), options);
        }
        else if (session.Get(_period) is { } period)
        {
            ReturnCurveOutput.Report(session, (model, extremes), period, !session.Get(_any), units, output);
        }
        else if (rows is { } blocks)
        {
            CopulaData drawn = session.Compute("Simulating", (progress, token) =>
                extremes.SimulateAsync(options with { Blocks = blocks }, progress, token)
            );
            output.Write(extremes.Names, ReturnCurveOutput.Columns(extremes, drawn, units));
            output.Finish();
        }
        else if (grid is { } size)
        {
            double[] axis =
            [
                .. Enumerable.Range(0, size).Select(index => GridReach * ((2.0 * index) - (size - 1)) / (size - 1)),
            ];
            double[,,] density = session.Compute("Integrating", (progress, token) =>
                extremes.DensityGridAsync(axis, options, progress, token)
            );
            output.Write([.. extremes.Names, "density"], GridColumns(axis, density));
            output.Finish();
        }
        else
        {
            ReportTaus(session, extremes, options);
        }
    }

    private static double[][] GridColumns(double[] axis, double[,,] density) =>
        [
            .. ((int[])[axis.Length * axis.Length, axis.Length, 1]).Select(stride =>
                Enumerable.Range(0, density.Length).Select(row => axis[row / stride % axis.Length]).ToArray()
            ),
            [.. density.Cast<double>()],
        ];

    private static Plot[] Surfaces(BlockExtremes extremes, RunOptions options) =>
        extremes.HasGrid ? [Plots.MaximaSurfaces(extremes, extremes.Names, options)] : [];

    private static string Show(Approximation found) => EstimateOutput.Both(found, Math.Round(found.Value));

    // A chance below 1e-15 is one that a double cannot tell from 0.
    private static Approximation Reciprocal(Approximation chance) =>
        new(1 / chance.Value, chance.Error / (chance.Value * chance.Value))
        {
            Interval = chance.Interval is var (lower, upper)
                ? (1 / upper, lower < 1e-15 ? double.PositiveInfinity : 1 / lower)
                : null,
        };

    private static string Period(Approximation chance) =>
        chance.Value > 2 * chance.Error
            ? $"once in {EstimateOutput.Both(Reciprocal(chance))} blocks"
            : $"rarer than once in {Short(1 / (chance.Value + (2 * chance.Error)), 2)} blocks";

    private static void ReportPoint(
        Session session,
        (JointModel Model, BlockExtremes Extremes) source,
        double block,
        (double[] Values, bool InUnits) point,
        RunOptions options
    )
    {
        BlockExtremes extremes = source.Extremes;
        double[] at = point.InUnits ? extremes.LevelsOf(point.Values) : point.Values;
        Approximation density = session.Compute("Density", (progress, token) =>
            extremes.DensityAsync(at, options, progress, token)
        );
        Approximation cdf = session.Compute("Copula", (progress, token) =>
            extremes.CdfAsync(at, options, progress, token)
        );
        Exceedance passing = session.Compute("Exceedance", (progress, token) =>
            point.InUnits
                ? extremes.ExceedanceOfAsync(point.Values, options, progress, token)
                : extremes.ExceedanceAsync(at, options, progress, token)
        );
        (double, double)? AloneAt(int place) => passing.IntervalsAlone is [] ? null : passing.IntervalsAlone[place];
        var alone = extremes.Names.Select(
            (name, place) =>
                $"{name} {EstimateOutput.Both(EstimateOutput.Of(passing.ReturnPeriodsAlone[place], AloneAt(place)))}"
        );
        var uncertainty = session.Uncertainty(passing.All.Interval is not null, source.Model);
        string side = extremes.Extreme == Extreme.Minima ? "below" : "above";
        Fields Chance(Approximation chance, double period) =>
            new()
            {
                ["probability"] = chance.Value,
                ["error"] = chance.Error,
                ["returnPeriod"] = period,
                ["probabilityInterval"] = chance.Interval,
                ["returnPeriodInterval"] = Reciprocal(chance).Interval,
            };
        session.Report(
            () =>
                new(
                    "Block extremes",
                    $"All variables are {side} these levels {Period(passing.All)}, and at least one is "
                        + $"{Period(passing.Any)}.",
                    Surfaces(extremes, options)
                ),
            () =>
                new()
                {
                    ["block"] = block,
                    ["variables"] = extremes.Names,
                    ["levels"] = at,
                    ["density"] = density.Value,
                    ["densityError"] = density.Error,
                    ["cdf"] = cdf.Value,
                    ["cdfError"] = cdf.Error,
                    ["returnPeriodsAlone"] = passing.ReturnPeriodsAlone,
                    ["returnPeriodsAloneIntervals"] = passing.IntervalsAlone is [] ? null : passing.IntervalsAlone,
                    ["allExceed"] = Chance(passing.All, passing.ReturnPeriodOfAll),
                    ["anyExceeds"] = Chance(passing.Any, passing.ReturnPeriodOfAny),
                },
            text =>
                text.WriteFacts(
                    ("block", Short(block, 15)),
                    ("alone, once in", string.Join(", ", alone)),
                    ("density", EstimateOutput.Value(density)),
                    ("cdf", Show(cdf)),
                    ($"all {side}", $"{Show(passing.All)}, {Period(passing.All)}"),
                    ($"any {side}", $"{Show(passing.Any)}, {Period(passing.Any)}"),
                    ("numerical error", Short(Math.Max(passing.All.Error, passing.Any.Error), 1)),
                    uncertainty,
                    session.Time
                )
        );
    }

    private static void ReportTaus(Session session, BlockExtremes extremes, ExtremeSampleOptions options)
    {
        var curve = session.Compute("Simulating", (progress, token) =>
            extremes.KendallTausByBlockAsync(options, progress, token)
        );
        string[] NamesOf(ExtremeTau pair) => [extremes.Names[pair.First], extremes.Names[pair.Second]];
        session.Report(
            () =>
                new(
                    "Block extremes",
                    $"Mean tau is {Fixed(curve[0].Taus.Average(pair => pair.Tau.Value), 2)} between single rows and "
                        + $"{Fixed(curve[^1].Taus.Average(pair => pair.Tau.Value), 2)} between the extremes of "
                        + $"{Short(extremes.BlockSize, 6)}.",
                    Surfaces(extremes, options)
                ),
            () =>
                new()
                {
                    ["block"] = extremes.BlockSize,
                    ["taus"] = curve.SelectMany(step =>
                        step.Taus.Select(pair => new Fields
                        {
                            ["block"] = step.BlockSize,
                            ["pair"] = NamesOf(pair),
                            ["tau"] = pair.Tau.Value,
                            ["standardError"] = pair.Tau.Error,
                        })
                    ),
                },
            text =>
            {
                string[] Row(ExtremeTau pair, int index) =>
                    [string.Join(", ", NamesOf(pair)), .. curve.Select(step => Fixed(step.Taus[index].Tau.Value, 3))];
                string[] headings = ["tau in a block of", .. curve.Select(step => Short(step.BlockSize, 6))];
                text.WriteRows("<" + new string('>', curve.Count), headings, curve[0].Taus.Select(Row));
                text.WriteLine();
                text.WriteFacts(
                    (
                        "numerical error",
                        $"at most {Short(curve.Max(step => step.Taus.Max(pair => pair.Tau.Error)), 2)}"
                    ),
                    session.Time
                );
            }
        );
    }
}

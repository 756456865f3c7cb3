using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class MaximaCommand : VineCommand
{
    private const double GridReach = 3;

    private readonly Argument<string> _model;
    private readonly Option<double?> _block;
    private readonly Option<double[]?> _at;
    private readonly Option<bool> _minima;
    private readonly Option<int?> _rows;
    private readonly Option<int?> _grid;
    private readonly Option<long?> _seed;
    private readonly Option<string?> _out;

    public MaximaCommand()
        : base(
            "maxima",
            "Describe the dependence of block maxima. Without --at, --rows or --grid, give Kendall's tau against the "
                + "block size.",
            isAnalysis: true
        )
    {
        _model = this.Model();
        _block = this.Number("--block", "N", "The rows in a block, from 1 to 1e100. Required.");
        _at = this.Numbers(
            "--at",
            "U1,U2,...",
            "Give the density, copula and return periods at these levels of the maxima's own copula scale."
        );
        _minima = this.Flag("--minima", "Take each block's minima instead.");
        _rows = this.Integer("--rows", "N", "Simulate the maxima of N blocks, as CSV.", least: 1, most: 100_000_000);
        _grid = this.Integer(
            "--grid",
            "N",
            "For three variables, give the density with normal margins at N x N x N points from -3 to 3, as CSV.",
            least: 2,
            most: 400
        );
        _seed = this.Seed();
        _out = this.CsvOut();
    }

    public override void Run(Session session)
    {
        double block = session.Get(_block)
            ?? throw new UsageException("--block is missing: give the number of rows in a block");
        (double[]? at, int? rows, int? grid) = (session.Get(_at), session.Get(_rows), session.Get(_grid));
        if (new object?[] { at, rows, grid }.Count(choice => choice is not null) > 1)
        {
            throw new UsageException("give only one of --at, --rows and --grid");
        }

        if (session.Get(_out) is not null && rows is null && grid is null)
        {
            throw new UsageException("--out needs --rows or --grid");
        }

        session.Refuse("goes with neither --rows nor --grid", (rows ?? grid) is null ? [] : [Page!]);
        session.Refuse("has no effect with --at or --grid", at is null && grid is null ? [] : [_seed]);
        var output = new CsvOutput(session, session.Get(_out));
        Vine vine = session.LoadModel(session.Get(_model));
        if (((long?)rows * vine.Dimension ?? (long?)grid * grid * grid) is { } cells && cells > Limits.MostCells)
        {
            throw new UsageException(
                $"{(rows is null ? "--grid" : "--rows")} asks for {cells} numbers, and the limit on this machine is "
                    + $"{Limits.MostCells}"
            );
        }

        BlockExtremes extremes = BlockExtremes.FromVine(
            vine,
            block,
            session.Get(_minima) ? Extreme.Minima : Extreme.Maxima
        );
        var options = new ExtremeSampleOptions { Threads = session.Threads, Seed = session.Get(_seed) ?? 0 };
        if (at is not null)
        {
            ReportPoint(session, vine, extremes, at, options);
        }
        else if (rows is { } blocks)
        {
            output.Write(
                session.Compute("Simulating", (progress, token) =>
                    extremes.SimulateAsync(options with { Blocks = blocks }, progress, token)
                )
            );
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
            output.Write([.. vine.Names, "density"], GridRows(axis, density), density.Length);
            output.Finish();
        }
        else
        {
            ReportTaus(session, vine, extremes, options);
        }
    }

    private static IEnumerable<double[]> GridRows(double[] axis, double[,,] density) =>
        from i in Enumerable.Range(0, axis.Length)
        from j in Enumerable.Range(0, axis.Length)
        from k in Enumerable.Range(0, axis.Length)
        select new[] { axis[i], axis[j], axis[k], density[i, j, k] };

    private static Plot[] Surfaces(Vine vine, BlockExtremes extremes, RunOptions options) =>
        vine.Dimension == 3 ? [Plots.MaximaSurfaces(extremes, vine.Names, options)] : [];

    private static string Show(Approximation found) =>
        found.Error > 1e-7 * found.Value
            ? $"{Short(found.Value, 6)} +/- {Short(found.Error, 2)}"
            : Short(found.Value, 7);

    private static string Period(Approximation chance) =>
        chance.Value > 2 * chance.Error
            ? $"once in {Short(1 / chance.Value)} blocks"
            : $"rarer than once in {Short(1 / (chance.Value + (2 * chance.Error)), 2)} blocks";

    private static void ReportPoint(Session session, Vine vine, BlockExtremes extremes, double[] at, RunOptions options)
    {
        Approximation density = session.Compute("Density", (progress, token) =>
            extremes.DensityAsync(at, options, progress, token)
        );
        Approximation cdf = session.Compute("Copula", (progress, token) =>
            extremes.CdfAsync(at, options, progress, token)
        );
        Exceedance passing = session.Compute("Exceedance", (progress, token) =>
            extremes.ExceedanceAsync(at, options, progress, token)
        );
        string side = extremes.Extreme == Extreme.Minima ? "below" : "above";
        Fields Chance(Approximation chance, double period) =>
            new()
            {
                ["probability"] = chance.Value,
                ["error"] = chance.Error,
                ["returnPeriod"] = period,
            };
        session.Report(
            () =>
                new(
                    "Block extremes",
                    $"All variables are {side} these levels {Period(passing.All)}, and at least one is "
                        + $"{Period(passing.Any)}.",
                    Surfaces(vine, extremes, options)
                ),
            () =>
                new()
                {
                    ["block"] = extremes.BlockSize,
                    ["density"] = density.Value,
                    ["densityError"] = density.Error,
                    ["cdf"] = cdf.Value,
                    ["cdfError"] = cdf.Error,
                    ["allExceed"] = Chance(passing.All, passing.ReturnPeriodOfAll),
                    ["anyExceeds"] = Chance(passing.Any, passing.ReturnPeriodOfAny),
                },
            text =>
                text.WriteFacts(
                    ("block", Short(extremes.BlockSize, 15)),
                    ("density", Show(density)),
                    ("cdf", Show(cdf)),
                    ($"all {side}", $"{Show(passing.All)}, {Period(passing.All)}"),
                    ($"any {side}", $"{Show(passing.Any)}, {Period(passing.Any)}"),
                    ("seconds", Fixed(session.Seconds, 3))
                )
        );
    }

    private static void ReportTaus(Session session, Vine vine, BlockExtremes extremes, ExtremeSampleOptions options)
    {
        double[] steps = [1, 10, 100, 1e3, 1e6, 1e12];
        var curve = steps
            .Where(size => size < extremes.BlockSize)
            .Append(extremes.BlockSize)
            .Select(size =>
                (
                    Size: size,
                    Taus: session.Compute($"Block {Short(size)}", (progress, token) =>
                        extremes.WithBlockSize(size).KendallTausAsync(options, progress, token)
                    )
                )
            )
            .ToArray();
        string[] NamesOf(ExtremeTau pair) => [vine.Names[pair.First], vine.Names[pair.Second]];
        session.Report(
            () =>
                new(
                    "Block extremes",
                    $"Mean tau is {Fixed(curve[0].Taus.Average(pair => pair.Tau.Value), 2)} between single rows and "
                        + $"{Fixed(curve[^1].Taus.Average(pair => pair.Tau.Value), 2)} between the extremes of "
                        + $"{Short(extremes.BlockSize, 6)}.",
                    Surfaces(vine, extremes, options)
                ),
            () =>
                new()
                {
                    ["block"] = extremes.BlockSize,
                    ["taus"] = curve.SelectMany(step =>
                        step.Taus.Select(pair => new Fields
                        {
                            ["block"] = step.Size,
                            ["pair"] = NamesOf(pair),
                            ["tau"] = pair.Tau.Value,
                            ["standardError"] = pair.Tau.Error,
                        })
                    ),
                },
            text =>
            {
                IEnumerable<string[]> lines = curve[0]
                    .Taus.Select(
                        (pair, index) =>
                            (string[])
                                [
                                    string.Join(", ", NamesOf(pair)),
                                    .. curve.Select(step => Fixed(step.Taus[index].Tau.Value, 3)),
                                ]
                    );
                text.WriteTable(
                    "<" + new string('>', curve.Length),
                    lines.Prepend(["tau in a block of", .. curve.Select(step => Short(step.Size, 6))])
                );
                text.WriteLine();
                text.WriteFacts(
                    ("standard error", $"at most {Short(curve.Max(step => step.Taus.Max(pair => pair.Tau.Error)), 2)}"),
                    ("seconds", Fixed(session.Seconds, 3))
                );
            }
        );
    }
}

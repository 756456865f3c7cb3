using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

internal sealed class SimulateCommand : VineCommand
{
    private const int DefaultRows = 1000;

    private const int MostGivenValues = 20_000_000;

    private readonly ModelArguments _model;
    private readonly Option<int?> _rows;
    private readonly Option<Sampler?> _sampler;
    private readonly Option<(string Name, string Text)[]?> _given;
    private readonly Option<long?> _seed;
    private readonly Option<string?> _out;

    public SimulateCommand()
        : base(
            "simulate",
            "Draw rows from a model: on its margins' scale if it has them, and otherwise on the copula scale."
        )
    {
        _model = new(this);
        _rows = this.Integer("--rows", "N", $"How many rows. Default: {DefaultRows}.", least: 1);
        _sampler = this.Choice(
            "--sampler",
            "Independent draws, the default, or a scrambled Sobol sequence.",
            ("random", Sampler.PseudoRandom),
            ("sobol", Sampler.Sobol)
        );
        _given = this.Values("--given", "Hold these variables at these values.");
        _seed = this.Seed();
        _out = this.TableOut();
    }

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = _model.Load(session);
        Mixture copula = model.Copula;
        int rows = session.Get(_rows) ?? DefaultRows;
        int pieceRows = Math.Max(Pieces.LeastRows, Pieces.Cells / copula.Dimension);
        var options = new SimulationOptions
        {
            Threads = session.Threads,
            Seed = session.Get(_seed) ?? 0,
            Sampler = session.Get(_sampler) ?? Sampler.PseudoRandom,
        };

        if (ModelArguments.Values(session, _given, model) is { Count: > 0 } given)
        {
            if ((long)rows * copula.Dimension > MostGivenValues)
            {
                throw new UsageException(
                    $"--rows {rows} of {copula.Dimension} variables is above the limit of 20 million values with "
                        + $"--given, "
                        + $"which holds them all at once; draw at most {MostGivenValues / copula.Dimension} rows for "
                        + $"each --seed"
                );
            }

            (double[][] columns, double? effective) = session.Compute("Simulating", (progress, token) =>
                model.SimulateGivenAsync(rows, given, options, progress, token)
            );
            if (effective is { } size)
            {
                session.Note(
                    $"the structure allows no exact draws given these variables, so the rows are resampled from "
                        + $"weighted draws with an effective sample size of {size:F0}"
                        + (copula.Members.Count > 1 ? "" : "; 'vine fit --given' chooses a structure that does")
                );
                if (options.Sampler == Sampler.Sobol)
                {
                    session.Warn("--sampler has no effect on resampled rows");
                }
            }

            output.Write(copula.Names, columns, model.Levels);
            output.Finish(new() { ["exact"] = effective is null, ["effectiveSampleSize"] = effective });
            return;
        }

        int Simulate(IProgress<double>? progress)
        {
            using var writing = new Overlap(session);
            int done = 0;
            while (done < rows)
            {
                int count = Math.Min(pieceRows, rows - done);
                SimulationOptions piece = options with { FirstRow = done };
                double[][] drawn = session.Timed(() => model.SimulateAsync(count, piece, null, session.Cancellation));
                writing.Start(() => output.Write(copula.Names, drawn, model.Levels));
                done += count;
                progress?.Report((double)done / rows);
            }

            writing.Wait();
            return done;
        }

        _ = output.FillsScreen ? Simulate(null) : session.WithProgress("Simulating", Simulate);
        output.Finish();
    }
}

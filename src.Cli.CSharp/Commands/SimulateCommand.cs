using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

internal sealed class SimulateCommand : VineCommand
{
    private const int DefaultRows = 1000;

    /// <summary>Values held at a time, so that memory does not grow with the rows.</summary>
    private const int PieceValues = 1 << 19;

    /// <summary>Enough rows to keep several cores busy, however wide the vine.</summary>
    private const int LeastPieceRows = 2048;

    private readonly Argument<string> _model;
    private readonly Option<int?> _rows;
    private readonly Option<Sampler?> _sampler;
    private readonly Option<Scale?> _scale;
    private readonly Option<long?> _seed;
    private readonly Option<string?> _out;

    public SimulateCommand()
        : base("simulate", "Draw rows from a model: on its margins' scale if it has them, and otherwise on the copula scale.")
    {
        _model = this.Model();
        _rows = this.Integer("--rows", "N", $"How many rows. Default: {DefaultRows}.", least: 1);
        _sampler = this.Choice(
            "--sampler", "Independent draws, the default, or a scrambled Sobol sequence.", ("random", Sampler.PseudoRandom), ("sobol", Sampler.Sobol));
        _scale = this.Choice(
            "--scale", "raw, the default for a model with margins, uses them; copula gives uniforms.", ("raw", Scale.Raw), ("copula", Scale.Copula));
        _seed = this.Seed();
        _out = this.CsvOut();
    }

    public override void Run(Session session)
    {
        var output = new CsvOutput(session, session.Get(_out));
        (Vine vine, JointModel? joint) = session.LoadWithMargins(session.Get(_model));
        if (joint is null && session.Get(_scale) == Scale.Raw)
        {
            throw new FormatException($"{session.Get(_model)}: the model has no margins, so its only --scale is copula");
        }

        int rows = session.Get(_rows) ?? DefaultRows;
        int pieceRows = Math.Max(LeastPieceRows, PieceValues / vine.Dimension);
        var options = new SimulationOptions
        {
            Threads = session.Threads,
            Seed = session.Get(_seed) ?? 0,
            Sampler = session.Get(_sampler) ?? Sampler.PseudoRandom,
        };

        int Simulate(IProgress<double>? progress)
        {
            int done = 0;
            while (done < rows)
            {
                int count = Math.Min(pieceRows, rows - done);
                SimulationOptions piece = options with { FirstRow = done };
                if (joint is null || session.Get(_scale) == Scale.Copula)
                {
                    output.Write(session.Timed(() => vine.SimulateAsync(count, piece, null, session.Cancellation)));
                }
                else
                {
                    output.Write(vine.Names, CsvOutput.RowsOf(session.Timed(() => joint.SimulateAsync(count, piece, null, session.Cancellation))), count);
                }

                done += count;
                progress?.Report((double)done / rows);
            }

            return done;
        }

        _ = output.FillsScreen ? Simulate(null) : session.WithProgress("Simulating", Simulate);
        output.Finish();
    }
}

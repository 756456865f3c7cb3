using System.CommandLine;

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
    private readonly Option<long?> _seed;
    private readonly Option<string?> _out;

    public SimulateCommand()
        : base("simulate", "Draw rows from a model, on the copula scale.")
    {
        _model = this.Model();
        _rows = this.Integer("--rows", "N", $"How many rows. Default: {DefaultRows}.", least: 1);
        _sampler = this.Choice(
            "--sampler", "Independent draws, the default, or a scrambled Sobol sequence.", ("random", Sampler.PseudoRandom), ("sobol", Sampler.Sobol));
        _seed = this.Seed();
        _out = this.CsvOut();
    }

    public override void Run(Session session)
    {
        var output = new CsvOutput(session, session.Get(_out));
        Vine vine = session.LoadModel(session.Get(_model));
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
                output.Write(session.Timed(() => vine.SimulateAsync(count, options with { FirstRow = done }, null, session.Cancellation)));
                done += count;
                progress?.Report((double)done / rows);
            }

            return done;
        }

        _ = output.FillsScreen ? Simulate(null) : session.WithProgress("Simulating", Simulate);
        output.Finish();
    }
}

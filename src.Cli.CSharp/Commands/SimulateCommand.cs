namespace VineFunctional.Cli;

internal sealed class SimulateCommand(Command command)
    : VineCommand(
        command,
        "Draw rows from a model: on its margins' scale if it has them, and otherwise on the copula scale.",
        hasPage: false
    )
{
    private const int DefaultRows = 1000;

    private const int PieceCells = 1 << 19;

    private readonly ModelArguments _model = new(command);
    private readonly Option<int?> _rows = command.Integer("--rows", "N", $"How many rows. Default: {DefaultRows}.");
    private readonly Option<Sampler?> _sampler = command.Choice(
        "--sampler",
        "Independent draws, the default, or a scrambled Sobol sequence.",
        ("random", Sampler.PseudoRandom),
        ("sobol", Sampler.Sobol)
    );
    private readonly Option<int?> _horizon = command.Integer(
        "--horizon",
        "N",
        "Each row is a scenario: the variables' sums over so many periods, as 'vine risk' takes them. Default: 1.",
        most: 1000
    );
    private readonly KnownArguments _known = new(
        command,
        "Hold these variables at these values.",
        "Draw only rows in which these variables are"
    );
    private readonly Option<long?> _seed = command.Seed();
    private readonly Option<string?> _out = command.TableOut();

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = _model.Load(session);
        Mixture copula = model.Copula;
        int rows = session.Get(_rows) ?? DefaultRows;
        int pieceRows = Math.Max(2048, PieceCells / copula.Dimension);
        var options = new SimulationOptions
        {
            Threads = session.Threads,
            Seed = session.Get(_seed) ?? 0,
            Sampler = session.Get(_sampler) ?? Sampler.PseudoRandom,
        };

        KeyValuePair<string, Known>[] known = _known.All(session, model);
        Conditional given = model.Given(known);
        double? effective = null;

        int Simulate(IProgress<double>? progress)
        {
            using var writing = new Overlap(session);
            int done = 0;
            while (done < rows)
            {
                int count = Math.Min(pieceRows, rows - done);
                SimulationOptions piece = options with { FirstRow = done };
                (double[][] drawn, double? worth) = session.Timed(() =>
                    given.ScenariosAsync(count, session.Get(_horizon) ?? 1, piece, null, session.Cancellation)
                );
                effective = worth is null ? effective : effective.GetValueOrDefault(rows) - (count - worth);
                writing.Start(() => output.Write(copula.Names, drawn, model.Levels));
                done += count;
                progress?.Report((double)done / rows);
            }

            writing.Wait();
            return done;
        }

        _ = output.FillsScreen ? Simulate(null) : session.WithProgress("Simulating", Simulate);
        if (effective is { } size)
        {
            session.Note($"the rows are resampled from weighted draws, and are worth {size:F0} independent ones");
        }

        output.Finish(
            known.Length == 0 ? null : new() { ["exact"] = effective is null, ["effectiveSampleSize"] = effective }
        );
    }
}

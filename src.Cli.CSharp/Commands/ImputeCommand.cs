using System.CommandLine;
using VineFunctional.Tables;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class ImputeCommand(Command command)
    : VineCommand(
        command,
        "Fill each gap of a table with its median given the rest of its row, or with draws.",
        hasPage: false
    )
{
    private readonly ModelArguments _model = new(command);
    private readonly TableArguments _table = new(command);
    private readonly CensoringArguments _censoring = new(command);
    private readonly Option<int?> _draws = command.Integer(
        "--draws",
        "M",
        "Multiple imputation: write the table M times with drawn values, numbered in a last column 'draw'.",
        least: 1
    );
    private readonly Option<long?> _seed = command.Seed();
    private readonly Option<string?> _out = command.TableOut();

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = _censoring.Apply(session, _model.Load(session));
        Table table = _table.Load(
            session,
            new()
            {
                Model = model.Copula,
                Categories = ModelArguments.HasText(model),
                KeepCells = true,
            }
        );
        _censoring.Check(session, table);
        TableArguments.TellPositions(session, _table.Path(session), table, model.Copula);
        var options = new ImputationOptions
        {
            Threads = session.Threads,
            Draws = session.Get(_draws),
            Seed = session.Get(_seed) ?? 0,
        };
        Imputation found = session.Compute("Imputing", (progress, token) =>
            table.ImputeAsync(model, options, progress, token)
        );
        foreach (string warning in found.Warnings)
        {
            session.Warn($"{_table.Path(session)}: {warning}");
        }

        if (options.Draws > 1 && model.Resamples.Count == 0)
        {
            session.Note(
                "the draws take the model as exact; after 'vine fit --resamples 200' they allow for its uncertainty"
            );
        }

        output.Write(table, found, numbersDraws: options.Draws is not null);
        output.Finish(
            new()
            {
                ["rows"] = found.Rows,
                ["filled"] = found.Filled,
                ["draws"] = options.Draws,
                ["effectiveSampleSize"] = found.EffectiveSize,
            },
            ("gaps filled", $"{found.Filled}"),
            ("least effective draws", found.EffectiveSize is { } size ? Fixed(size, 0) : null),
            (
                "draws",
                options.Draws is null || model.Resamples.Count == 0
                    ? null
                    : $"from {Math.Min(options.Draws.Value, model.Resamples.Count)} of the model's resamples"
            )
        );
    }
}

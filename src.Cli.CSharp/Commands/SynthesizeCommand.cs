using System.CommandLine;
using VineFunctional.Reports;
using VineFunctional.Tables;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class SynthesizeCommand(Command command)
    : VineCommand(
        command,
        "Make rows that are like a table's, with its rules, dates and gaps. They carry no formal guarantee of privacy."
    )
{
    private readonly TableArguments _table = new(command);
    private readonly MarginArguments _margins = new(command);
    private readonly Option<int?> _rows = command.Integer("--rows", "N", "How many rows. Default: the table's.");
    private readonly Option<int?> _resamples = MethodArguments.ResamplesOption(
        command,
        "Draw from one of N fits to half of the rows, which the seed picks, so that N seeds' tables vary as samples do."
    );
    private readonly Option<long?> _seed = command.Seed();
    private readonly Option<string?> _out = command.TableOut();

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        if (session.HasPage && !output.HasFile)
        {
            throw new UsageException("--report needs --out for the rows");
        }

        Table table = _table.Load(session, new() { Categories = true, KeepCells = true }, setsAside: false);
        var options = new SynthesisOptions
        {
            Threads = session.Threads,
            Model = _margins.Read(session) with { Resamples = session.Get(_resamples) ?? 0 },
            Rows = session.Get(_rows),
            Seed = session.Get(_seed) ?? 0,
        };
        Synthesis found = session.Compute("Synthesizing", (progress, token) =>
            table.SynthesizeAsync(options, progress, token)
        );
        session.Tell(_table.Path(session), found.Notes, found.Warnings);
        output.Write(found.Names, [.. found.Columns], found.Levels);
        (string worst, double distance) = found.ColumnDistances.MaxBy(own => own.Distance);
        output.Finish(
            () => Report.ForSynthesis(found),
            new()
            {
                ["rules"] = found.Rules,
                ["groups"] = FitOutput.ToFields(found.Groups),
                ["columns"] = found.ColumnDistances.Select(own => new Fields
                {
                    ["name"] = own.Name,
                    ["distance"] = own.Distance,
                }),
                ["dependenceDistance"] = found.DependenceDistance,
                ["nearness"] = found.Nearness,
            },
            [
                .. FitOutput.Findings(found.Groups, found.Rules),
                ("worst column", $"{worst}, whose distribution differs by {Fixed(distance, 3)}"),
                ("rank correlations", $"differ by {Fixed(found.DependenceDistance, 3)} on average"),
                ("near real rows", $"{Fixed(100 * found.Nearness, 1)}%, against 5% of held-out real rows"),
            ]
        );
    }
}

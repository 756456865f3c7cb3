namespace VineFunctional.Cli;

internal sealed class UpdateCommand(Command command)
    : VineCommand(
        command,
        "Carry a model's filters through the days after its last, without refitting.",
        hasPage: false
    )
{
    private readonly Argument<string> _model = command.Model();
    private readonly DataArguments _data = new(command);
    private readonly Option<Jumps?> _jumps = ModelFitArguments.JumpsOption(command);
    private readonly Option<string?> _out = command.Text(
        "--out",
        "MODEL",
        "Save the updated model to this file, which may be MODEL itself. Required."
    );

    public override void Run(Session session)
    {
        string target = session.Need(_out, "name the file for the updated model")!;
        string path = session.Get(_model);
        bool inPlace = OutputFile.Resolve(path) == OutputFile.Resolve(target);
        OutputFile file = session.Output(target)!;
        JointModel model = JointModel.Load(inPlace ? path : session.Input(path));
        if (_data.GivenScale(session) is { } scale && scale != (model.FromPrices ? Scale.Prices : Scale.Raw))
        {
            throw new UsageException(
                $"--scale: the model takes {(model.FromPrices ? "prices" : "returns, as --scale raw")}"
            );
        }

        (string source, Table table, _) = _data.ReadTable(session, model.Copula);
        if (table.Rows > 1 && _data.GivenScale(session) != Scale.Prices)
        {
            TableArguments.TellOrder(session, source, table);
        }

        ModelUpdate update = session.Timed(() =>
            Task.FromResult(table.Update(model, session.Get(_jumps) ?? Jumps.Refuse))
        );
        session.Tell(source, update.Notes, update.Warnings);
        session.Save(file, update.Model.ToJson);
        session.Report(
            () => new() { ["rows"] = update.Rows },
            text => text.WriteFacts(("new rows", $"{update.Rows}"), session.Time, ("saved to", target))
        );
    }
}

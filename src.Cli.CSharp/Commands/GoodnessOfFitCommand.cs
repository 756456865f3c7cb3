namespace VineFunctional.Cli;

internal sealed class GoodnessOfFitCommand(Command command)
    : VineCommand(command, "Test whether a table comes from a model, by its Rosenblatt residuals.")
{
    private readonly Argument<string> _model = command.Model();
    private readonly DataArguments _data = new(command, takesWeights: true);
    private readonly Option<int?> _replicates = command.Integer(
        "--replicates",
        "M",
        $"Bootstrap samples. Default: {new GoodnessOfFitOptions().Replicates}.",
        most: TestArguments.MostReplicates
    );
    private readonly Option<bool> _newData = command.Flag(
        "--new-data",
        "The model was not fitted to this table, so the bootstrap does not fit it again."
    );
    private readonly Option<long?> _seed = command.Seed();
    private readonly RunnerArguments _runner = new(command);

    public override void Run(Session session)
    {
        JointModel model = session.LoadModel(session.Get(_model));
        ModelRows data = _data.ReadForModel(session, model);
        var options = new GoodnessOfFitOptions
        {
            Threads = session.Threads,
            Seed = session.Get(_seed) ?? 0,
            Refit = !session.Get(_newData),
            Replicates = session.Get(_replicates) ?? new GoodnessOfFitOptions().Replicates,
            Runner = _runner.Open(session),
        };
        Significance test = session.Compute("Testing", (progress, token) =>
            data.Table.TestFitAsync(model, options, data.Options, progress, token)
        );
        string floor = $" This p-value is only the floor: {options.Replicates} replicates can give none smaller.";
        session.Report(
            () =>
                new(
                    "Goodness of fit",
                    $"The data {(test.PValue > 0.05 ? "is consistent with" : "does not fit")} the model (p = "
                        + $"{Short(test.PValue, 2)})."
                        + (test.PValue <= options.LeastPValue ? floor : "")
                ),
            () => CompareCommand.ToFields(test),
            text =>
                text.WriteFacts(
                    ("Anderson-Darling", Short(test.Statistic)),
                    ("p-value", TestArguments.ShowPValue(test.PValue, options.LeastPValue)),
                    session.Time
                )
        );
    }
}

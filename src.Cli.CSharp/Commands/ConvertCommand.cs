namespace VineFunctional.Cli;

internal sealed class ConvertCommand(Command command)
    : VineCommand(command, "Write a model in this tool's format, vinecopulib's or VineCopula's.", hasPage: false)
{
    private readonly Argument<string> _model = command.Model();
    private readonly Option<ModelFormat?> _to = command.Choice(
        "--to",
        "The format to write. Default: native.",
        ("native", ModelFormat.Native),
        ("vinecopulib", ModelFormat.Vinecopulib),
        ("vinecopula", ModelFormat.VineCopula)
    );
    private readonly Option<bool> _copulaOnly = command.Flag(
        "--copula-only",
        "Leave out the model's margins, which neither peer can hold."
    );
    private readonly Option<string?> _out = command.Text(
        "--out",
        "FILE",
        "Write the model to this file instead of standard output."
    );

    public override void Run(Session session)
    {
        string? destination = session.Get(_out);
        OutputFile? file = session.Output(destination);
        ExportedModel exported = Export(session, session.Get(_model));
        session.Warn(exported.Warnings);
        (file?.Writer ?? session.Terminal.Out).Write(exported.Text);
        if (file is not null)
        {
            file.Commit(session.Cancellation);
            session.Report(
                () => new Fields { ["warnings"] = exported.Warnings },
                output => output.WriteLine($"written to {destination}")
            );
        }
    }

    private ExportedModel Export(Session session, string path)
    {
        ModelFormat format = session.Get(_to) ?? ModelFormat.Native;
        JointModel model = session.LoadModel(path);
        ExportedModel bare = Complaints.Reworded(() => model.ExportCopula(format), cause => $"{path}: {cause}");
        string peer = format == ModelFormat.Vinecopulib ? "vinecopulib" : "VineCopula";

        // The copula could be written, so only the margins can stand in the way.
        string remedy = $"{path}: {peer} cannot hold the model's margins; leave them out with --copula-only";
        return session.Get(_copulaOnly) ? bare : Complaints.Reworded(() => model.Export(format), _ => remedy);
    }
}

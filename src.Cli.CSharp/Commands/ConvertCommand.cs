namespace VineFunctional.Cli;

internal sealed class ConvertCommand : VineCommand
{
    private readonly Argument<string> _model;
    private readonly Option<ModelFormat?> _to;
    private readonly Option<bool> _copulaOnly;
    private readonly Option<string?> _out;

    public ConvertCommand()
        : base("convert", "Write a model in this tool's format, vinecopulib's or VineCopula's.")
    {
        _model = this.Model();
        _to = this.Choice(
            "--to",
            "The format to write. Default: native.",
            ("native", ModelFormat.Native),
            ("vinecopulib", ModelFormat.Vinecopulib),
            ("vinecopula", ModelFormat.VineCopula)
        );
        _copulaOnly = this.Flag("--copula-only", "Leave out the model's margins, which neither peer can hold.");
        _out = this.Text("--out", "FILE", "Write the model to this file instead of standard output.");
    }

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
        ExportedModel Named(Func<ExportedModel> export, string? remedy = null)
        {
            try
            {
                return export();
            }
            catch (ArgumentException error)
            {
                throw new ArgumentException($"{path}: {remedy ?? error.Message}", error);
            }
        }

        ExportedModel bare = Named(() => model.ExportCopula(format));
        string peer = format == ModelFormat.Vinecopulib ? "vinecopulib" : "VineCopula";

        // The copula could be written, so only the margins can stand in the way.
        return session.Get(_copulaOnly)
            ? bare
            : Named(
                () => model.Export(format),
                $"{peer} cannot hold the model's margins; leave them out with --copula-only"
            );
    }
}

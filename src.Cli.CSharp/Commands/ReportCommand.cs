namespace VineFunctional.Cli;

internal sealed class ReportCommand : VineCommand
{
    private const string DefaultPath = "report.html";

    private readonly Argument<string> _model;
    private readonly DataArguments _data;
    private readonly Argument _path;
    private readonly Option<string?> _out;

    public ReportCommand(Command command)
        : base(
            command,
            "Write an HTML page about a model, with a table's rows behind its pairs if one is given.",
            hasPage: false
        )
    {
        _model = command.Model();
        _data = new(command, takesWeights: true);
        _path = command.Arguments[^1];
        _path.Arity = ArgumentArity.ZeroOrOne;
        Points = PointsOf(command);
        _out = command.Text("--out", "HTML", $"The page's file. Default: {DefaultPath}, if there is none yet.");
    }

    public override void Run(Session session)
    {
        session.Refuse("needs DATA", session.Has(_path) ? [] : [.. session.Options.Except([Json, Threads, _out])]);
        string path = session.Get(_out) ?? DefaultPath;
        if (!session.Has(_out) && Path.Exists(path))
        {
            throw new IOException($"{path} exists already; give --out {path} to replace it, or another name");
        }

        OutputFile file = session.Output(path)!;
        JointModel model = session.LoadModel(session.Get(_model));
        Mixture copula = model.Copula;
        CopulaData? data = session.Has(_path) ? _data.ReadForModel(session, model).OnCopulaScale(model) : null;
        if (!copula.HasNames && data is { HasNames: true } && data.Dimension == copula.Dimension)
        {
            copula = Mixture.FromMembers(
                copula.Members.Select(own => own with { Vine = own.Vine.WithNames(data.Names) })
            );
        }

        model = copula == model.Copula ? model : JointModel.FromMixture(copula);
        Report page = Report.ForModel(
            model,
            data,
            data is null
                ? null
                : session.Compute("Checking", (progress, token) =>
                    FitChecks.FromModelAsync(model, data, session.Running, progress, token)
                )
        );
        Vine heaviest = copula.Members.MaxBy(member => member.Weight)!.Vine;
        session.WritePage(file, page, text => text.WriteEdges(heaviest));
        session.Report(
            () => new() { ["finding"] = page.Finding },
            text => text.WriteLine($"{Terminal.Printable(page.Finding)}\nwritten to {path}")
        );
    }
}

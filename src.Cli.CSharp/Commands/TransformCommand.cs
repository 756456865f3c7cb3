namespace VineFunctional.Cli;

internal sealed class TransformCommand(Command command)
    : VineCommand(command, "Apply a model's Rosenblatt transform to a table, or its inverse.", hasPage: false)
{
    private readonly Argument<string> _model = command.Model();
    private readonly DataArguments _data = new(command);
    private readonly Option<bool> _inverse = command.Flag(
        "--inverse",
        "Turn independent uniforms into rows from the model. DATA is taken as it is."
    );
    private readonly Option<bool> _units = command.Flag(
        "--units",
        "With --inverse, give the rows on the scale of the model's margins."
    );
    private readonly Option<long?> _seed = command.Seed();
    private readonly Option<string?> _out = command.TableOut();

    public override void Run(Session session)
    {
        bool inverse = session.Get(_inverse);
        if (inverse && _data.GivenScale(session) is not (null or Scale.Copula))
        {
            throw new UsageException("--inverse takes uniforms as they are, so its only --scale is copula");
        }

        session.Refuse(inverse ? "has no effect with --inverse" : "needs --inverse", inverse ? _seed : _units);
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = session.LoadModel(session.Get(_model));
        if (session.Get(_units) && !model.HasMargins)
        {
            throw new FormatException($"{session.Get(_model)}: the model has no margins, so it has no --units");
        }

        ModelRows data = _data.ReadForModel(session, inverse ? JointModel.FromMixture(model.Copula) : model);
        CopulaData rows = data.Told(
            session.Compute("Transforming", (progress, token) =>
                inverse
                    ? data.Table.InverseTransformAsync(model, data.Options, progress, token)
                    : data.Table.TransformAsync(model, session.Get(_seed) ?? 0, data.Options, progress, token)
            )
        );
        if (session.Get(_units))
        {
            output.Write(rows.Names, model.ValuesOf(rows, data.Options), model.Levels);
        }
        else
        {
            output.Write(rows);
        }

        output.Finish();
    }
}

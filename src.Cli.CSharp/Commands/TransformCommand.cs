using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

internal sealed class TransformCommand : VineCommand
{
    private readonly Argument<string> _model;
    private readonly DataArguments _data;
    private readonly Option<bool> _inverse;
    private readonly Option<bool> _units;
    private readonly Option<long?> _seed;
    private readonly Option<string?> _out;

    public TransformCommand()
        : base("transform", "Apply a model's Rosenblatt transform to a table, or its inverse.")
    {
        _model = this.Model();
        _data = new(this);
        _inverse = this.Flag(
            "--inverse",
            "Turn independent uniforms into rows from the model. DATA is taken as it is, never ranked."
        );
        _units = this.Flag("--units", "With --inverse, give the rows on the scale of the model's margins.");
        _seed = this.Seed();
        _out = this.TableOut();
    }

    public override void Run(Session session)
    {
        bool inverse = session.Get(_inverse);
        if (inverse && _data.GivenScale(session) is not (null or Scale.Copula))
        {
            throw new UsageException("--inverse takes uniforms as they are, so its only --scale is copula");
        }

        session.Refuse(inverse ? "has no effect with --inverse" : "needs --inverse", inverse ? _seed : _units);
        var output = new TableOutput(session, session.Get(_out));
        (Vine vine, JointModel? joint) = session.LoadWithMargins(session.Get(_model));
        var options = new RunOptions { Threads = session.Threads };
        Dataset data = inverse
            ? _data.ReadForModel(session, vine, defaultScale: Scale.Copula, takesGaps: false)
            : _data.ReadForModel(session, vine, joint, takesGaps: false);
        CopulaData rows = data.Use(values =>
            session.Compute("Transforming", (progress, token) =>
                inverse
                    ? vine.InverseRosenblattAsync(values, options, progress, token)
                    : vine.RandomisedRosenblattAsync(values, session.Get(_seed) ?? 0, options, progress, token)
            )
        );
        if (session.Get(_units))
        {
            double[][] columns = joint?.ValuesOf(rows, options)
                ?? throw new FormatException($"{session.Get(_model)}: the model has no margins, so it has no --units");
            output.Write(rows.Names, columns, joint.Levels);
        }
        else
        {
            output.Write(rows);
        }

        output.Finish();
    }
}

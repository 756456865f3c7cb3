using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

internal sealed class TransformCommand : VineCommand
{
    private readonly Argument<string> _model;
    private readonly DataArguments _data;
    private readonly Option<bool> _inverse;
    private readonly Option<string?> _out;

    public TransformCommand()
        : base("transform", "Apply a model's Rosenblatt transform to a table, or its inverse.")
    {
        _model = this.Model();
        _data = new(this);
        _inverse = this.Flag("--inverse", "Turn independent uniforms into rows from the model. DATA is taken as it is, never ranked.");
        _out = this.CsvOut();
    }

    public override void Run(Session session)
    {
        bool inverse = session.Get(_inverse);
        if (inverse && _data.GivenScale(session) is not (null or Scale.Copula))
        {
            throw new UsageException("--inverse takes uniforms as they are, so its only --scale is copula");
        }

        var output = new CsvOutput(session, session.Get(_out));
        (Vine vine, JointModel? joint) = session.LoadWithMargins(session.Get(_model));
        var options = new RunOptions { Threads = session.Threads };
        Dataset data = inverse ? _data.ReadForModel(session, vine, Scale.Copula) : _data.ReadForModel(session, vine, joint);
        output.Write(data.Use(values => session.Compute("Transforming", (progress, token) =>
            inverse ? vine.InverseRosenblattAsync(values, options, progress, token) : vine.RosenblattAsync(values, options, progress, token))));
        output.Finish();
    }
}

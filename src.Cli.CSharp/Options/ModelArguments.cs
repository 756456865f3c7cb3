namespace VineFunctional.Cli;

/// <summary>
/// The MODEL argument of a command whose values are on the model's own scale, or on request on the copula's.
/// </summary>
internal sealed class ModelArguments(Command command)
{
    private readonly Argument<string> _model = command.Model();

    private readonly Option<Scale?> _scale = command.Choice(
        "--scale",
        "raw, the default for a model with margins, is the data's own scale; copula is uniforms.",
        ("raw", Scale.Raw),
        ("copula", Scale.Copula)
    );

    public static bool HasText(JointModel? model) => model?.Levels.Any(levels => levels is not null) ?? false;

    /// <summary>The model, with uniform margins if the copula scale was asked for.</summary>
    public JointModel Load(Session session)
    {
        JointModel model = session.LoadModel(session.Get(_model));
        return session.Get(_scale) switch
        {
            Scale.Raw when !model.HasMargins => throw new FormatException(
                $"{session.Get(_model)}: the model has no margins, so its only --scale is copula"
            ),
            Scale.Copula => model.ToCopula(),
            _ => model,
        };
    }
}

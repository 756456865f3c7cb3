using System.CommandLine;
using VineFunctional.Tables;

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

    /// <summary>The values that an option gives some variables: numbers, or the levels of categories.</summary>
    public static Dictionary<int, double> Values(
        Session session,
        Option<(string Name, string Text)[]?> option,
        JointModel model
    )
    {
        string flag = option.Name;
        double ValueOf(int variable, string text) =>
            model.Levels[variable] is { } levels
                ? NameMatch.Find(text.Trim(), levels)
                    ?? throw new ArgumentException(
                        $"{flag}: '{text}' is none of the levels of '{model.Copula.Names[variable]}': "
                            + $"{string.Join(", ", levels.Take(12))}"
                    )
            : Declare.Real(text) is double value && !double.IsNaN(value) ? value
            : throw new UsageException($"{flag}: expected a number, not '{text}'");

        return (session.Get(option) ?? [])
            .Select(entry => (Place: Declare.PlaceOf(flag, entry.Name, model.Copula.Names), entry.Text))
            .ToDictionary(entry => entry.Place, entry => ValueOf(entry.Place, entry.Text));
    }

    /// <summary>The model, with uniform margins if it has none or the copula scale was asked for.</summary>
    public JointModel Load(Session session)
    {
        (Mixture copula, JointModel? joint) = session.LoadAnyModel(session.Get(_model));
        return session.Get(_scale) switch
        {
            Scale.Raw => joint
                ?? throw new FormatException(
                    $"{session.Get(_model)}: the model has no margins, so its only --scale is copula"
                ),
            Scale.Copula => JointModel.FromMixture(copula),
            _ => joint ?? JointModel.FromMixture(copula),
        };
    }
}

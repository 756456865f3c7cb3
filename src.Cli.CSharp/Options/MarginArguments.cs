using System.CommandLine;
using System.Globalization;

namespace VineFunctional.Cli;

/// <summary>The options of a fit's margins.</summary>
internal sealed class MarginArguments(Command command)
{
    private readonly Option<MarginKind?> _kind = command.Choice(
        "--margins",
        "Each continuous variable's distribution, saved with the vine. Default: empirical, which fits the vine to "
            + "ranks.",
        ("empirical", MarginKind.Empirical),
        ("kernel", MarginKind.Kernel),
        ("parametric", MarginKind.Parametric)
    );

    private readonly Option<string[]?> _discrete = command.Names(
        "--discrete",
        "a,b",
        "Variables whose ties are real, such as counts."
    );

    private readonly Option<(string Name, (double Lower, double Upper) Range)[]?> _bounds = command.Assignments(
        "--bounds",
        "NAME=LOW:HIGH",
        "The support of a kernel margin; leave out an end that is open, as in claims=0:.",
        ParseRange
    );

    public Option[] All => [_kind, _discrete, _bounds];

    public ModelOptions Apply(Session session, IReadOnlyList<string> names, ModelOptions options)
    {
        session.Refuse(
            "does not go with --scale copula, whose data has no margins",
            options.Scale == InputScale.Copula ? All : []
        );
        return options with
        {
            MarginKind = session.Get(_kind) ?? options.MarginKind,
            DiscreteColumns =
            [
                .. (session.Get(_discrete) ?? []).Select(name => Declare.NameOf("--discrete", name, names)),
            ],
            ColumnBounds = (session.Get(_bounds) ?? []).ToDictionary(
                bound => Declare.NameOf("--bounds", bound.Name, names),
                bound => bound.Range
            ),
        };
    }

    private static (double, double) ParseRange(string text)
    {
        double End(string end, double open) =>
            end.Trim().Length == 0 ? open
            : double.TryParse(end, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
            : throw new FormatException($"expected a number, not '{end}'");
        return text.Split(':') is [string lower, string upper]
            ? (End(lower, double.NegativeInfinity), End(upper, double.PositiveInfinity))
            : throw new FormatException($"expected LOW:HIGH, not '{text}'");
    }
}

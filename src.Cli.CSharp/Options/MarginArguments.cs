using System.CommandLine;
using System.Globalization;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The options of a fit's margins.</summary>
internal sealed class MarginArguments(Command command)
{
    private readonly Option<MarginKind?> _kind = command.Choice(
        "--margins",
        "Each continuous variable's distribution, saved with the vine. Default: empirical, which fits the vine to ranks.",
        ("empirical", MarginKind.Empirical),
        ("kernel", MarginKind.Kernel),
        ("parametric", MarginKind.Parametric));

    private readonly Option<string[]?> _discrete = command.Names("--discrete", "a,b", "Variables whose ties are real, such as counts.");

    private readonly Option<(string Name, (double Lower, double Upper) Range)[]?> _bounds = command.Assignments(
        "--bounds", "NAME=LOW:HIGH", "The support of a kernel margin; leave out an end that is open, as in claims=0:.", ParseRange);

    public Option[] All => [_kind, _discrete, _bounds];

    /// <summary>Null for data on the copula scale.</summary>
    public MarginFit? Fit(Session session, Table table, Scale scale)
    {
        if (scale == Scale.Copula)
        {
            session.Refuse("does not go with --scale copula, whose data has no margins", All);
            return null;
        }

        var options = new MarginOptions
        {
            Threads = session.Threads,
            Kind = session.Get(_kind) ?? MarginKind.Empirical,
            Discrete = [.. (session.Get(_discrete) ?? []).Select(name => Declare.PlaceOf("--discrete", name, table.Names))],
            Bounds = (session.Get(_bounds) ?? []).ToDictionary(bound => Declare.PlaceOf("--bounds", bound.Name, table.Names), bound => bound.Range),
            Weights = table.WeightsOfRows(scale == Scale.Prices),
            FromPrices = scale == Scale.Prices,
        };
        return Fit(session, table, options);
    }

    public static MarginFit Fit(Session session, Table table, MarginOptions options) => table.Use(
        (columns, names) => session.WithProgress(
            "Margins", progress => MarginFit.FitAsync(columns, names, options, progress, session.Cancellation).GetAwaiter().GetResult()),
        options.FromPrices);

    private static (double, double) ParseRange(string text)
    {
        double End(string end, double open) => end.Trim().Length == 0 ? open
            : double.TryParse(end, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
            : throw new FormatException($"expected a number, not '{end}'");
        return text.Split(':') is [string lower, string upper]
            ? (End(lower, double.NegativeInfinity), End(upper, double.PositiveInfinity))
            : throw new FormatException($"expected LOW:HIGH, not '{text}'");
    }
}

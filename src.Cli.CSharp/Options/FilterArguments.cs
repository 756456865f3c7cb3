namespace VineFunctional.Cli;

/// <summary>The options of the ARMA-GARCH filters.</summary>
internal sealed class FilterArguments(Command command, string criterionName)
{
    private static readonly FilterOptions s_defaults = new();

    private readonly Option<int?> _order = command.Integer(
        "--max-arma",
        "N",
        $"The largest p and q of ARMA(p, q) to try, up to 5. Default: {s_defaults.MaxOrder}.",
        least: 0,
        most: 5
    );

    private readonly Option<Innovations[]?> _innovations = command.Parsed<Innovations[]?>(
        "--innovations",
        "LIST",
        "Some of normal, student and skew-student. Default: all three.",
        ParseInnovations
    );

    private readonly Option<Criterion?> _criterion = command.Choice(
        criterionName,
        "What chooses each series' filter. Default: bic.",
        ("aic", Criterion.Aic),
        ("bic", Criterion.Bic),
        ("loglik", Criterion.LogLikelihood)
    );

    private readonly Option<bool> _gjr = command.Flag(
        "--gjr",
        "Let a fall raise the variance by another weight than a rise."
    );

    public Option[] All => [_order, _innovations, _criterion, _gjr];

    public FilterOptions Read(Session session) =>
        new()
        {
            MaxOrder = session.Get(_order) ?? s_defaults.MaxOrder,
            Innovations = session.Get(_innovations) ?? s_defaults.Innovations,
            Criterion = session.Get(_criterion) ?? s_defaults.Criterion,
            Gjr = session.Get(_gjr),
        };

    private static Innovations[] ParseInnovations(string list) =>
        [
            .. list.Split(',', StringSplitOptions.TrimEntries)
                .Select(name =>
                    name.ToUpperInvariant() switch
                    {
                        "NORMAL" => Innovations.Normal,
                        "STUDENT" or "T" => Innovations.Student,
                        "SKEW-STUDENT" or "SKEW-T" => Innovations.SkewStudent,
                        _ => throw new FormatException($"expected normal, student or skew-student, not '{name}'"),
                    }
                ),
        ];
}

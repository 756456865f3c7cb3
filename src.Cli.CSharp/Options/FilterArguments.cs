using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The options of the ARMA-GARCH filters.</summary>
internal sealed class FilterArguments(Command command, string criterionName)
{
    private readonly Option<int?> _order = command.Integer(
        "--max-arma",
        "N",
        "The largest p and q of ARMA(p, q) to try, up to 5. Default: 1.",
        least: 0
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

    public Option[] All => [_order, _innovations, _criterion];

    /// <summary>The options, once the table and its scale suit a filter.</summary>
    public FilterOptions Read(Session session, string path, Table table, Scale scale)
    {
        if (scale == Scale.Copula)
        {
            throw new UsageException(
                "a filter takes returns (--scale raw) or prices (--scale prices), not --scale copula"
            );
        }

        if (scale == Scale.Raw && table.Find(value => value <= 0).Count == 0)
        {
            session.Warn(
                $"{path}: every value is positive, but they are filtered as returns; for prices, give --scale prices"
            );
        }

        TableArguments.TellOrder(session, path, table);
        var defaults = new FilterOptions();
        return new()
        {
            Threads = session.Threads,
            MaxOrder = session.Get(_order) switch
            {
                > 5 and int order => throw new UsageException(
                    $"--max-arma: expected a whole number from 0 to 5, not '{order}'"
                ),
                var order => order ?? defaults.MaxOrder,
            },
            Innovations = session.Get(_innovations) ?? defaults.Innovations,
            Criterion = session.Get(_criterion) ?? defaults.Criterion,
        };
    }

    /// <summary>Fits the filters, and says what the user should know about them.</summary>
    public FilterFit Run(Session session, string path, Table table, Scale scale, TaskRunner? runner)
    {
        FilterOptions options = Read(session, path, table, scale) with { Runner = runner };
        FilterFit fit = table.Use(
            (columns, names) =>
                session.Compute("Filtering", (progress, token) =>
                    scale == Scale.Prices
                        ? FilterFit.FromPricesAsync(columns, names, options, progress, token)
                        : FilterFit.FromReturnsAsync(columns, names, options, progress, token)
                ),
            inTimeOrder: true
        );
        foreach (string warning in fit.Warnings)
        {
            session.Warn($"{path}: {warning}");
        }

        return fit;
    }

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

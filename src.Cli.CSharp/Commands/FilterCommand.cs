namespace VineFunctional.Cli;

internal sealed class FilterCommand(Command command)
    : VineCommand(command, "Fit an ARMA-GARCH filter to each series of returns, or of prices with --scale prices.")
{
    private const int MostShown = 15;

    private readonly DataArguments _data = new(command);
    private readonly FilterArguments _filter = new(command, "--criterion");
    private readonly Option<Jumps?> _jumps = ModelFitArguments.JumpsOption(command);
    private readonly Option<ModelFitArguments.First?> _order = ModelFitArguments.OrderOption(command);
    private readonly RunnerArguments _runner = new(command);
    private readonly Option<string?> _out = command.Text(
        "--out",
        "FILE",
        "Write the residuals to this file, on the copula scale."
    );
    private readonly Option<bool> _residuals = command.Flag(
        "--residuals",
        "Write the standardised residuals themselves, and not their ranks."
    );

    public static Fields ToFields(SeriesFit series) =>
        new()
        {
            ["name"] = series.Name,
            ["innovations"] = Declare.Word(series.Innovations),
            ["mean"] = series.Mean,
            ["ar"] = series.Ar,
            ["ma"] = series.Ma,
            ["omega"] = series.Omega,
            ["alpha"] = series.Alpha,
            ["gamma"] = series.Gamma,
            ["beta"] = series.Beta,
            ["ownResiduals"] = series.HasOwnResiduals,
            ["degrees"] = series.Degrees,
            ["skew"] = series.Skew,
            ["nextMean"] = series.NextMean,
            ["nextDeviation"] = series.NextDeviation,
            ["logLikelihood"] = series.LogLikelihood,
            ["aic"] = series.Aic,
            ["bic"] = series.Bic,
            ["converged"] = series.Converged,
            ["splits"] = series.Splits.Select(row => row + 1),
        };

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        session.Refuse("needs --out", output.HasFile ? [] : [_residuals]);

        Scale? scale = _data.GivenScale(session);
        if (scale == Scale.Copula)
        {
            throw new UsageException(
                "a filter takes returns (--scale raw) or prices (--scale prices), not --scale copula"
            );
        }

        (string path, Table table, _) = _data.ReadTable(session, settlesOrder: true);
        if (scale != Scale.Prices && !session.Has(_order))
        {
            TableArguments.TellOrder(session, path, table);
        }

        FilterOptions options = _filter.Read(session) with
        {
            Jumps = session.Get(_jumps) ?? Jumps.Refuse,
            NewestFirst = session.Get(_order) is { } first ? first == ModelFitArguments.First.Newest : null,
            Threads = session.Threads,
            Runner = _runner.Open(session),
        };
        FilterFit fit = session.Compute("Filtering", (progress, token) =>
            table.FilterAsync(scale is null ? null : scale == Scale.Prices, options, progress, token)
        );
        session.Tell(path, [], fit.Warnings);
        double[] Column(SeriesFit series, int place) =>
            session.Get(_residuals) ? series.Residuals() : fit.Data.Column(place);
        output.Save(fit.Data.Names, [.. fit.Series.Select(Column)]);

        session.Report(
            () => Report.ForFilters(fit),
            () => new() { ["rows"] = fit.Data.Rows, ["series"] = fit.Series.Select(ToFields) },
            text =>
            {
                string[] headings = ["series", "ARMA", "innovations", "omega", "alpha", "beta", "nu", "skew"];
                text.WriteRows("<<<>>>>>>", [.. headings, "log-likelihood"], fit.Series.Select(Row), MostShown);

                text.WriteLine();
                text.WriteFacts(
                    ("returns", $"{fit.Data.Rows}"),
                    ("series", $"{fit.Series.Count}"),
                    session.Time,
                    ("written to", session.Get(_out))
                );
            }
        );
    }

    private static string?[] Row(SeriesFit series) =>
        [
            series.Name,
            $"{series.Ar.Count}, {series.Ma.Count}",
            series.HasOwnResiduals ? "own residuals" : Declare.Word(series.Innovations),
            Short(series.Omega),
            Fixed(series.Alpha, 4) + (series.Gamma == 0 ? "" : $", falls {Fixed(series.Alpha + series.Gamma, 4)}"),
            Fixed(series.Beta, 4),
            Fixed(series.Degrees, 2),
            Fixed(series.Skew, 3),
            Fixed(series.LogLikelihood, 3),
        ];
}

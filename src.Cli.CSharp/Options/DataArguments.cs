using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The DATA argument, and the options that say how to read it.</summary>
internal sealed class DataArguments(Command command, bool takesWeights = false)
{
    private readonly TableArguments _table = new(command);

    private readonly Option<string[]?> _columns = command.Names(
        "--columns",
        "a,b,c",
        "The columns to use. Default: a model's variables, or else every numeric column."
    );

    private readonly Option<Scale?> _scale = command.Choice(
        "--scale",
        "raw values, values on the copula scale, or prices. Default: what a model was fitted to, or else raw.",
        ("raw", Scale.Raw),
        ("copula", Scale.Copula),
        ("prices", Scale.Prices)
    );

    private readonly Option<bool> _completeRows = command.Flag(
        "--complete-rows",
        "Leave out the rows that have a gap."
    );

    private readonly Option<string?>? _weights = takesWeights
        ? command.Text(
            "--row-weights",
            "COLUMN",
            "A column that weighs the rows. Whole numbers count as repeated rows; other weights are relative."
        )
        : null;

    public Option? Weights => _weights;

    public string Path(Session session) => _table.Path(session);

    public Scale? GivenScale(Session session) => session.Get(_scale);

    /// <summary>
    /// Reads a table with its column of weights. For a model with names, only its columns need to be usable.
    /// With <paramref name="takesText"/>, columns that are asked for by name may be categories.
    /// </summary>
    public (string Path, Table Table, string? Weights) ReadTable(
        Session session,
        Mixture? model = null,
        bool takesText = false,
        ModelOptions? fit = null,
        bool settlesOrder = false,
        string? subject = null
    )
    {
        string? weights = _weights is null ? null : session.Get(_weights);
        string[] categories =
        [
            .. fit?.ColumnMargins.Where(own => own.Value == MarginKind.Category).Select(own => own.Key) ?? [],
        ];
        TableOptions asked = Choice(session, model, takesText) with
        {
            LabelColumns = categories,
            SubjectColumn = subject,
        };
        Table table = _table.Load(session, asked, fit);
        if (session.Get(_completeRows))
        {
            int rows = table.Rows;
            table = table.CompleteRows();
            session.Note($"{_table.Path(session)}: left out {rows - table.Rows} of {rows} rows, which have gaps");
        }

        TableArguments.TellPositions(session, _table.Path(session), table, model, weights);
        // A fit or a filter settles the order of prices without dates itself.
        if (
            GivenScale(session) == Scale.Prices
            && ((fit is null && !settlesOrder) || table.RunsNewestFirst() is not null)
        )
        {
            TableArguments.TellOrder(session, _table.Path(session), table);
        }

        return (
            _table.Path(session),
            table,
            weights is null ? null : Declare.NameOf(_weights!.Name, weights, table.Names)
        );
    }

    /// <summary>
    /// Passes on the table in pieces, and gives what tells its notes. Null if an option or the file needs all the rows.
    /// </summary>
    public Action? ReadPieces(Session session, JointModel model, Action<Table> take)
    {
        Table? last = null;
        return
            !session.Get(_completeRows)
            && (_weights is null || session.Get(_weights) is null)
            && _table.TryLoadInPieces(session, Choice(session, model.Copula, ModelArguments.HasText(model)), piece =>
                take(last = piece)
            )
            ? () =>
            {
                _table.TellNotes(session, last!);
                TableArguments.TellPositions(session, Path(session), last!, model.Copula);
            }
            : null;
    }

    /// <summary>Reads a table and puts it on the copula scale by itself, for a fit.</summary>
    public Dataset Read(Session session, Mixture? model = null, string[]? discrete = null)
    {
        (string path, Table table, string? weights) = ReadTable(session, model);
        Scale? scale = GivenScale(session);
        return new(path, table, scale ?? Scale.Raw, weights, table.ToCopulaData(scale, weights, discrete));
    }

    /// <summary>Reads the rows that a model is applied to.</summary>
    public ModelRows ReadForModel(Session session, JointModel model)
    {
        (string path, Table table, string? weights) = ReadTable(session, model.Copula, ModelArguments.HasText(model));
        if (
            GivenScale(session) != Scale.Copula
            && (model.HasFilters || (model.FromPrices && GivenScale(session) is null))
        )
        {
            TableArguments.TellOrder(session, path, table);
        }

        return new(session, path, table, OptionsFor(session) with { Weights = weights });
    }

    public ScoreOptions OptionsFor(Session session) =>
        new() { Threads = session.Threads, Scale = (InputScale?)GivenScale(session) };

    private TableOptions Choice(Session session, Mixture? model, bool takesText)
    {
        string? weights = _weights is null ? null : session.Get(_weights);
        IReadOnlyList<string>? columns = session.Get(_columns) ?? model?.Names;
        return new()
        {
            Columns =
                columns is null || weights is null || NameMatch.Find(weights, columns) is not null
                    ? columns
                    : [.. columns, weights],
            Model = session.Get(_columns) is null ? model : null,
            Categories = takesText && (session.Get(_columns) is not null || model is { HasNames: true }),
        };
    }
}

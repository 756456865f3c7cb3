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
        "raw, the default, is ranked; copula is taken as it is; prices become log returns and are ranked.",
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

    // Standard input can be read only once.
    private (string Path, Table Table, string? Weights)? _peeked;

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
        Func<Table, IEnumerable<string>>? notesOf = null,
        Pieces? pieces = null
    )
    {
        if (_peeked is { } known)
        {
            return known;
        }

        string? weights = _weights is null ? null : session.Get(_weights);
        IReadOnlyList<string>? columns = session.Get(_columns) ?? model?.Names;
        Table table = _table.Load(
            session,
            new()
            {
                Columns =
                    columns is null || weights is null || NameMatch.Find(weights, columns) is not null
                        ? columns
                        : [.. columns, weights],
                Pieces = pieces,
                Model = session.Get(_columns) is null ? model : null,
                Categories = takesText && (session.Get(_columns) is not null || model is { HasNames: true }),
            },
            notesOf
        );
        if (session.Get(_completeRows))
        {
            int rows = table.Rows;
            table = table.CompleteRows();
            session.Note($"{_table.Path(session)}: left out {rows - table.Rows} of {rows} rows, which have gaps");
        }

        TableArguments.TellPositions(session, _table.Path(session), table, model, weights);
        if (GivenScale(session) == Scale.Prices)
        {
            TableArguments.TellOrder(session, _table.Path(session), table);
        }

        return (
            _table.Path(session),
            table,
            weights is null ? null : Declare.NameOf(_weights!.Name, weights, table.Names)
        );
    }

    /// <summary>Whether no option needs all the rows at once.</summary>
    public bool HasPieces(Session session) =>
        _table.HasPieces(session) && !session.Get(_completeRows) && (_weights is null || session.Get(_weights) is null);

    /// <summary>Passes on a long table in pieces. A short one gives false, and is kept for the next reading.</summary>
    public bool ReadPieces(Session session, JointModel model, Action<Table> take)
    {
        var pieces = new Pieces(take);
        var last = ReadTable(session, model.Copula, ModelArguments.HasText(model), pieces: pieces);
        if (pieces.HaveStarted)
        {
            take(last.Table);
        }
        else
        {
            _peeked = last;
        }

        return pieces.HaveStarted;
    }

    /// <summary>The number of rows that the next reading for this model will give.</summary>
    public int PeekRows(Session session, JointModel model) =>
        (_peeked = ReadTable(session, model.Copula)).Value.Table.Rows;

    /// <summary>Reads a table and puts it on the copula scale, through a model's margins if they are given.</summary>
    public Dataset Read(
        Session session,
        Mixture? model = null,
        Scale defaultScale = Scale.Raw,
        JointModel? joint = null
    )
    {
        (string path, Table whole, string? weights) = ReadTable(session, model, ModelArguments.HasText(joint));
        (Table table, Scale scale) = (
            weights is null ? whole : whole.WeightedBy(weights),
            GivenScale(session) ?? defaultScale
        );
        return new(path, table, scale, Convert(path, table, scale, joint, session));
    }

    /// <summary>
    /// Reads the rows that a model is applied to, through its margins if it has them, and says where their scale may
    /// surprise.
    /// </summary>
    public Dataset ReadForModel(
        Session session,
        Mixture model,
        JointModel? joint = null,
        Scale defaultScale = Scale.Raw,
        bool takesGaps = true
    )
    {
        bool impliesPrices = joint is { FromPrices: true } && GivenScale(session) is null;
        Dataset data = Read(
            session,
            model,
            impliesPrices ? Scale.Prices : defaultScale,
            joint ?? JointModel.FromMixture(model)
        );
        if (impliesPrices)
        {
            session.Note($"{data.Path}: read as prices, as in the model's fit; --scale raw takes returns");
        }

        var cells = new CellWarnings(data.Scale, takesGaps);
        cells.Add(data.Table);
        cells.Tell(session, data.Path);
        if (
            data.Scale == Scale.Raw
            && GivenScale(session) is null
            && joint?.RanksData != false
            && data.Table.Find(value => value is < 0 or > 1).Count == 0
        )
        {
            session.Note(
                $"{data.Path}: the values lie in [0, 1] and were ranked; --scale copula takes them as they are"
            );
        }

        return data;
    }

    /// <summary>A table that has been read, through the margins of another model.</summary>
    public static Dataset Through(Session session, Dataset data, JointModel joint) =>
        data with
        {
            Values = Convert(data.Path, data.Table, data.Scale, joint, session),
        };

    private static CopulaData Convert(string path, Table table, Scale scale, JointModel? joint, Session session)
    {
        if (Table.FollowsTime(scale, joint))
        {
            TableArguments.TellOrder(session, path, table);
        }

        if (joint is { RanksData: true } && scale == Scale.Raw && table.Rows == 1)
        {
            throw new FormatException(
                $"{path}: one row cannot be ranked; if it is on the copula scale, give --scale copula"
            );
        }

        return (joint is null || scale == Scale.Copula ? table : table.CodedFor(joint)).ToCopulaData(
            scale,
            joint,
            new() { Threads = session.Threads }
        );
    }
}

using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>All that says how a table becomes a model, once or in each window of a backtest.</summary>
internal sealed class ModelFitArguments
{
    private readonly bool _isRolling;
    private readonly FitArguments _fit;
    private readonly MarginArguments _margins;
    private readonly SelectionArguments _selection;
    private readonly MethodArguments _method;
    private readonly ClusterArguments _cluster;
    private readonly Option<bool> _filtered;
    private readonly Option<bool>? _unfiltered;
    private readonly FilterArguments _filter;

    /// <summary>A rolling fit has filters by default, and takes no weights for its rows.</summary>
    public ModelFitArguments(Command command, bool isRolling)
    {
        _isRolling = isRolling;
        _fit = new(command, takesWeights: !isRolling);
        _margins = new(command);
        _selection = new(command);
        _method = new(command);
        _cluster = new(command);
        _filtered = command.Flag(
            "--filter",
            "Fit the residuals of an ARMA-GARCH filter for each series"
                + (isRolling ? ". This is the default." : ", and save the filters with the vine.")
        );
        _unfiltered = isRolling ? command.Flag("--no-filter", "Fit margins that do not change between refits.") : null;
        _filter = new(command, "--filter-criterion");
    }

    public Option<long?> Seed => _method.Seed;

    public string[]? ReadSectors(Session session, Table table) => _cluster.ReadSectors(session, table.Names);

    public (string Path, Table Table, ModelOptions Options) Read(Session session)
    {
        Method method = _method.Read(session, seedIsUsed: _isRolling);
        ClusterSelectOptions? division = _cluster.Read(session, method, _method.AsGiven(session), _fit);
        RefuseConflicts(session, method);
        (FitOptions vine, Vine? template) = _fit.ReadWithStructure(session);
        (string path, Table table, string? weights) = _fit.Data.ReadTable(
            session,
            template is null ? null : Mixture.FromVine(template),
            _margins.TakesText(session),
            own => _margins.NotesOf(session, own)
        );
        string[] names = [.. _margins.Seen(session, table).Names.Where(name => name != weights)];
        Scale scale = _fit.Data.GivenScale(session) ?? Scale.Raw;
        ModelOptions options = _margins.Apply(
            session,
            names,
            new()
            {
                Threads = session.Threads,
                Scale = scale switch
                {
                    Scale.Copula => InputScale.Copula,
                    Scale.Prices => InputScale.Prices,
                    _ => InputScale.Raw,
                },
                WeightColumn = weights,
                Filters = IsFiltered(session) ? _filter.Read(session, path, table, scale) : null,
                StructureOf = template,
                Validation = _method.Validation(session),
            }
        );
        SearchOptions search = _method.Search(session, vine, _fit.HasFamilies(session));
        options = method switch
        {
            Method.Search => options with { Method = FitMethod.Search(search) },
            Method.Ensemble => options with { Method = FitMethod.Ensemble(search) },
            Method.Sparse => options with { Method = FitMethod.Sparse(division), VineOptions = vine },
            _ => _selection.Apply(session, names, options with { VineOptions = vine }, _fit),
        };
        return (path, table, options);
    }

    private bool IsFiltered(Session session) =>
        _unfiltered is null ? session.Get(_filtered) : !session.Get(_unfiltered);

    private void RefuseConflicts(Session session, Method method)
    {
        bool filtered = IsFiltered(session);
        string named = _method.AsGiven(session);
        session.Refuse(
            (filtered, _isRolling) switch
            {
                (true, false) => "does not go with --filter, whose filters are the margins",
                (false, false) => "needs --filter",
                (true, true) => "needs --no-filter, because filters are the margins",
                (false, true) => "does not go with --no-filter",
            },
            filtered ? _margins.All : _filter.All
        );
        session.Refuse("does not go with --filter", filtered && _fit.Data.Weights is { } weights ? [weights] : []);
        session.Refuse($"does not go with {named}", method == Method.Dissmann ? [] : _selection.All);
        session.Refuse(
            $"does not go with {named}, which makes that choice on held-out rows; it takes --families and --truncate",
            method is Method.Search or Method.Ensemble ? _fit.SearchedOptions : []
        );
        session.Refuse(
            "does not go with --response, whose vine has only some of the variables",
            _selection.IsRegression(session) ? [_method.Validate] : []
        );
    }
}

namespace VineFunctional.Cli;

/// <summary>All that says how a table becomes a model, once or in each window of a backtest.</summary>
internal sealed class ModelFitArguments
{
    private readonly bool _isRolling;
    private readonly FitArguments _fit;
    private readonly MarginArguments _margins;
    private readonly SelectionArguments _selection;
    private readonly MethodArguments _method;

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
        Cluster = new(command);
        _filtered = command.Flag(
            "--filter",
            "Fit the residuals of an ARMA-GARCH filter for each series"
                + (isRolling ? ". This is the default." : ", and save the filters with the vine.")
        );
        _unfiltered = isRolling
            ? command.Flag("--no-filter", "Fit margins that do not change between refits, such as those of --margins.")
            : null;
        _filter = new(command, "--filter-criterion");
    }

    public Option<long?> Seed => _method.Seed;

    public ClusterArguments Cluster { get; }

    /// <summary>The table, the options of its fit, and whether that fit is a list of tasks.</summary>
    public (string Path, Table Table, ModelOptions Options, bool HasTasks) Read(Session session)
    {
        Method method = _method.Read(session, seedIsUsed: _isRolling);
        bool isSearched = method is Method.Search or Method.Ensemble;
        bool isFiltered = _unfiltered is null ? session.Get(_filtered) : !session.Get(_unfiltered);
        ClusterSelectOptions? division = Cluster.Read(session, method);
        session.Refuse(
            _isRolling ? "does not go with --no-filter" : "needs --filter",
            isFiltered ? [] : [_filtered, .. _filter.All]
        );
        session.Refuse(
            "does not go with a search or an ensemble, which makes that choice on held-out rows; it takes --families "
                + "and --truncate",
            isSearched ? _fit.SearchedOptions : []
        );
        (FitOptions vine, Vine? template) = _fit.ReadWithStructure(session);
        SearchOptions search = _method.Search(session, vine, _fit.HasFamilies(session));
        ModelOptions options = _margins.Read(session) with
        {
            Threads = session.Threads,
            Scale = (InputScale)(_fit.Data.GivenScale(session) ?? Scale.Raw),
            WeightColumn = _fit.Data.Weights is Option<string?> weights ? session.Get(weights) : null,
            Filters = isFiltered ? _filter.Read(session) : null,
            NoFilter = _isRolling && !isFiltered,
            Method = method switch
            {
                Method.Search => FitMethod.Search(search),
                Method.Ensemble => FitMethod.Ensemble(search),
                Method.Sparse => FitMethod.Sparse(division),
                _ => FitMethod.Dissmann,
            },
            VineOptions = isSearched ? new() : vine,
            StructureOf = template,
            Validation = _method.Validation(session),
        };
        options = _selection.Apply(session, options);
        Declare.Check(options.Check);
        _fit.CheckEffect(session, options.VineOptions);
        (string path, Table table, _) = _fit.Data.ReadTable(
            session,
            template is null ? null : (Mixture)template,
            takesText: options.MarginKind == MarginKind.Auto
                || options.ColumnMargins.Count + options.DiscreteColumns.Count > 0,
            options
        );
        if (isFiltered)
        {
            TableArguments.TellOrder(session, path, table);
        }

        return (path, table, options, isFiltered || method != Method.Dissmann);
    }
}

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
    private readonly Option<bool> _unfiltered;
    private readonly Option<Jumps?> _jumps;
    private readonly Option<First?> _order;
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
            "Fit the residuals of an ARMA-GARCH filter for each series. This is the default"
                + (isRolling ? "." : " for prices.")
        );
        _unfiltered = command.Flag(
            "--no-filter",
            "Fit margins that do not change with time, such as those of --margins."
        );
        _jumps = JumpsOption(command);
        _order = OrderOption(command);
        _filter = new(command, "--filter-criterion");
    }

    public enum First
    {
        Oldest,
        Newest,
    }

    public Option<long?> Seed => _method.Seed;

    public ClusterArguments Cluster { get; }

    public static Option<Jumps?> JumpsOption(Command command) =>
        command.Choice<Jumps>("--jumps", "What to do with prices that look like splits or bad ticks. Default: refuse.");

    public static Option<First?> OrderOption(Command command) =>
        command.Choice<First>("--order", "Which row comes first, in a table without dates.");

    /// <summary>The table, the options of its fit, and whether that fit is a list of tasks.</summary>
    public (string Path, Table Table, ModelOptions Options, bool HasTasks) Read(Session session)
    {
        Method method = _method.Read(session, seedIsUsed: _isRolling);
        bool isSearched = method is Method.Search or Method.Ensemble;
        Scale? scale = _fit.Data.GivenScale(session);
        bool isUnfiltered = session.Get(_unfiltered);
        bool mayFilter = !isUnfiltered && (_isRolling || scale == Scale.Prices || session.Get(_filtered));
        bool isFiltered = mayFilter && (_isRolling || session.Get(_filtered) || session.Has(_filter.All));
        ClusterSelectOptions? division = Cluster.Read(session, method);
        session.Refuse(
            isUnfiltered ? "does not go with --no-filter" : "needs --filter",
            mayFilter ? [] : [_filtered, .. _filter.All]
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
            Scale = (InputScale?)scale ?? (_isRolling ? InputScale.Raw : InputScale.Auto),
            WeightColumn = _fit.Data.Weights is Option<string?> weights ? session.Get(weights) : null,
            Filters = isFiltered ? _filter.Read(session) : null,
            NoFilter = isUnfiltered,
            Jumps = session.Get(_jumps) ?? Jumps.Refuse,
            NewestFirst = session.Get(_order) is { } first ? first == First.Newest : null,
            Method = method switch
            {
                Method.Search => FitMethod.Search(search),
                Method.Ensemble => FitMethod.Ensemble(search),
                Method.Sparse => FitMethod.Sparse(division),
                Method.Dissmann => FitMethod.Dissmann,
                _ => _method.Auto(session),
            },
            VineOptions = isSearched ? new() : vine,
            StructureOf = template,
            Validation = _method.Validation(session),
        };
        options = _method.WithResamples(session, _selection.Apply(session, options));
        Declare.Check(options.Check);
        _fit.CheckEffect(session, options.VineOptions);
        (string path, Table table, _) = _fit.Data.ReadTable(
            session,
            template is null ? null : (Mixture)template,
            takesText: options.MarginKind == MarginKind.Auto
                || options.ColumnMargins.Count + options.DiscreteColumns.Count > 0,
            options,
            subject: _method.Subject(session)
        );
        if (isFiltered && scale != Scale.Prices && options.NewestFirst is null)
        {
            TableArguments.TellOrder(session, path, table);
        }

        return (path, table, options, mayFilter || isSearched || method == Method.Sparse || options.Resamples > 0);
    }
}

namespace VineFunctional.Cli;

/// <summary>DATA with the options of its fits, for the tests and for a truncation, which take ranks.</summary>
internal sealed class TestedArguments(Command command)
{
    public FitArguments Fit { get; } = new(command, takesWeights: true);

    private readonly Option<string[]?> _discrete = MarginArguments.DiscreteOption(command);
    private readonly Option<(string? Name, MarginKind Kind)[]?> _kinds = MarginArguments.KindsOption(
        command,
        "Margins as in 'vine fit'. With auto, text is a category, and counts and point masses are found."
    );
    private readonly Option<bool> _filtered = command.Flag(
        "--filter",
        "Take the residuals of an ARMA-GARCH filter for each series."
    );
    private readonly Option<Jumps?> _jumps = ModelFitArguments.JumpsOption(command);
    private readonly Option<ModelFitArguments.First?> _order = ModelFitArguments.OrderOption(command);
    private readonly FilterArguments _filter = new(command, "--filter-criterion");

    public string[] Discrete(Session session) => session.Get(_discrete) ?? [];

    /// <summary>The ranks, the options of their fits, and those of any margins or filters.</summary>
    public (Dataset Data, FitOptions Options, ModelOptions? Margins) Read(Session session)
    {
        bool isFiltered = session.Get(_filtered);
        session.Refuse("needs --filter", isFiltered ? [] : [_jumps, _order, .. _filter.All]);
        (FitOptions options, Vine? template) = Fit.ReadWithStructure(session);
        Declare.Check(new ModelOptions { VineOptions = options, StructureOf = template }.Check);
        Fit.CheckEffect(session, options);
        Mixture? model = template is null ? null : (Mixture)template;
        // A fit of no trees refuses what no fit can take, and has the data's warnings.
        var noTrees = new FitOptions { Truncation = 0, Threads = session.Threads };
        ModelOptions? margins = isFiltered || session.Has(_kinds) ? ReadMargins(session, noTrees) : null;
        Dataset data;
        if (margins is null)
        {
            data = Fit.Data.Read(session, model, Discrete(session));
            session.Tell(data.Path, [], data.Use(values => Vine.Fit(values, noTrees)).FitSummary!.Warnings);
        }
        else
        {
            (string path, Table table, string? weights) = Fit.Data.ReadTable(session, model, !isFiltered, margins);
            ModelFit found = session.Compute("Fitting margins", table, (progress, token) =>
                table.FitAsync(margins, progress, token)
            );
            session.Tell(path, found.Notes, found.Warnings);
            CopulaData ranks = Complaints.In(table, found.ToTestData);
            data = new(path, table, Fit.Data.GivenScale(session) ?? Scale.Raw, weights, ranks);
        }

        return (data, options with { Structure = template is null ? null : data.Use(template.StructureFor) }, margins);
    }

    private ModelOptions ReadMargins(Session session, FitOptions noTrees)
    {
        ModelOptions options = MarginArguments.OfKinds(session.Get(_kinds) ?? []) with
        {
            Threads = session.Threads,
            Scale = (InputScale?)Fit.Data.GivenScale(session) ?? InputScale.Auto,
            WeightColumn = session.Get((Option<string?>)Fit.Data.Weights!),
            DiscreteColumns = Discrete(session),
            Filters = session.Get(_filtered) ? _filter.Read(session) : null,
            NoFilter = !session.Get(_filtered),
            Jumps = session.Get(_jumps) ?? Jumps.Refuse,
            NewestFirst = session.Get(_order) is { } first ? first == ModelFitArguments.First.Newest : null,
            Method = FitMethod.Dissmann,
            VineOptions = noTrees,
        };
        Declare.Check(options.Check);
        return options;
    }
}

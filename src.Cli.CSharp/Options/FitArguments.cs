namespace VineFunctional.Cli;

/// <summary>DATA and the options of a fit, for every command that fits.</summary>
internal sealed class FitArguments(Command command, bool takesWeights = false)
{
    public DataArguments Data { get; } = new(command, takesWeights);

    private readonly PairArguments _pairs = new(command);

    private readonly Option<string?> _structure = command.Text(
        "--structure",
        "rvine|cvine|dvine|MODEL",
        "The kind of structure to choose, or a model whose structure to keep. Default: rvine."
    );

    private readonly Option<Estimator?> _estimator = command.Choice(
        "--estimator",
        "Maximum likelihood, the default, or inversion of Kendall's tau.",
        ("mle", Estimator.MaximumLikelihood),
        ("itau", Estimator.TauInversion)
    );

    private readonly Option<EdgeWeight?> _edgeWeight = command.Choice(
        "--edge-weight",
        "What each tree maximises; hoeffding is Hoeffding's D, and xi is Chatterjee's. Default: tau.",
        ("tau", EdgeWeight.Tau),
        ("rho", EdgeWeight.Rho),
        ("aic", EdgeWeight.Aic),
        ("hoeffding", EdgeWeight.Hoeffding),
        ("xi", EdgeWeight.Chatterjee)
    );

    private readonly Option<double?> _threshold = command.Share(
        "--threshold",
        "T",
        "Leave a pair independent when |tau| is below T.",
        withEnds: true
    );

    private readonly Option<double?> _prior = command.Share(
        "--dependence-prior",
        "P",
        "For mbicv, the prior probability that a pair of tree 1 is dependent. "
            + $"Default: {Short(new FitOptions().DependencePrior)}."
    );

    private readonly Option<bool> _nonSimplified = command.Flag(
        "--non-simplified",
        "Let a conditional pair's tau be a smooth function of its conditioning variables."
    );

    /// <summary>The options whose choices a search or an ensemble makes for itself.</summary>
    public Option[] SearchedOptions =>
        [_structure, _edgeWeight, _estimator, _threshold, _prior, _nonSimplified, .. _pairs.Rules];

    public bool HasFamilies(Session session) => _pairs.HasFamilies(session);

    public Option NonSimplified => _nonSimplified;

    /// <summary>Warns of the options that these final ones use only in part.</summary>
    public void CheckEffect(Session session, FitOptions options)
    {
        if (
            session.Has(_prior)
            && !(options.Criterion == Criterion.Mbicv || options.ChooseTruncation || options.ChooseThreshold)
        )
        {
            session.Warn("--dependence-prior has no effect on the fitted vine without --criterion mbicv");
        }

        Family[] lost =
            options.Estimator == Estimator.TauInversion && _pairs.HasFamilies(session)
                ? [.. options.Families.Except(Families.Classic)]
                : [];
        if (lost.Length > 0 && options.Families.Intersect(Families.Classic).Any())
        {
            session.Warn($"--estimator itau leaves out {string.Join(", ", lost.Select(family => family.Name()))}");
        }
    }

    /// <summary>The options, and the model whose structure is to be kept.</summary>
    public (FitOptions Options, Vine? Template) ReadWithStructure(Session session)
    {
        string structure = session.Get(_structure) ?? "rvine";
        Shape? shape = structure.ToUpperInvariant() switch
        {
            "RVINE" => Shape.RVine,
            "CVINE" => Shape.CVine,
            "DVINE" => Shape.DVine,
            _ when Path.Exists(structure) => null,
            _ => throw new UsageException(
                $"--structure: expected rvine, cvine, dvine or a model file, and there is no file '{structure}'"
            ),
        };
        var defaults = new FitOptions();
        FitOptions options = _pairs.Read(session, defaults) with
        {
            Shape = shape ?? defaults.Shape,
            Estimator = session.Get(_estimator) ?? defaults.Estimator,
            EdgeWeight = session.Get(_edgeWeight) ?? defaults.EdgeWeight,
            Threshold = session.Get(_threshold) ?? defaults.Threshold,
            DependencePrior = session.Get(_prior) ?? defaults.DependencePrior,
            Simplified = !session.Get(_nonSimplified),
        };
        return shape is not null
            ? (options, null)
            : (options, Session.SingleVine(structure, session.LoadModel(structure).Copula, "--structure"));
    }
}

namespace VineFunctional.Cli;

/// <summary>The options that choose a model of repeated measurements.</summary>
internal sealed class StudyArguments(Command command)
{
    private static readonly (string Word, ErrorStructure Errors)[] s_errors =
    [
        ("ar1", ErrorStructure.Autoregressive),
        ("independent", ErrorStructure.Independent),
        ("compound", ErrorStructure.CompoundSymmetry),
        ("exponential", ErrorStructure.Exponential),
        ("general", ErrorStructure.General),
    ];

    private static readonly (string Word, ResponseMargins Margins)[] s_margins =
    [
        .. s_errors.Select(own => (own.Word, ResponseMargins.FromMixed(own.Errors))),
        ("normal", ResponseMargins.Normal),
        ("by-visit", ResponseMargins.NormalByVisit),
        ("gamma", ResponseMargins.Gamma),
    ];

    private readonly Option<int?> _visits = command.Integer(
        "--visits",
        "N",
        "Model the first N visits. Default: all that ten subjects reached.",
        least: 2,
        most: 200
    );
    private readonly Option<VisitRule?> _rule = command.Choice(
        "--visit-by",
        "Whether a visit is a subject's jth row or the nearest shared time. Default: time, if there is a schedule.",
        ("order", VisitRule.ByOrder),
        ("time", VisitRule.ByTime)
    );
    private readonly Option<double[]?> _schedule = command.Numbers(
        "--schedule",
        "T1,T2,...",
        "The planned times of the visits. Default: found in the data."
    );
    private readonly Option<bool> _fade = command.Flag(
        "--fade",
        "Let dependence fade with the time between visits. This is the default for irregular times."
    );
    private readonly Option<int?> _margins = command.Choice(
        "--margins",
        "A mixed model's margins, by its errors (default: ar1); a normal regression, shared or by visit; or a "
            + "gamma regression.",
        [.. s_margins.Select((choice, index) => (choice.Word, index))]
    );
    private readonly Option<string[]?> _random = command.Names(
        "--random",
        "COVARIATE[,...]",
        "Give the mixed models a random slope in these covariates."
    );
    private readonly Option<bool> _noIntercept = command.Flag(
        "--no-random-intercept",
        "Leave out the mixed models' random intercept."
    );
    private readonly Option<ErrorVariance?> _variance = command.Choice<ErrorVariance>(
        "--variance",
        "The mixed models' errors have one deviation (default), a power of 1 + the time, or one for each visit."
    );
    private readonly Option<Kind?> _model = command.Choice<Kind>(
        "--model",
        "b, the default, is one vine for all; a is one for each number of visits; shared is a with the same families; "
            + "mixed is the mixed model that --margins names."
    );
    private readonly Option<Estimation?> _together = command.Choice<Estimation>(
        "--estimate",
        "The margins with the copula, or before it. Default: together where dropout could bias them."
    );
    private readonly Option<bool> _joint = command.Flag("--joint", "Go on to the copula's joint maximum likelihood.");
    private readonly Option<bool> _nonSimplified = command.Flag(
        "--non-simplified",
        "Let a pair's tau be a smooth function of the visits between its two."
    );
    private readonly PairArguments _pairs = new(
        command,
        families: "parametric without tawn",
        criterion: "bic",
        independenceTest: "0.05"
    );

    private enum Kind
    {
        A,
        B,
        Shared,
        Mixed,
    }

    /// <summary>The errors of the mixed model, if that is wanted in place of the D-vine.</summary>
    public ErrorStructure? MixedErrors(Session session) =>
        session.Get(_model) != Kind.Mixed ? null
        : (session.Get(_margins) ?? 0) < s_errors.Length ? s_errors[session.Get(_margins) ?? 0].Errors
        : throw new UsageException(
            "--model mixed needs --margins to be one of " + string.Join(", ", s_errors.Select(own => own.Word))
        );

    public RepeatedOptions Read(Session session) =>
        new()
        {
            Threads = session.Threads,
            Visits = session.Get(_visits),
            VisitRule = session.Get(_rule) ?? VisitRule.Automatic,
            Schedule = session.Get(_schedule),
            Fade = session.Get(_fade),
            Margins = s_margins[session.Get(_margins) ?? 0].Margins,
            RandomSlopes = session.Get(_random) ?? [],
            RandomIntercept = !session.Get(_noIntercept),
            Variance = session.Get(_variance) ?? ErrorVariance.Constant,
            VinePerLength = session.Get(_model) is Kind.A or Kind.Shared,
            SharedFamilies = session.Get(_model) == Kind.Shared,
            Together = session.Get(_together) is { } how ? how == Estimation.Together : null,
            Joint = session.Get(_joint),
            Pairs = _pairs.Read(session, new RepeatedOptions().Pairs) with
            {
                Simplified = !session.Get(_nonSimplified),
            },
        };

    // The parser takes an option of booleans for a flag.
    private enum Estimation
    {
        Together,
        Separately,
    }
}

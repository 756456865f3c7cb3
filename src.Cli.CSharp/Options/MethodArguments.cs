namespace VineFunctional.Cli;

internal enum Method
{
    Auto,
    Dissmann,
    Search,
    Ensemble,
    Sparse,
}

/// <summary>--method, and the options of the fits that hold rows out.</summary>
internal sealed class MethodArguments(Command command)
{
    private readonly Option<Method?> _method = command.Choice<Method>(
        "--method",
        "auto, the default, which chooses among a few cheap fits on held-out rows; dissmann, the textbook's; search, "
            + "for a longer search; ensemble, for a mixture of vines; or sparse, for cluster selection."
    );

    private readonly Option<FitMethod?> _factors = command.Parsed<FitMethod?>(
        "--factors",
        "auto|N",
        "Fit a factor vine with N hidden factors, or with as many as held-out rows choose.",
        text =>
            text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? FitMethod.Factors()
            : int.TryParse(text, out int count) && count > 0 ? FitMethod.Factors(count)
            : throw new FormatException($"expected auto or a whole number from 1, not '{text}'")
    );

    private readonly Option<int?> _effort = command.Integer(
        "--effort",
        "N",
        $"How many structures a search or an ensemble tries. Default: {new SearchOptions().Effort}."
    );

    private readonly Option<int?> _validate = command.Integer(
        "--validate",
        "K",
        "Fit K times more, each without a part of the rows, and score that part beside a Gaussian and a t copula.",
        least: 2
    );

    private readonly Option<int?> _resamples = ResamplesOption(
        command,
        "Fit N times more, each to half of the rows, so that the model's answers have 95% intervals. 200 serve well."
    );

    private readonly Option<bool> _blocks = command.Flag(
        "--blocks",
        "Hold out or resample blocks of consecutive rows, not random ones. Prices, filters and dates imply it."
    );

    private readonly Option<string?> _subject = command.Text(
        "--subject",
        "COLUMN",
        "Hold out or resample the rows of each subject together. Default: a column with a name such as patient or id."
    );

    private readonly Option<long?> _seed = command.Seed();

    public Option<long?> Seed => _seed;

    public string? Subject(Session session) => session.Get(_subject);

    public static Option<int?> ResamplesOption(Command command, string help) =>
        command.Integer("--resamples", "N", help, least: 2, most: 10_000);

    /// <summary>The options with any resamples.</summary>
    public ModelOptions WithResamples(Session session, ModelOptions options) =>
        session.Get(_resamples) is { } count
            ? options with
            {
                Resamples = count,
                ResampleSeed = session.Get(_seed) ?? 0,
                ResampleBlocks = session.Get(_blocks),
            }
            : options;

    public Method Read(Session session, bool seedIsUsed)
    {
        Method method = session.Get(_method) ?? Method.Auto;
        session.Refuse("is a method of its own, and takes no other", method == Method.Auto ? [] : [_factors]);
        session.Refuse("needs --validate or --resamples", session.Has(_validate, _resamples) ? [] : [_subject]);
        if (method is not (Method.Search or Method.Ensemble))
        {
            session.Refuse("needs --method search or ensemble", _effort);
            session.Refuse(
                "needs --validate, --resamples, --method search or --method ensemble",
                session.Has(_validate, _resamples) ? [] : [_blocks]
            );
            if (!seedIsUsed && session.Has(_seed) && !session.Has(_validate, _resamples))
            {
                session.Warn(
                    "--seed has no effect without --validate, --resamples, --method search or --method ensemble"
                );
            }
        }

        return method;
    }

    /// <summary>The default method, or the factor vine that takes its place.</summary>
    public FitMethod Auto(Session session) => session.Get(_factors) ?? FitMethod.Auto;

    /// <summary>The options of a search or an ensemble, within the families and trees that were given.</summary>
    public SearchOptions Search(Session session, FitOptions limits, bool hasFamilies)
    {
        var defaults = new SearchOptions();
        return new()
        {
            Effort = session.Get(_effort) ?? defaults.Effort,
            Families = hasFamilies ? limits.Families : defaults.Families,
            Truncation = limits.Truncation,
            InTimeOrder = session.Get(_blocks),
            Seed = session.Get(_seed) ?? defaults.Seed,
        };
    }

    /// <summary>Null without --validate.</summary>
    public ValidationOptions? Validation(Session session) =>
        session.Get(_validate) is { } folds
            ? new()
            {
                Folds = folds,
                InTimeOrder = session.Get(_blocks),
                Seed = session.Get(_seed) ?? new ValidationOptions().Seed,
            }
            : null;
}

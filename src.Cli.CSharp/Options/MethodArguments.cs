using System.CommandLine;

namespace VineFunctional.Cli;

internal enum Method
{
    Dissmann,
    Cluster,
    Search,
    Ensemble,
}

/// <summary>--method, and the options of the fits that hold rows out.</summary>
internal sealed class MethodArguments(Command command)
{
    private readonly Option<Method?> _method = command.Choice(
        "--method",
        "dissmann, the default; search, for the one vine that is best on held-out rows; ensemble, for a mixture of "
            + "vines; or cluster, for a sparse vine of hundreds or thousands of variables.",
        ("dissmann", Method.Dissmann),
        ("search", Method.Search),
        ("ensemble", Method.Ensemble),
        ("cluster", Method.Cluster));

    private readonly Option<int?> _effort = command.Integer(
        "--effort", "N", "How many structures a search or an ensemble tries. Default: 32.", least: 1);

    private readonly Option<int?> _validate = command.Integer(
        "--validate",
        "K",
        "Fit K times more, each without a part of the rows, and score that part beside a Gaussian and a t copula.",
        least: 2);

    private readonly Option<long?> _seed = command.Seed();

    public Option Validate => _validate;

    public Method Read(Session session)
    {
        Method method = session.Get(_method) ?? Method.Dissmann;
        if (method is not (Method.Search or Method.Ensemble))
        {
            session.Refuse("needs --method search or ensemble", _effort);
            if (session.Get(_seed) is not null && session.Get(_validate) is null)
            {
                session.Warn("--seed has no effect without --validate, --method search or --method ensemble");
            }
        }

        return method;
    }

    /// <summary>The options of a search or an ensemble, within the families and trees that were given.</summary>
    public SearchOptions Search(Session session, FitOptions limits, bool hasFamilies, bool inTimeOrder)
    {
        var defaults = new SearchOptions();
        return new()
        {
            Threads = limits.Threads,
            Runner = limits.Runner,
            Effort = session.Get(_effort) ?? defaults.Effort,
            Families = hasFamilies ? limits.Families : defaults.Families,
            Truncation = limits.Truncation,
            InTimeOrder = inTimeOrder,
            Seed = session.Get(_seed) ?? 0,
        };
    }

    /// <summary>Null without --validate.</summary>
    public ValidationOptions? Validation(Session session, bool inTimeOrder) => session.Get(_validate) is { } folds
        ? new() { Threads = session.Threads, Folds = folds, InTimeOrder = inTimeOrder, Seed = session.Get(_seed) ?? 0 }
        : null;
}

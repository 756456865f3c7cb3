using System.CommandLine;

namespace VineFunctional.Cli;

/// <summary>The options of 'vine fit' that steer or follow its choice of a vine.</summary>
internal sealed class SelectionArguments(Command command)
{
    private readonly Option<string[]?> _given = command.Names("--given", "a,b", "Choose a structure in which simulation given these variables is exact.");

    private readonly Option<string?> _response = command.Text(
        "--response", "NAME", "Fit a D-vine regression of this variable for 'vine predict', with the covariates that forward selection keeps.");

    private readonly Option<bool> _chooseTruncation = command.Flag("--choose-truncation", "Choose the number of trees by mBICv.");
    private readonly Option<bool> _chooseThreshold = command.Flag("--choose-threshold", "Choose --threshold by mBICv.");
    private readonly Option<bool> _joint = command.Flag("--joint", "Go on to the maximum likelihood over all parameters at once.");
    private readonly Option<bool> _errors = command.Flag("--standard-errors", "Give each parameter's standard error.");

    public Option[] All => [_given, _response, _chooseTruncation, _chooseThreshold, _joint, _errors];

    public bool IsRegression(Session session) => session.Get(_response) is not null;

    /// <summary>The fitted vine, and the summary of its selection, which holds the warnings.</summary>
    public (Vine Vine, FitSummary Selection) Fit(Session session, Dataset data, FitOptions options, FitArguments fit)
    {
        session.Refuse("does not go with --choose-threshold", session.Get(_chooseThreshold) ? [fit.Threshold] : []);
        session.Refuse(
            "are those of maximum likelihood, so with --estimator itau they need --joint",
            options.Estimator == Estimator.TauInversion && !session.Get(_joint) ? [_errors] : []);
        IReadOnlyList<string> names = data.Values.Names;
        options = options with
        {
            Given = session.Get(_given)?.Select(name => Declare.PlaceOf("--given", name, names)).ToArray(),
            ChooseTruncation = session.Get(_chooseTruncation),
            ChooseThreshold = session.Get(_chooseThreshold),
        };
        int? response = session.Get(_response) is { } named ? Declare.PlaceOf("--response", named, names) : null;
        fit.CheckEffect(session, options, IsRegression(session));
        Vine chosen = data.Use(values => session.Compute("Fitting", (progress, token) => response is { } place
            ? Vine.FitRegressionAsync(values, place, options, progress, token)
            : Vine.FitAsync(values, options, progress, token)));
        return (
            session.Get(_joint) ? data.Use(values => session.Compute("Joint fit", (progress, token) => chosen.RefitJointlyAsync(values, options, progress, token))) : chosen,
            chosen.FitSummary!);
    }

    /// <summary>For each edge, if they were asked for.</summary>
    public double?[][]? StandardErrors(Session session, Dataset data, Vine vine)
    {
        var method = new EstimationMethod { Threads = session.Threads, Joint = session.Get(_joint), FromRanks = data.Scale != Tables.Scale.Copula };
        return session.Get(_errors)
            ? data.Use(values => session.Compute("Standard errors", (progress, token) => vine.StandardErrorsAsync(values, method, progress, token)))
            : null;
    }
}

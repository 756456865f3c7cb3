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

    /// <summary>How these options fit rows of the data.</summary>
    public Fitter Read(Session session, Dataset data, FitOptions options, FitArguments fit)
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
        bool isJoint = session.Get(_joint);
        return async (rows, progress, token) =>
        {
            IProgress<double>? selecting = isJoint ? new Part(progress, 0, 0.1) : progress;
            Vine chosen = await (response is { } place
                ? Vine.FitRegressionAsync(rows, place, options, selecting, token)
                : Vine.FitAsync(rows, options, selecting, token));
            return Fitted.Of(
                isJoint ? await chosen.RefitJointlyAsync(rows, options, new Part(progress, 0.1, 1), token) : chosen,
                chosen.FitSummary);
        };
    }

    /// <summary>For each edge, if they were asked for.</summary>
    public double?[][]? StandardErrors(Session session, Dataset data, Vine vine)
    {
        var method = new EstimationMethod { Threads = session.Threads, Joint = session.Get(_joint), FromRanks = data.Scale != Tables.Scale.Copula };
        return session.Get(_errors)
            ? data.Use(values => session.Compute("Standard errors", (progress, token) => vine.StandardErrorsAsync(values, method, progress, token)))
            : null;
    }

    private sealed class Part(IProgress<double>? whole, double start, double finish) : IProgress<double>
    {
        public void Report(double value) => whole?.Report(start + (value * (finish - start)));
    }
}

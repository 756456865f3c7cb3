using System.CommandLine;

namespace VineFunctional.Cli;

/// <summary>The options of 'vine fit' that steer or follow its choice of a vine.</summary>
internal sealed class SelectionArguments(Command command)
{
    private readonly Option<string[]?> _given = command.Names(
        "--given",
        "a,b",
        "Choose a structure in which simulation given these variables is exact."
    );

    private readonly Option<string?> _response = command.Text(
        "--response",
        "NAME",
        "Fit a D-vine regression of this variable for 'vine predict', with the covariates that forward selection keeps."
    );

    private readonly Option<bool> _chooseTruncation = command.Flag(
        "--choose-truncation",
        "Choose the number of trees by mBICv."
    );
    private readonly Option<bool> _chooseThreshold = command.Flag("--choose-threshold", "Choose --threshold by mBICv.");
    private readonly Option<bool> _joint = command.Flag(
        "--joint",
        "Go on to the maximum likelihood over all parameters at once."
    );
    private readonly Option<bool> _errors = command.Flag("--standard-errors", "Give each parameter's standard error.");

    public Option[] All => [_given, _response, _chooseTruncation, _chooseThreshold, _joint, _errors];

    public bool IsRegression(Session session) => session.Get(_response) is not null;

    public ModelOptions Apply(Session session, IReadOnlyList<string> names, ModelOptions options, FitArguments fit)
    {
        session.Refuse("does not go with --choose-threshold", session.Get(_chooseThreshold) ? [fit.Threshold] : []);
        session.Refuse(
            "are those of maximum likelihood, so with --estimator itau they need --joint",
            options.VineOptions.Estimator == Estimator.TauInversion && !session.Get(_joint) ? [_errors] : []
        );
        FitOptions vine = options.VineOptions with
        {
            ChooseTruncation = session.Get(_chooseTruncation),
            ChooseThreshold = session.Get(_chooseThreshold),
        };
        fit.CheckEffect(session, vine, IsRegression(session), options.StructureOf is not null);
        return options with
        {
            VineOptions = vine,
            Method = session.Get(_response) is { } response
                ? FitMethod.Regression(Declare.NameOf("--response", response, names))
                : FitMethod.Dissmann,
            GivenColumns = [.. (session.Get(_given) ?? []).Select(name => Declare.NameOf("--given", name, names))],
            FitJointly = session.Get(_joint),
            StandardErrors = session.Get(_errors),
        };
    }
}

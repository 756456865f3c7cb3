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

    /// <summary>The options with these added. A response takes the place of the default method.</summary>
    public ModelOptions Apply(Session session, ModelOptions options)
    {
        session.Refuse(
            "is a method of its own, and takes no other",
            options.Method == FitMethod.Auto || options.Method == FitMethod.Dissmann ? [] : [_response]
        );
        return options with
        {
            VineOptions = options.VineOptions with
            {
                ChooseTruncation = session.Get(_chooseTruncation),
                ChooseThreshold = session.Get(_chooseThreshold),
            },
            Method = session.Get(_response) is { } response ? FitMethod.Regression(response) : options.Method,
            GivenColumns = session.Get(_given) ?? [],
            FitJointly = session.Get(_joint),
            StandardErrors = session.Get(_errors),
        };
    }
}

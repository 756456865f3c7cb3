namespace VineFunctional.Cli;

/// <summary>What is held, and the levels of its risk.</summary>
internal sealed class PositionArguments(Command command, string equalWeight, string draws)
{
    private readonly Option<(string Name, double Value)[]?> _weights = command.Assignments(
        "--sum",
        $"The weight of each variable in the sum; those not named get 0. Default: {equalWeight}."
    );

    private readonly Option<(string Name, double Value)[]?> _holdings = command.Assignments(
        "--holdings",
        "In place of --sum, the money that is held in each series. The loss is then in money too."
    );

    private readonly Option<bool> _minimise = command.Flag(
        "--minimise",
        "In place of --sum, choose the weights that sum to 1 and have the least shortfall at the highest level."
    );

    private readonly Option<(string? Name, (double, double) Range)[]?> _bounds = command.Parsed<(
        string?,
        (double, double)
    )[]?>(
        "--weight-bounds",
        "[NAME=]LOW:HIGH,...",
        "The bounds on every weight that is chosen, or on those that are named. Default: 0:1.",
        list => [.. Declare.SplitNames(list).Select(Bound)],
        repeats: true
    );

    private readonly Option<bool> _gains = command.Flag(
        "--gains",
        "The sum is a gain, such as a return, so the loss is its negative. Prices, filters and --holdings imply it."
    );

    private readonly Option<double[]?> _levels = command.Numbers(
        "--levels",
        "P1,P2,...",
        $"Default: {string.Join(',', new PortfolioOptions().Levels.Select(level => Short(level)))}."
    );

    private readonly Option<int?> _horizon = command.Integer(
        "--horizon",
        "N",
        "The periods over which the loss builds up. Default: 1.",
        most: 1000
    );

    private readonly Option<int?> _draws = command.Integer("--draws", "N", $"Simulated rows. Default: {draws}.");

    /// <summary>The options that say what is held.</summary>
    public Option[] Held => [_weights, _holdings, _minimise, _gains];

    private static (string?, (double, double)) Bound(string entry) =>
        entry.LastIndexOf('=') is var sign && sign < 0
            ? (null, Declare.Interval(entry))
            : (entry[..sign].Trim(), Declare.Interval(entry[(sign + 1)..]));

    public PortfolioOptions Read(Session session, IReadOnlyList<string> names)
    {
        Dictionary<string, double>? Named(Option<(string Name, double Value)[]?> option) =>
            session
                .Get(option)
                ?.ToDictionary(entry => Declare.NameOf(option.Name, entry.Name, names), entry => entry.Value);

        session.Refuse("does not go with --holdings", session.Get(_holdings) is null ? [] : [_weights]);
        session.Refuse("does not go with --minimise", session.Get(_minimise) ? [_weights, _holdings] : []);
        session.Refuse("needs --minimise", session.Get(_minimise) ? [] : [_bounds]);
        var bounds = (session.Get(_bounds) ?? []).ToLookup(
            own => own.Name is null ? null : Declare.NameOf(_bounds.Name, own.Name, names),
            own => own.Range
        );
        session.Refuse("gives two ranges for one weight", bounds.Any(own => own.Count() > 1) ? [_bounds] : []);
        return new()
        {
            Threads = session.Threads,
            Weights = Named(_weights),
            Holdings = Named(_holdings),
            Minimise = session.Get(_minimise),
            WeightRange = bounds[null].Cast<(double, double)?>().FirstOrDefault(),
            WeightBounds = session.Has(_bounds)
                ? bounds.Where(own => own.Key is not null).ToDictionary(own => own.Key!, own => own.First())
                : null,
            Gains = session.Get(_gains),
            Horizon = session.Get(_horizon) ?? new PortfolioOptions().Horizon,
            Draws = session.Get(_draws),
            Levels = session.Get(_levels) ?? new PortfolioOptions().Levels,
        };
    }
}

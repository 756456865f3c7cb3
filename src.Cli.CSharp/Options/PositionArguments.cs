namespace VineFunctional.Cli;

/// <summary>What is held, and the levels of its risk.</summary>
internal sealed class PositionArguments(Command command, string equalWeight, int draws)
{
    private readonly Option<(string Name, double Value)[]?> _weights = command.Assignments(
        "--sum",
        $"The weight of each variable in the sum; those not named get 0. Default: {equalWeight}."
    );

    private readonly Option<(string Name, double Value)[]?> _holdings = command.Assignments(
        "--holdings",
        "In place of --sum, the money that is held in each series. The loss is then in money too."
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

    private readonly Option<int?> _draws = command.Integer("--draws", "N", $"Simulated rows. Default: {draws}.");

    public PortfolioOptions Read(Session session, IReadOnlyList<string> names)
    {
        Dictionary<string, double>? Named(Option<(string Name, double Value)[]?> option) =>
            session
                .Get(option)
                ?.ToDictionary(entry => Declare.NameOf(option.Name, entry.Name, names), entry => entry.Value);

        session.Refuse("does not go with --holdings", session.Get(_holdings) is null ? [] : [_weights]);
        return new()
        {
            Threads = session.Threads,
            Weights = Named(_weights),
            Holdings = Named(_holdings),
            Gains = session.Get(_gains),
            Draws = session.Get(_draws),
            Levels = session.Get(_levels) ?? new PortfolioOptions().Levels,
        };
    }
}

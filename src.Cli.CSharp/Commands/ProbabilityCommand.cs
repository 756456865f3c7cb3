namespace VineFunctional.Cli;

internal sealed class ProbabilityCommand(Command command)
    : VineCommand(command, "Give the probability that variables lie within bounds together.")
{
    private readonly ModelArguments _model = new(command);
    private readonly KnownArguments _known = new(
        command,
        "What is known, so that the probability is a conditional one.",
        "Variables that are"
    );
    private readonly Option<(string Name, string Text)[]?> _at = command.Values(
        "--at",
        "Categories, counts or point masses that have exactly these values."
    );
    private readonly Option<long?> _seed = command.Seed();

    public override void Run(Session session)
    {
        if (!_known.HasBounds(session) && !session.Has(_at))
        {
            throw new UsageException("give some bounds with --below or --above");
        }

        JointModel model = _model.Load(session);
        Conditional given = model.Given(_known.Given(session, model));
        KeyValuePair<string, Known>[] parts =
        [
            .. _known.Bounds(session, model),
            .. KnownArguments.Read(session, _at, model),
        ];

        Approximation found = session.Compute("Integrating", (progress, token) =>
            given.ProbabilityAsync(parts, session.Get(_seed) ?? 0, session.Running, progress, token)
        );
        session.Report(
            () =>
                new(
                    "Joint probability",
                    $"The variables lie within these bounds together with probability {Short(found.Value)}."
                ),
            () => new() { ["value"] = found.Value, ["standardError"] = found.Error },
            text =>
                text.WriteFacts(
                    ("probability", Short(found.Value, 6)),
                    ("standard error", Short(found.Error, 2)),
                    session.Time
                )
        );
    }
}

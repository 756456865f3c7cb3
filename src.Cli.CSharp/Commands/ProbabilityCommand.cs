namespace VineFunctional.Cli;

internal sealed class ProbabilityCommand(Command command)
    : VineCommand(command, "Give the probability of an event, such as that variables lie within bounds together.")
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
    private readonly Option<string?> _event = command.Text(
        "--event",
        "EXPRESSION",
        "In place of bounds, any event, however rare, such as 'load > strength'."
    );
    private readonly Option<double?> _precision = command.Share(
        "--precision",
        "SHARE",
        "Sample the --event until the numerical error is at most this share of its probability. Default: 0.01."
    );
    private readonly Option<long?> _seed = command.Seed();

    public override void Run(Session session)
    {
        if ((_known.HasBounds(session) || session.Has(_at)) == session.Has(_event))
        {
            throw new UsageException(
                session.Has(_event)
                    ? "--event takes no --above, --below or --at; write them into it, or as conditions into --given"
                    : "give some bounds with --below or --above, or an --event"
            );
        }

        session.Refuse("needs --event", session.Has(_event) ? [] : [_precision]);
        JointModel model = _model.Load(session);
        Conditional given = model.Given(_known.Given(session, model));
        KeyValuePair<string, Known>[] parts =
        [
            .. _known.Bounds(session, model),
            .. KnownArguments.Read(session, _at, model),
        ];

        var holds = session.Get(_event) is { } formula ? new Expression(_event.Name, formula, model).ToEvent() : null;
        var options = new EventOptions { Threads = session.Threads, Seed = session.Get(_seed) ?? 0 };
        options = options with { Precision = session.Get(_precision) ?? options.Precision };
        Approximation found = session.Compute("Integrating", (progress, token) =>
            holds is null
                ? given.ProbabilityAsync(parts, options.Seed, session.Running, progress, token)
                : given.ProbabilityThatAsync(holds, options, progress, token)
        );
        var uncertainty = session.Uncertainty(found.Interval is not null, model);
        session.Report(
            () =>
                new(
                    "Joint probability",
                    $"{(holds is null ? "The variables lie within these bounds together" : "The event happens")} "
                        + $"with probability {EstimateOutput.Chance(found)}."
                        + (EstimateOutput.Interval(found) is { } ends ? $" Its 95% interval is {ends}." : "")
                ),
            () =>
                new()
                {
                    ["value"] = found.Value,
                    ["standardError"] = found.Error,
                    ["valueInterval"] = found.Interval,
                },
            text =>
                text.WriteFacts(
                    ("probability", EstimateOutput.Both(found, Math.Round(found.Value))),
                    ("numerical error", Short(found.Error, 1)),
                    uncertainty,
                    session.Time
                )
        );
    }
}

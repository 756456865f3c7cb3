namespace VineFunctional.Cli;

internal sealed class DistanceCommand(Command command)
    : VineCommand(command, "Measure the Kullback-Leibler distance from one model to another.")
{
    private const int MostShown = 8;

    private readonly Argument<string> _model = command.Model();
    private readonly Argument<string> _other = command.Positional(
        "OTHER",
        "Another model file, 'gaussian' for MODEL's matched Gaussian vine, or 'independence'."
    );
    private readonly DistanceArguments _distance = new(command);

    public override void Run(Session session)
    {
        (string from, string to) = (session.Get(_model), session.Get(_other));
        DistanceOptions options = _distance.Read(session);
        JointModel model = session.LoadModel(from);
        Vine vine = model.Copula.Members[0].Vine;
        JointModel other = to.ToUpperInvariant() switch
        {
            "GAUSSIAN" => model.ToCopula(own =>
                Session.SingleVine(from, own, "the matched Gaussian vine").ToMatchedGaussian()
            ),
            "INDEPENDENCE" => JointModel.FromVine(vine.ToIndependence()),
            _ when Path.Exists(to) => session.LoadModel(to),
            _ => throw new FileNotFoundException(
                $"{to}: there is no such file; OTHER is a model file, 'gaussian' or 'independence'"
            ),
        };

        Distance distance = Complaints.Reworded(
            () =>
                session.Compute("Measuring", (progress, token) =>
                    model.DistanceToAsync(other, options, progress, token)
                ),
            cause => $"from {from} to {to}: {cause}"
        );

        string measure = DistanceArguments.NameOf(distance.Measure);
        if (
            distance.Measure is not (Measure.KullbackLeibler or Measure.Quadrature)
            && distance.Diagonal?.SequenceEqual(vine.Structure.Diagonal) == false
        )
        {
            session.Note(
                $"{to} cannot take the diagonal of {from}, so {measure} used one that they share; its value depends on "
                    + $"the diagonal"
            );
        }

        DistanceArguments.WarnAbout(session, distance);
        (string Name, double Value)[] trees = [.. distance.ByTree.Select((part, tree) => ($"{tree + 1}", part))];
        IEnumerable<int> order = distance.ByColumn.Count == 0 ? [] : distance.Diagonal ?? vine.Structure.Diagonal;
        (string Name, double Value)[] columns =
        [
            .. order.Select(place => (vine.Names[place], distance.ByColumn[place])),
        ];
        var uncertainty = session.Uncertainty(distance.ValueInterval is not null, model, other);
        var value = new Approximation(distance.Value, distance.StandardError ?? 0)
        {
            Interval = distance.ValueInterval,
        };
        session.Report(
            () => Report.ForDistance(vine, distance),
            () =>
                new()
                {
                    ["measure"] = measure,
                    ["symmetric"] = distance.Symmetric,
                    ["value"] = distance.Value,
                    ["standardError"] = distance.StandardError,
                    ["interval"] = distance.Interval,
                    ["valueInterval"] = distance.ValueInterval,
                    ["draws"] = distance.Draws,
                    ["equivalentCorrelation"] = distance.EquivalentCorrelation,
                    ["byTree"] = distance.ByTree,
                    ["byColumn"] = columns.Select(column => new Fields
                    {
                        ["variable"] = column.Name,
                        ["value"] = column.Value,
                    }),
                },
            text =>
            {
                text.WriteFacts(
                    ("from", from),
                    ("to", to),
                    (distance.Symmetric ? $"{measure}, both ways" : measure, EstimateOutput.Both(value)),
                    ("numerical error", Short(distance.StandardError, 1)),
                    uncertainty,
                    ("draws", distance.Draws > 0 ? $"{distance.Draws}" : null),
                    (
                        "as far as",
                        $"a correlation of {Fixed(distance.EquivalentCorrelation, 3)} between all variables is from "
                            + $"independence"
                    ),
                    session.Time
                );
                WriteParts(text, "tree", trees);
                WriteParts(text, "column", columns);
            }
        );
    }

    /// <summary>The largest parts, in their own order.</summary>
    private static void WriteParts(TextWriter text, string kind, (string Name, double Value)[] parts)
    {
        if (parts.Length == 0)
        {
            return;
        }

        var largest = parts.OrderByDescending(part => Math.Abs(part.Value)).Take(text.Limit(MostShown)).ToHashSet();
        text.WriteLine();
        text.WriteRows(
            "<>",
            [kind, "adds"],
            parts.OrderByDescending(largest.Contains).Select(part => new[] { part.Name, Short(part.Value, 3) }),
            MostShown,
            "smaller; --json lists them all"
        );
    }
}

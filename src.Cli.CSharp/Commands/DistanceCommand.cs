using System.CommandLine;
using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

internal sealed class DistanceCommand : VineCommand
{
    private readonly Argument<string> _model;
    private readonly Argument<string> _other;
    private readonly DistanceArguments _distance;

    public DistanceCommand()
        : base("distance", "Measure the Kullback-Leibler distance from one model to another.")
    {
        _model = this.Model();
        _other = this.Positional("OTHER", "Another model file, 'gaussian' for MODEL's matched Gaussian vine, or 'independence'.");
        _distance = new(this);
    }

    public override void Run(Session session)
    {
        (string from, string to) = (session.Get(_model), session.Get(_other));
        DistanceOptions options = _distance.Read(session);
        Vine vine = session.LoadModel(from);
        Vine other = to.ToUpperInvariant() switch
        {
            "GAUSSIAN" => vine.ToMatchedGaussian(),
            "INDEPENDENCE" => vine.ToIndependence(),
            _ when Path.Exists(to) => session.LoadModel(to),
            _ => throw new FileNotFoundException($"{to}: there is no such file; OTHER is a model file, 'gaussian' or 'independence'"),
        };

        Distance distance;
        try
        {
            distance = session.Compute("Measuring", (progress, token) => vine.DistanceToAsync(other, options, progress, token));
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"from {from} to {to}: {error.Message}", error);
        }

        string measure = DistanceArguments.NameOf(distance.Measure);
        if (distance.Diagonal?.SequenceEqual(vine.Structure.Diagonal) == false)
        {
            session.Note($"{to} cannot take the diagonal of {from}, so {measure} used one that they share; its value depends on the diagonal");
        }

        if (!double.IsFinite(distance.Value))
        {
            session.Warn($"{measure} is not finite: the models are too far apart for it");
        }

        session.Report(
            () => new() { ["measure"] = measure, ["value"] = distance.Value, ["standardError"] = distance.StandardError },
            text => text.WriteFacts(
                ("from", from),
                ("to", to),
                (measure, Short(distance.Value, 6)),
                ("standard error", distance.StandardError is { } error ? Short(error, 2) : null),
                ("seconds", Fixed(session.Seconds, 3))));
    }
}

using static VineFunctional.Cli.TextOutput;

namespace VineFunctional.Cli;

/// <summary>The graph behind a sparse vine, as JSON or as text.</summary>
internal sealed class ClusterOutput(ClusterFit fit, string[]? sectors)
{
    private readonly GaussianGraph _graph = fit.Graph;
    private readonly IReadOnlyList<double>? _shares = sectors is null ? null : fit.Graph.Concentrations(sectors);

    private IEnumerable<IReadOnlyList<int>> Clusters => _graph.Components.Where(variables => variables.Count > 1);

    private double? MeanShare => _shares is { Count: > 0 } ? _shares.Average() : null;

    public Fields ToFields() => new()
    {
        ["penalty"] = _graph.Penalty,
        ["components"] = _graph.Components.Count,
        ["largest"] = _graph.Components[0].Count,
        ["edges"] = _graph.Edges.Count,
        ["fill"] = fit.Fill,
        ["logLikelihood"] = _graph.LogLikelihood,
        ["bic"] = _graph.Bic,
        ["gic"] = _graph.Gic,
        ["sectorConcentration"] = MeanShare,
        ["clusters"] = Clusters.Select((variables, place) => new Fields
        {
            ["variables"] = variables.Select(variable => fit.Vine.Names[variable]),
            ["sectorConcentration"] = _shares?[place],
        }),
    };

    public void Write(TextWriter text)
    {
        text.WriteFacts(
            ("lasso penalty", Short(_graph.Penalty)),
            ("clusters", $"{Clusters.Count()} of up to {_graph.Components[0].Count} variables, and {_graph.Components.Count - Clusters.Count()} variables alone"),
            ("trees filled", $"{fit.Fill}"),
            ("sector concentration", MeanShare is { } mean ? $"{Fixed(mean, 3)} on average; {_shares!.Count(share => share == 1)} clusters lie in one sector" : null),
            ("Gaussian graph", $"{_graph.Edges.Count} edges, log-likelihood {Fixed(_graph.LogLikelihood, 3)}, GIC {Fixed(_graph.Gic, 3)}"));
        text.WriteLine();
    }
}

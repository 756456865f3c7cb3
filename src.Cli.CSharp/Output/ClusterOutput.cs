namespace VineFunctional.Cli;

/// <summary>The graph behind a sparse vine, as JSON or as text.</summary>
internal sealed class ClusterOutput(ClusterFit fit, string[]? sectors, (bool Graph, bool Fill) leftOpen)
{
    private const string Chosen = "chosen on held-out rows";

    private readonly GaussianGraph _graph = fit.Graph;
    private readonly IReadOnlyList<double>? _shares = sectors is null ? null : fit.Graph.Concentrations(sectors);

    private IEnumerable<IReadOnlyList<int>> Clusters => _graph.Components.Where(variables => variables.Count > 1);

    private double? MeanShare => _shares is { Count: > 0 } ? _shares.Average() : null;

    public Fields ToFields() =>
        new()
        {
            ["penalty"] = _graph.Penalty,
            ["components"] = _graph.Components.Count,
            ["largest"] = _graph.Components[0].Count,
            ["edges"] = _graph.Edges.Count,
            ["fill"] = fit.Fill,
            ["depth"] = fit.Depth,
            ["maxCluster"] = fit.MaxCluster,
            ["heldOutRows"] = fit.HeldOutRows,
            ["heldOutByDepth"] = fit.HeldOutByDepth,
            ["refitted"] = _graph.IsRefitted,
            ["logLikelihood"] = _graph.LogLikelihood,
            ["bic"] = _graph.Bic,
            ["gic"] = _graph.Gic,
            ["sectorConcentration"] = MeanShare,
            ["clusters"] = Clusters.Select(
                (variables, place) =>
                    new Fields
                    {
                        ["variables"] = variables.Select(variable => fit.Vine.Names[variable]),
                        ["penalty"] = _graph.Penalties[place],
                        ["sectorConcentration"] = _shares?[place],
                    }
            ),
        };

    public void Write(TextWriter text)
    {
        text.WriteFacts(
            ("graph", fit.HeldOutRows > 0 && leftOpen.Graph ? $"{ChosenGraph()}, {Chosen}" : null),
            ("lasso penalty", Penalties()),
            (
                "clusters",
                $"{Clusters.Count()} of up to {_graph.Components[0].Count} variables, and "
                    + $"{_graph.Components.Count - Clusters.Count()} variables alone"
            ),
            ("depth", fit.HeldOutRows > 0 ? $"{fit.Depth}, {Chosen}" : $"{fit.Depth}"),
            ("trees filled", fit.HeldOutRows > 0 && leftOpen.Fill ? $"{fit.Fill}, {Chosen}" : $"{fit.Fill}"),
            ("held-out rows", fit.HeldOutRows > 0 ? $"{fit.HeldOutRows}, with {ScoresNearDepth()}" : null),
            (
                "sector concentration",
                MeanShare is { } mean
                    ? $"{Fixed(mean, 3)} on average; {_shares!.Count(share => share == 1)} clusters lie in one sector"
                    : null
            ),
            ("Gaussian graph", GaussianFit())
        );
        text.WriteLine();
    }

    private string ChosenGraph() => fit.MaxCluster is { } limit ? $"--max-cluster {limit} --split" : "the most modular";

    private string Penalties() =>
        _graph.Penalties.Max() is var strongest && strongest > _graph.Penalty
            ? $"{Short(_graph.Penalty)}, and up to {Short(strongest)} where a component was split"
            : Short(_graph.Penalty);

    private string ScoresNearDepth() =>
        "a mean log density of "
        + string.Join(
            ", ",
            fit.HeldOutByDepth.Index()
                .Where(depth => Math.Abs(depth.Index - fit.Depth) <= 1)
                .Select(depth => $"{Fixed(depth.Item, 3)} at depth {depth.Index}")
        );

    private string GaussianFit() =>
        $"{_graph.Edges.Count} edges, {(_graph.IsRefitted ? "without the penalty" : "shrunken, as no refit exists")}: "
        + $"log-likelihood {Fixed(_graph.LogLikelihood, 3)}, GIC {Fixed(_graph.Gic, 3)}";
}

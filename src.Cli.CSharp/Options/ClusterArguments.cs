namespace VineFunctional.Cli;

/// <summary>The options of cluster selection.</summary>
internal sealed class ClusterArguments(Command command)
{
    private readonly Option<int?> _maxCluster = command.Integer(
        "--max-cluster",
        "N",
        "Take the densest graph with no cluster above N variables. Default: chosen on held-out rows."
    );

    private readonly Option<bool> _split = command.Flag(
        "--split",
        "Take the most modular graph if it is denser, and split only the clusters above --max-cluster."
    );

    private readonly Option<int?> _fill = command.Integer(
        "--fill",
        "K",
        "Fit pairs between clusters in the first K trees. Default: chosen on held-out rows.",
        least: 0
    );

    private readonly Option<IReadOnlyList<Family>?> _fillFamilies = command.Parsed<IReadOnlyList<Family>?>(
        "--fill-families",
        "SET|LIST",
        "The families between clusters. Default: --families.",
        PairArguments.ParseFamilies
    );

    private readonly Option<string?> _sectors = command.Text(
        "--sectors",
        "CSV",
        "A table of each variable's name and sector, to report how pure the clusters are."
    );

    /// <summary>Null for the other methods.</summary>
    public ClusterSelectOptions? Read(Session session, Method method)
    {
        if (method != Method.Sparse)
        {
            session.Refuse("needs --method sparse", _maxCluster, _split, _fill, _fillFamilies, _sectors);
            return null;
        }

        return new()
        {
            MaxCluster = session.Get(_maxCluster),
            Split = session.Get(_split),
            Fill = session.Get(_fill),
            FillFamilies = session.Get(_fillFamilies),
        };
    }

    /// <summary>Whether the graph and the fill are left to held-out rows.</summary>
    public (bool Graph, bool Fill) LeftOpen(Session session) => (!session.Has(_maxCluster), !session.Has(_fill));

    public string[]? ReadSectors(Session session, IReadOnlyList<string> names) =>
        session.Get(_sectors) is { } path ? Table.LoadLabels(session.Input(path), names, session.Cancellation) : null;
}

namespace VineFunctional.Cli;

/// <summary>Adds up the scores of a table, or of its pieces in order, and writes each row's.</summary>
internal sealed class ScoreTotals(TableOutput output, bool keepsRows, bool writesShares)
{
    public int Rows { get; private set; }

    public double LogLikelihood { get; private set; }

    /// <summary>Each row's log density, if they are kept.</summary>
    public List<double> Densities { get; } = [];

    public void Add(RowScores scores)
    {
        Rows += scores.LogDensities.Count;
        LogLikelihood += scores.LogLikelihood;
        Densities.AddRange(keepsRows ? scores.LogDensities : []);
        if (output.HasFile)
        {
            IReadOnlyList<string> names = writesShares ? scores.Names : [];
            output.Write(
                ["logDensity", .. names, Free("anomaly", names)],
                [
                    [.. scores.LogDensities],
                    .. names.Select(scores.Share),
                    [.. scores.Anomalies],
                ]
            );
        }
    }

    private static string Free(string name, IReadOnlyList<string> taken) =>
        taken.Contains(name) ? Free(name + "_", taken) : name;

    public void Restart()
    {
        (Rows, LogLikelihood) = (0, 0);
        Densities.Clear();
        output.Restart();
    }
}

namespace VineFunctional.Cli;

/// <summary>Adds up the scores of a table, or of its pieces in order, and writes each row's.</summary>
internal sealed class ScoreTotals(TableOutput output, bool keepsRows)
{
    public int Rows { get; private set; }

    public double LogLikelihood { get; private set; }

    /// <summary>Each row's log density, if they are kept.</summary>
    public List<double> Densities { get; } = [];

    public void Add(double[] densities, IEnumerable<double>? weights = null, RowScores? shares = null)
    {
        Rows += densities.Length;
        foreach (double part in weights?.Zip(densities, (weight, own) => weight == 0 ? 0 : weight * own) ?? densities)
        {
            LogLikelihood += part;
        }

        Densities.AddRange(keepsRows ? densities : []);
        if (output.HasFile)
        {
            output.Write(
                ["logDensity", .. shares?.Names ?? []],
                [densities, .. shares?.Names.Select(shares.Share) ?? []]
            );
        }
    }

    public void Restart()
    {
        (Rows, LogLikelihood) = (0, 0);
        Densities.Clear();
        output.Restart();
    }
}

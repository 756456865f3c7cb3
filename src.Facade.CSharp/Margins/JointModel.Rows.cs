namespace VineFunctional;

// Questions about each row of some columns, in which NaN marks a gap.
public sealed partial class JointModel
{
    /// <summary>
    /// The log density of each row on the data's own scale, with each variable's share. A model of prices takes prices.
    /// </summary>
    /// <returns>Each row's log density and each variable's share of it.</returns>
    /// <exception cref="ArgumentException">A margin is empirical, and so has no density.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/columns/*|*/names/*|*/scoreOptions/*"/>
    public RowScores Score(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        ScoreOptions? options = null
    ) => RowScores.Job(this, ModelFit.Table(columns, names), options).Run();

    /// <inheritdoc cref="Score"/>
    public Task<RowScores> ScoreAsync(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        ScoreOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => RowScores.Job(this, ModelFit.Table(columns, names), options).RunAsync(progress, cancellationToken);

    /// <summary>The response's quantiles in each row, given the other variables that the row has.</summary>
    /// <param name="response">The name of the variable to predict. The columns need not include it.</param>
    /// <include file="../api/SharedDocs.xml" path="*/jointPredict/*|*/columns/*|*/names/*|*/run/*"/>
    public QuantilePrediction Predict(
        string response,
        IEnumerable<double> levels,
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        RunOptions? options = null
    ) => QuantilePrediction.Job(this, ModelFit.Table(columns, names), response, levels, options).Run();

    /// <inheritdoc cref="Predict"/>
    public Task<QuantilePrediction> PredictAsync(
        string response,
        IEnumerable<double> levels,
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        QuantilePrediction
            .Job(this, ModelFit.Table(columns, names), response, levels, options)
            .RunAsync(progress, cancellationToken);
}

namespace VineFunctional;

// Questions about each row of some columns, in which NaN marks a gap.
public sealed partial class JointModel
{
    /// <summary>The model for tables in which other columns mark the censored values.</summary>
    /// <param name="censoring">The marks, in place of those of its fit.</param>
    /// <returns>A model of the same distribution.</returns>
    /// <exception cref="ArgumentException">The model lacks one of the variables.</exception>
    public JointModel WithCensoring(IEnumerable<Censoring> censoring) =>
        new(
            Core.JointModelModule.withCensoring(NotNull(censoring).Select(VineFunctional.Censoring.ToCore), _inner)
                .OrThrow(),
            Copula
        );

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

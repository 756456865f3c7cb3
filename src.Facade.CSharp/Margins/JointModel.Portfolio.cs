namespace VineFunctional;

public sealed partial class JointModel
{
    /// <summary>
    /// The mean, value at risk and expected shortfall of a loss as <c>vine risk</c> gives them, with each position's
    /// contribution.
    /// </summary>
    /// <returns>The measures and the contributions at each of the options' levels.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range or names no variable, both weights and holdings are set, or the losses overflow.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/portfolioOptions/*"/>
    public PortfolioRisk PortfolioRisk(PortfolioOptions? options = null) => PortfolioJob(options ?? new()).Run();

    /// <inheritdoc cref="PortfolioRisk"/>
    public Task<PortfolioRisk> PortfolioRiskAsync(
        PortfolioOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => PortfolioJob(options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>The levels of <see cref="PortfolioRisk"/> for a weighted sum of the variables.</summary>
    /// <param name="weights">Each variable's weight, by name. Those that are left out get 0.</param>
    /// <returns>The measures at each of the options' levels, in the units of the sum.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/portfolioOptions/*"/>
    public IReadOnlyList<Risk> Risk(IReadOnlyDictionary<string, double> weights, PortfolioOptions? options = null) =>
        PortfolioRisk((options ?? new()) with { Weights = NotNull(weights) }).Levels;

    /// <inheritdoc cref="Risk"/>
    public async Task<IReadOnlyList<Risk>> RiskAsync(
        IReadOnlyDictionary<string, double> weights,
        PortfolioOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        PortfolioOptions weighted = (options ?? new()) with { Weights = NotNull(weights) };
        return (await PortfolioRiskAsync(weighted, progress, cancellationToken).ConfigureAwait(false)).Levels;
    }

    /// <summary>
    /// Carries the filters through new rows, oldest first, without refitting. A model of prices takes prices.
    /// </summary>
    /// <param name="jumps">What to do with a price that looks like a split or a bad tick.</param>
    /// <returns>The model with the forecast of the period after these rows. This model is unchanged.</returns>
    /// <exception cref="ArgumentException">The model has no filters, or the rows do not suit it.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/columns/*|*/names/*"/>
    public ModelUpdate Update(
        IEnumerable<double[]> columns,
        IEnumerable<string>? names = null,
        Jumps jumps = Jumps.Refuse
    ) => ModelUpdate.Of(this, ModelFit.Table(columns, names), jumps);

    private Job<PortfolioRisk> PortfolioJob(PortfolioOptions options) => new(options, execution =>
        {
            Core.PortfolioOptions own = options.ToCore(Core.Portfolio.defaults);
            var found = options.Loss is { } loss
                ? Core.Portfolio.riskOf(execution, own, Conditional.ToCore(loss), _inner)
                : Core.Portfolio.risk(execution, own, _inner);
            return new(found.OrThrow());
        });
}

using static VineFunctional.Interop;

namespace VineFunctional;

public sealed partial class JointModel
{
    /// <summary>
    /// Value at risk and expected shortfall as <c>vine risk</c> gives them, with each position's contribution. For a
    /// model of prices they are those of the loss.
    /// </summary>
    public PortfolioRisk PortfolioRisk(PortfolioOptions? options = null) => PortfolioJob(options ?? new()).Run();

    /// <inheritdoc cref="PortfolioRisk"/>
    public Task<PortfolioRisk> PortfolioRiskAsync(
        PortfolioOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => PortfolioJob(options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>
    /// Carries the filters through new rows, oldest first, without refitting. A model of prices takes prices.
    /// </summary>
    /// <exception cref="ArgumentException">The model has no filters, or the rows do not suit it.</exception>
    public ModelUpdate Update(IEnumerable<double[]> columns, IEnumerable<string>? names = null) =>
        ModelUpdate.Of(this, ModelFit.Table(columns, names));

    private Job<PortfolioRisk> PortfolioJob(PortfolioOptions options)
    {
        Core.PortfolioOptions settings = options.ToCore(Core.Portfolio.defaults);
        return new(options, execution => new(Core.Portfolio.risk(execution, settings, _inner).OrThrow()));
    }
}

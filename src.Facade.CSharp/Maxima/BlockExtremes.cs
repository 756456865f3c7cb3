using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>
/// The joint distribution of each variable's largest or smallest value in a block of independent rows.
/// </summary>
public sealed partial class BlockExtremes
{
    private readonly Core.BlockExtremes _inner;

    private BlockExtremes(Core.BlockExtremes inner) => _inner = inner;

    /// <summary>Maxima or minima.</summary>
    public Extreme Extreme => _inner.Extreme.IsMinima ? Extreme.Minima : Extreme.Maxima;

    /// <summary>The rows in a block, from 1 to 1e100. Below the dimension less 1 it is a whole number.</summary>
    public double BlockSize => _inner.BlockSize;

    /// <summary>
    /// The extremes of rows from a vine of one to six variables. From four on, values come from sampling.
    /// </summary>
    /// <param name="vine">The copula of a single row.</param>
    /// <returns>The extremes' distribution.</returns>
    /// <exception cref="ArgumentException">The block size or the number of variables is out of range.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/blockSize/*|*/extreme/*"/>
    public static BlockExtremes FromVine(Vine vine, double blockSize, Extreme extreme = Extreme.Maxima) =>
        new(Core.BlockExtremesModule.ofVine(extreme.ToCase<Core.Extreme>(), blockSize, NotNull(vine).Inner).OrThrow());

    /// <summary>The extremes of rows from a pair copula.</summary>
    /// <param name="pair">The copula of a single row.</param>
    /// <returns>The extremes' distribution.</returns>
    /// <exception cref="ArgumentException">The block size is out of range.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/blockSize/*|*/extreme/*"/>
    public static BlockExtremes FromPair(PairCopula pair, double blockSize, Extreme extreme = Extreme.Maxima) =>
        new(Core.BlockExtremesModule.ofPair(extreme.ToCase<Core.Extreme>(), blockSize, NotNull(pair).Inner).OrThrow());

    /// <summary>
    /// The extremes of rows from any copula C. For minima, give the functions of its survival copula.
    /// </summary>
    /// <param name="dimension">From 2 to 14.</param>
    /// <param name="complement">1 - C, at a point given as its distances from 1.</param>
    /// <param name="derivative">
    /// C's mixed partial derivative in some variables, at a point given as its distances from 1.
    /// </param>
    /// <param name="blockSize">The number of rows in a block, from 1 to 1e100.</param>
    /// <param name="extreme">Maxima or minima.</param>
    /// <returns>The extremes' distribution, which can be evaluated but not simulated.</returns>
    /// <exception cref="ArgumentException">The dimension or the block size is out of range.</exception>
    public static BlockExtremes FromDerivatives(
        int dimension,
        Func<double[], double> complement,
        Func<IReadOnlyList<int>, double[], double> derivative,
        double blockSize,
        Extreme extreme = Extreme.Maxima
    )
    {
        ArgumentNullException.ThrowIfNull(derivative);
        var partial = FuncConvert.FromFunc(
            (FSharpList<int> variables, double[] distances) => derivative(variables.ToReadOnly(), distances)
        );
        return new(
            Core.BlockExtremesModule.ofDerivatives(
                    extreme.ToCase<Core.Extreme>(),
                    blockSize,
                    dimension,
                    FuncConvert.FromFunc(NotNull(complement)),
                    partial
                )
                .OrThrow()
        );
    }

    /// <summary>The same rows in blocks of another size.</summary>
    /// <returns>The distribution of the new blocks' extremes.</returns>
    /// <exception cref="ArgumentException">The block size is out of range.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/blockSize/*"/>
    public BlockExtremes WithBlockSize(double blockSize) =>
        new(Core.BlockExtremesModule.withBlockSize(blockSize, _inner).OrThrow());

    /// <summary>
    /// The extremes of independent blocks, on their own copula scale. The time does not grow with the block size.
    /// </summary>
    /// <returns>One row for each block.</returns>
    /// <exception cref="ArgumentException">
    /// The blocks are not from 1 to 100,000,000, or the copula was given by its derivatives.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/extremeSampleOptions/*"/>
    public CopulaData Simulate(ExtremeSampleOptions? options = null) => SimulationJob(options ?? new()).Run();

    /// <inheritdoc cref="Simulate"/>
    public Task<CopulaData> SimulateAsync(
        ExtremeSampleOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => SimulationJob(options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Kendall's tau between the extremes of every two variables, by simulation.</summary>
    /// <returns>Each pair of variables with its tau and the standard error.</returns>
    /// <exception cref="ArgumentException">
    /// There are fewer than 200 blocks, or the copula was given by its derivatives.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/extremeSampleOptions/*"/>
    public IReadOnlyList<ExtremeTau> KendallTaus(ExtremeSampleOptions? options = null) =>
        TauJob(options ?? new()).Run();

    /// <inheritdoc cref="KendallTaus"/>
    public Task<IReadOnlyList<ExtremeTau>> KendallTausAsync(
        ExtremeSampleOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => TauJob(options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary><see cref="KendallTaus"/> against the block size.</summary>
    /// <returns>
    /// The taus for each of 1, 10, 100, 1e3, 1e6 and 1e12 rows that is below <see cref="BlockSize"/>, and then for
    /// that.
    /// </returns>
    /// <inheritdoc cref="KendallTaus" path="/exception"/>
    /// <include file="../api/SharedDocs.xml" path="*/extremeSampleOptions/*"/>
    public IReadOnlyList<(double BlockSize, IReadOnlyList<ExtremeTau> Taus)> KendallTausByBlock(
        ExtremeSampleOptions? options = null
    ) => ByBlockJob(options ?? new()).Run();

    /// <inheritdoc cref="KendallTausByBlock"/>
    public Task<IReadOnlyList<(double BlockSize, IReadOnlyList<ExtremeTau> Taus)>> KendallTausByBlockAsync(
        ExtremeSampleOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ByBlockJob(options ?? new()).RunAsync(progress, cancellationToken);

    private static IReadOnlyList<ExtremeTau> Wrap(IEnumerable<Core.ExtremeTau> taus) =>
        taus.Select(pair => new ExtremeTau(
                pair.Variables.Item1,
                pair.Variables.Item2,
                Approximation.FromCore(pair.Tau)
            ))
            .ToReadOnly();

    private Job<CopulaData> SimulationJob(ExtremeSampleOptions options) =>
        new(options, execution =>
            new(Core.ExtremeSamples.draw(execution, options.Seed, options.Blocks, _inner).OrThrow())
        );

    private Job<IReadOnlyList<ExtremeTau>> TauJob(ExtremeSampleOptions options) =>
        new(options, execution =>
            Wrap(Core.ExtremeSamples.kendallTaus(execution, options.Seed, options.Blocks, _inner).OrThrow())
        );

    private Job<IReadOnlyList<(double, IReadOnlyList<ExtremeTau>)>> ByBlockJob(ExtremeSampleOptions options) =>
        new(options, execution =>
            Core.ExtremeSamples.kendallTausByBlock(execution, options.Seed, options.Blocks, _inner)
                .OrThrow()
                .Select(step => (step.Item1, Wrap(step.Item2)))
                .ToReadOnly()
        );

    /// <summary>The kind of extreme and the size of a block.</summary>
    public override string ToString() => _inner.ToString();
}

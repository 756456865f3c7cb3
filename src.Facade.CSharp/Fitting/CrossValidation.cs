using Microsoft.FSharp.Core;
using Fitted = Microsoft.FSharp.Core.FSharpResult<VineFunctional.Core.Mixture, VineFunctional.Core.VineError>;

namespace VineFunctional;

/// <summary>How the rows are divided for cross-validation.</summary>
public sealed record ValidationOptions : RunOptions
{
    /// <summary>Into how many parts. The default is 5.</summary>
    public int Folds { get; init; } = Core.CrossValidation.defaults.Folds;

    /// <summary>Whether the rows follow time, so that each fold is a block of consecutive rows.</summary>
    public bool InTimeOrder { get; init; }

    /// <summary>Fixes the folds of other rows. The default is 0.</summary>
    public long Seed { get; init; } = Core.CrossValidation.defaults.Seed;

    internal Core.ValidationOptions ToCore() => new(Folds, InTimeOrder, Seed);
}

/// <summary>K-fold cross-validation of any way of fitting, beside a Gaussian and a t copula.</summary>
public static class CrossValidation
{
    /// <summary>
    /// Fits each fold's other rows with <paramref name="fit"/>, which may give a vine, and scores the fold.
    /// </summary>
    /// <param name="data">The rows to divide into folds, on the copula scale.</param>
    /// <param name="fit">
    /// Fits a model of all the variables to the rows that it is given. It is called once for each fold.
    /// </param>
    /// <returns>The held-out log-likelihood a row, beside those of the Gaussian and the t copula.</returns>
    /// <exception cref="ArgumentException">There are more folds than rows, or a fit refuses its rows.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/validationOptions/*"/>
    public static Validation Run(CopulaData data, Func<CopulaData, Mixture> fit, ValidationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return Job(NotNull(data), (rows, _) => fit(rows), options ?? new()).Run();
    }

    /// <inheritdoc cref="Run"/>
    public static Task<Validation> RunAsync(
        CopulaData data,
        Func<CopulaData, IProgress<double>, CancellationToken, Task<Mixture>> fit,
        ValidationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        Mixture Await(CopulaData rows, Core.Execution execution) =>
            fit(rows, new Forward(execution), execution.Cancellation).GetAwaiter().GetResult();
        return Job(NotNull(data), Await, options ?? new()).RunAsync(progress, cancellationToken);
    }

    private static Job<Validation> Job(
        CopulaData data,
        Func<CopulaData, Core.Execution, Mixture> fit,
        ValidationOptions options
    )
    {
        // A refusal goes back through the core, which adds the fold.
        Fitted Fit(Core.Execution execution, Core.CopulaData rows)
        {
            try
            {
                return Fitted.NewOk(NotNull(fit(new(rows), execution)).Inner);
            }
            catch (ArgumentException error) when (error.GetType() == typeof(ArgumentException))
            {
                return Fitted.NewError(
                    new(Core.Refusal.tryFind(error)?.Value.Kind ?? Core.ErrorKind.InvalidData, error.Message, null)
                );
            }
        }

        var fitter = FuncConvert.FromFunc<Core.Execution, Core.CopulaData, Fitted>(Fit);
        return new(options, execution =>
            new(Core.CrossValidation.run(execution, options.ToCore(), fitter, data.Inner).OrThrow())
        );
    }

    private sealed class Forward(Core.Execution execution) : IProgress<double>
    {
        public void Report(double value) => execution.Progress.Invoke(value);
    }
}

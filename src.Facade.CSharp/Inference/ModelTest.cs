using Microsoft.FSharp.Core;
using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>Is the simpler model enough? Each test refits both models to samples from the simpler one.</summary>
public static class ModelTest
{
    private delegate FSharpResult<Core.TestResult, Core.VineError> ReadyMade(
        Core.Execution execution,
        Core.TestOptions options,
        Core.FitOptions fit,
        Core.CopulaData data
    );

    /// <summary>Tests the simpler class against a richer one that contains it.</summary>
    /// <param name="simpler">The class of the null hypothesis.</param>
    /// <param name="richer">A class that contains it.</param>
    /// <returns>Both fits, the distance between them, and its critical value and p-value.</returns>
    /// <exception cref="ArgumentException">
    /// An option is out of range, the data cannot be fitted, or most replicates failed.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/testOptions/*"/>
    public static TestResult Nested(
        CopulaData data,
        ModelClass simpler,
        ModelClass richer,
        TestOptions? options = null
    ) => NestedJob(NotNull(data), NotNull(simpler), NotNull(richer), options).Run();

    /// <inheritdoc cref="Nested"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<TestResult> NestedAsync(
        CopulaData data,
        ModelClass simpler,
        ModelClass richer,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => NestedJob(NotNull(data), NotNull(simpler), NotNull(richer), options).RunAsync(progress, cancellationToken);

    /// <summary>Tests the Gaussian copula against the vine that these options fit.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/readyTest/*|*/fit/*|*/testOptions/*"/>
    public static TestResult Gaussian(CopulaData data, FitOptions? fit = null, TestOptions? options = null) =>
        ReadyJob(Core.ModelTest.gaussian, NotNull(data), fit, options).Run();

    /// <inheritdoc cref="Gaussian"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<TestResult> GaussianAsync(
        CopulaData data,
        FitOptions? fit = null,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ReadyJob(Core.ModelTest.gaussian, NotNull(data), fit, options).RunAsync(progress, cancellationToken);

    /// <summary>Tests the t copula against the vine that these options fit.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/readyTest/*|*/fit/*|*/testOptions/*"/>
    public static TestResult Student(CopulaData data, FitOptions? fit = null, TestOptions? options = null) =>
        ReadyJob(Core.ModelTest.student, NotNull(data), fit, options).Run();

    /// <inheritdoc cref="Student"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<TestResult> StudentAsync(
        CopulaData data,
        FitOptions? fit = null,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ReadyJob(Core.ModelTest.student, NotNull(data), fit, options).RunAsync(progress, cancellationToken);

    /// <summary>
    /// Tests the simplified vine against the non-simplified one. <see cref="FitOptions.Simplified"/> plays no part.
    /// </summary>
    /// <param name="data">
    /// Complete rows of three or more continuous variables on the copula scale, without weights.
    /// </param>
    /// <include file="../api/SharedDocs.xml" path="*/readyTest/*|*/fit/*|*/testOptions/*"/>
    public static TestResult Simplifying(CopulaData data, FitOptions? fit = null, TestOptions? options = null) =>
        ReadyJob(Core.ModelTest.simplifying, NotNull(data), fit, options).Run();

    /// <inheritdoc cref="Simplifying"/>
    /// <include file="../api/SharedDocs.xml" path="*/async/*"/>
    public static Task<TestResult> SimplifyingAsync(
        CopulaData data,
        FitOptions? fit = null,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => ReadyJob(Core.ModelTest.simplifying, NotNull(data), fit, options).RunAsync(progress, cancellationToken);

    private static Job<TestResult> NestedJob(
        CopulaData data,
        ModelClass simpler,
        ModelClass richer,
        TestOptions? options
    )
    {
        Core.TestOptions settings = (options ?? new()).ToCore();
        return new(options, execution =>
            new(Core.ModelTest.nested(execution, settings, simpler.Inner, richer.Inner, data.Inner).OrThrow())
        );
    }

    private static Job<TestResult> ReadyJob(ReadyMade test, CopulaData data, FitOptions? fit, TestOptions? options)
    {
        (Core.TestOptions settings, Core.FitOptions fitting) = ((options ?? new()).ToCore(), (fit ?? new()).ToCore());
        return new(RunOptions.FirstOf(options, fit), execution =>
            new(test(execution, settings, fitting, data.Inner).OrThrow())
        );
    }
}

using Microsoft.FSharp.Core;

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
    ) => Job(NotNull(data), NotNull(simpler), NotNull(richer), options ?? new()).Run();

    /// <inheritdoc cref="Nested"/>
    public static Task<TestResult> NestedAsync(
        CopulaData data,
        ModelClass simpler,
        ModelClass richer,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => Job(NotNull(data), NotNull(simpler), NotNull(richer), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Tests the Gaussian copula against the vine that these options fit.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/readyTest/*|*/fit/*|*/testOptions/*"/>
    public static TestResult Gaussian(CopulaData data, FitOptions? fit = null, TestOptions? options = null) =>
        Job(Core.ModelTest.gaussian, NotNull(data), fit ?? new(), options ?? new()).Run();

    /// <inheritdoc cref="Gaussian"/>
    public static Task<TestResult> GaussianAsync(
        CopulaData data,
        FitOptions? fit = null,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Job(Core.ModelTest.gaussian, NotNull(data), fit ?? new(), options ?? new())
            .RunAsync(progress, cancellationToken);

    /// <summary>Tests the t copula against the vine that these options fit.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/completeData/*|*/readyTest/*|*/fit/*|*/testOptions/*"/>
    public static TestResult Student(CopulaData data, FitOptions? fit = null, TestOptions? options = null) =>
        Job(Core.ModelTest.student, NotNull(data), fit ?? new(), options ?? new()).Run();

    /// <inheritdoc cref="Student"/>
    public static Task<TestResult> StudentAsync(
        CopulaData data,
        FitOptions? fit = null,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Job(Core.ModelTest.student, NotNull(data), fit ?? new(), options ?? new())
            .RunAsync(progress, cancellationToken);

    /// <summary>
    /// Tests whether some simplified vine will do, against a non-simplified one. It searches for the trees among up to
    /// 20 variables, unless <see cref="FitOptions.Structure"/> gives them.
    /// <see cref="FitOptions.Simplified"/> plays no part.
    /// </summary>
    /// <param name="data">Three or more continuous variables on the copula scale.</param>
    /// <include file="../api/SharedDocs.xml" path="*/readyTest/*|*/fit/*|*/testOptions/*"/>
    public static TestResult Simplifying(CopulaData data, FitOptions? fit = null, TestOptions? options = null) =>
        Job(Core.ModelTest.simplifying, NotNull(data), fit ?? new(), options ?? new()).Run();

    /// <inheritdoc cref="Simplifying"/>
    public static Task<TestResult> SimplifyingAsync(
        CopulaData data,
        FitOptions? fit = null,
        TestOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) =>
        Job(Core.ModelTest.simplifying, NotNull(data), fit ?? new(), options ?? new())
            .RunAsync(progress, cancellationToken);

    private static Job<TestResult> Job(CopulaData data, ModelClass simpler, ModelClass richer, TestOptions options) =>
        new(options, execution =>
            new(Core.ModelTest.nested(execution, options.ToCore(), simpler.Inner, richer.Inner, data.Inner).OrThrow())
        );

    private static Job<TestResult> Job(ReadyMade test, CopulaData data, FitOptions fit, TestOptions options) =>
        new(RunOptions.FirstOf(options, fit), execution =>
            new(test(execution, options.ToCore(), fit.ToCore(), data.Inner).OrThrow())
        );
}

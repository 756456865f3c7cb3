using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using VineFunctional.Benchmarks;

if (args is [ReadingStudy.Name, .. var rest])
{
    return await ReadingStudy.RunAsync(rest);
}

if (args is [ThreadStudy.Name, .. var role])
{
    return ThreadStudy.Run(role);
}

if (args is [TaskCostStudy.Name, string settings])
{
    return await TaskCostStudy.RunAsync(settings);
}

// In process, so that the benchmarks find ../shared and nothing is built again.
Job job = Job
    .Default.WithWarmupCount(6)
    .WithIterationCount(5)
    .WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(500))
    .WithToolchain(InProcessEmitToolchain.Instance)
    .AsDefault();
IConfig config = DefaultConfig
    .Instance.AddJob(job)
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath("artifacts/benchmarks");
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? 1
    : 0;

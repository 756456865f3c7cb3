namespace VineFunctional.Tests;

/// <summary>Progress that is handled at once, on the reporting thread.</summary>
internal sealed class Reports(Action<double> handle) : IProgress<double>
{
    public void Report(double value) => handle(value);
}

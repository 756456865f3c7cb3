namespace VineFunctional.Cluster;

/// <summary>For callers of the F# core.</summary>
public static class CoreRunners
{
    /// <summary>A cluster or a checkpoint, as the core's <c>Execution.Runner</c> takes it.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/coreRunner/*"/>
    public static Core.Runner ToCoreRunner(this TaskRunner runner) => new(Interop.NotNull(runner).Tasks);
}

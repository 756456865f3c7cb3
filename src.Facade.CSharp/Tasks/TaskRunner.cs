using System.Reflection;

namespace VineFunctional;

/// <summary>
/// Where the tasks of a long job run: behind a <see cref="Checkpoint"/>, or on the workers of VineFunctional.Cluster.
/// </summary>
public abstract class TaskRunner
{
    private protected TaskRunner() { }

    /// <summary>The core's version, with the commit that it was built from.</summary>
    internal static string Version { get; } =
        typeof(Core.Vine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    internal abstract Core.IRunTasks Tasks { get; }
}

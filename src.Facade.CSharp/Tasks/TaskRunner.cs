namespace VineFunctional;

/// <summary>Where the tasks of a long job run: behind a <see cref="Checkpoint"/>, or on the workers of VineFunctional.Cluster.</summary>
public abstract class TaskRunner
{
    private protected TaskRunner()
    {
    }

    internal abstract Core.IRunTasks Tasks { get; }
}

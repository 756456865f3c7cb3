using System.Security.Cryptography;

namespace VineFunctional;

/// <summary>
/// Keeps each finished task in a file, so that a job that was stopped repeats none of them. The file belongs to the
/// calls that it was first used for: one with other data or options is refused with an <see cref="IOException"/>.
/// Only <see cref="TestOptions.MaxReplicates"/> may change. Another version of the library takes the results whose
/// tasks are still the same, and refuses no call for their sake.
/// </summary>
public sealed class Checkpoint : TaskRunner, IDisposable
{
    private readonly Keeper _keeper;

    private Checkpoint(Keeper keeper) => _keeper = keeper;

    /// <summary>How many tasks have been taken from the file instead of being run.</summary>
    public int ResumedTasks => _keeper.Resumed;

    /// <summary>What became of the results that the file held, in plain words, or null.</summary>
    public string? Note => _keeper.Note;

    internal override Core.IRunTasks Tasks => _keeper;

    /// <summary>
    /// Opens the file, or creates it. The other tasks go to <paramref name="runner"/>, or without one to this machine's
    /// threads.
    /// </summary>
    /// <param name="path">The checkpoint's file.</param>
    /// <param name="runner">Runs the tasks that the file does not hold. Null runs them on this machine.</param>
    /// <returns>A runner for <see cref="RunOptions.Runner"/>. Dispose of it to close the file.</returns>
    /// <exception cref="IOException">
    /// The file is not a checkpoint, is damaged, is in use or cannot be written.
    /// </exception>
    public static Checkpoint Open(string path, TaskRunner? runner = null) => new(new(new(path), runner?.Tasks));

    /// <summary>Closes the file, which stays. It does not dispose of the runner.</summary>
    public void Dispose() => _keeper.Dispose();

    private sealed class Keeper(CheckpointFile file, Core.IRunTasks? inner) : Core.IRunTasks, IDisposable
    {
        private readonly Lock _gate = new();
        private readonly HashSet<string> _started = [];
        private readonly int _found = file.Results.Count;

        public int Resumed { get; private set; }

        public string? Note =>
            Resumed > 0
                ? $"{Resumed} tasks were taken from {file.Path}"
                    + (file.OtherVersion is { } other ? $", which version {other} began" : "")
            : _found > 0 && file.Results.Count > _found
                ? $"the {_found} results in {file.Path} are of another job, or rest on a fit that another version or "
                    + "machine made differently, so every task was computed"
            : null;

        public bool IsWide => inner?.IsWide ?? false;

        // A new job may follow those of the file, but not take the place of one.
        public void Start(byte[] fingerprint)
        {
            string job = Convert.ToHexString(fingerprint);
            lock (_gate)
            {
                if (!file.Jobs.Contains(job) && !_started.IsSupersetOf(file.Jobs))
                {
                    throw new IOException(
                        $"{file.Path}: this checkpoint is of a job with other data or options; run that job, or name "
                            + $"another file"
                    );
                }

                _started.Add(job);
            }

            inner?.Start(fingerprint);
        }

        public void Run(Core.Batch batch, int[] places, Action<int, byte[]> finished, CancellationToken cancellation)
        {
            byte[] shared = SHA256.HashData(batch.Shared);
            byte[] earlier = _found > 0 ? SHA256.HashData(Core.EarlierTasks.shared(batch.Shared)) : shared;
            string KeyOf(byte[] head, int place) =>
                Convert.ToHexString(SHA256.HashData([.. head, .. batch.Inputs[place]]));
            List<int> open = [];
            foreach (int place in places)
            {
                if ((Recall(KeyOf(shared, place)) ?? Recall(KeyOf(earlier, place))) is { } result)
                {
                    finished(place, result);
                }
                else
                {
                    open.Add(place);
                }
            }

            void Finish(int place, byte[] result)
            {
                finished(place, result);
                Keep(KeyOf(shared, place), result);
            }

            if (inner is null)
            {
                batch.RunHere([.. open], Finish);
            }
            else
            {
                inner.Run(batch, [.. open], Finish, cancellation);
            }
        }

        public void Dispose()
        {
            lock (_gate)
            {
                file.Dispose();
            }
        }

        private byte[]? Recall(string task)
        {
            lock (_gate)
            {
                byte[]? result = file.Results.GetValueOrDefault(task);
                Resumed += result is null ? 0 : 1;
                return result;
            }
        }

        // A job is written only with a result, so one that fails at once does not claim the file.
        private void Keep(string task, byte[] result)
        {
            lock (_gate)
            {
                foreach (string job in _started.Where(job => !file.Jobs.Contains(job)))
                {
                    file.AddJob(job);
                }

                file.AddResult(task, result);
            }
        }
    }
}

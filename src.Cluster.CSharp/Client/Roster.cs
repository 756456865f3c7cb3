namespace VineFunctional.Cluster;

/// <summary>Gives the scheduler a link to each silo that Orleans takes for alive.</summary>
internal sealed class Roster(Scheduler scheduler, Action<string>? log, CancellationToken stopping)
{
    private static readonly TimeSpan s_longestCall = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<string, bool> _leftOut = [];

    // With few chunks under way to all workers together, other calls get through a slow network in time.
    private SemaphoreSlim Uplink { get; } = new(8);

    /// <summary>Ends once there is a worker, and goes on following them.</summary>
    public Task StartAsync(IServiceProvider services) =>
        Task.WhenAny(_ready.Task, Task.Run(() => FollowAsync(services.GetRequiredService<IGrainFactory>()))).Unwrap();

    private async Task FollowAsync(IGrainFactory grains)
    {
        var roster = grains.GetGrain<IRosterGrain>(GrainId.Create(RosterGrain.TypeName, "all"));
        for (MembershipEntry[] active = []; ; await Task.Delay(TimeSpan.FromSeconds(1), stopping))
        {
            // The last list serves while Redis or a gateway is down.
            active = await OrElse(roster.Active(), active);
            Link[] links = scheduler.Links;
            scheduler.Lose([.. links.ExceptBy(active.Select(entry => entry.SiloAddress), link => link.Silo)]);
            Array.ForEach(scheduler.Links, link => link.KeepAlive());
            var unlinked = active.ExceptBy(links.Select(link => link.Silo), entry => entry.SiloAddress);
            await Task.WhenAll(unlinked.Select(entry => GreetAsync(grains, entry)));
            if (scheduler.Links.Length > 0)
            {
                _ready.TrySetResult();
            }
        }
    }

    private async Task GreetAsync(IGrainFactory grains, MembershipEntry entry)
    {
        var session = GrainId.Create(SessionGrain.TypeName, $"{Guid.NewGuid()}/{entry.SiloAddress}");
        var link = new Link(entry, grains.GetGrain<ISessionGrain>(session), Uplink);
        (string? version, link.Threads) = await OrElse(link.Placed().Greet(), default);
        string worker = $"the worker at {link.Address}";
        string fault = version is null ? "does not answer" : $"is of version {version}, not {TaskRunner.Version}";
        if (version == TaskRunner.Version)
        {
            link.Lost.Token.Register(() => Say($"{worker} is lost; its unfinished tasks will run again"));
            scheduler.Add(link);
            Say($"{worker} has joined", when: _ready.Task.IsCompleted || !_leftOut.IsEmpty);
        }
        else if (version is null || !_ready.TrySetException(new IOException($"{worker} {fault}")))
        {
            Say($"{worker} {fault}, so it is left out", when: _leftOut.TryAdd($"{link.Silo} {version}", true));
        }
    }

    private void Say(string news, bool when = true) =>
        (when && !stopping.IsCancellationRequested ? log : null)?.Invoke(news);

    private static async Task<T> OrElse<T>(Task<T> call, T fallback) =>
        (await Task.WhenAny(call.WaitAsync(s_longestCall))).IsCompletedSuccessfully ? await call : fallback;
}

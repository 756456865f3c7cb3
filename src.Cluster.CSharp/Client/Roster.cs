using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Runtime;

namespace VineFunctional.Cluster;

/// <summary>Follows the workers that Redis lists, and tells the scheduler of each that joins or is lost.</summary>
internal sealed class Roster(
    ClusterSettings settings,
    IHost host,
    Gateways gateways,
    Scheduler scheduler,
    Action<string>? log
) : IDisposable
{
    private static readonly TimeSpan s_beat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan s_longestKnock = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan s_longestGreeting = TimeSpan.FromSeconds(5);

    private readonly IMembershipTable _table = host.Services.GetRequiredService<IMembershipTable>();
    private readonly CancellationTokenSource _stopping = new();
    private readonly ConcurrentDictionary<IPEndPoint, Task> _followed = [];
    private readonly ConcurrentDictionary<string, bool> _said = [];

    public async Task StartAsync(CancellationToken cancellation)
    {
        IPEndPoint[] listed = await FirstListAsync(cancellation).ConfigureAwait(false);
        string?[] faults = await Task.WhenAll(listed.Select(AdmitAsync)).WaitAsync(cancellation).ConfigureAwait(false);
        IPEndPoint[] open = [.. listed.Where((_, place) => faults[place] is null)];
        if (open.Length == 0)
        {
            throw NoWorker(listed.Length == 0 ? "none is listed; start one with 'vine worker'" : faults[0]);
        }

        await ConnectAsync(cancellation).ConfigureAwait(false);
        (Link? Link, string? Fault, bool IsOtherVersion)[] greeted = await Task.WhenAll(open.Select(GreetAsync))
            .WaitAsync(cancellation)
            .ConfigureAwait(false);
        if (Array.Find(greeted, worker => worker.IsOtherVersion).Fault is { } otherVersion)
        {
            throw new IOException($"{otherVersion}; every machine must run the same one");
        }

        if (greeted.All(worker => worker.Link is null))
        {
            throw NoWorker(greeted[0].Fault);
        }

        foreach (string fault in faults.Concat(greeted.Select(worker => worker.Fault)).OfType<string>())
        {
            LeaveOut(fault);
        }

        foreach (Link link in greeted.Select(worker => worker.Link).OfType<Link>())
        {
            _followed[link.Address] = HoldAsync(link);
        }

        _ = WatchAsync(listed);
    }

    public void Dispose() => _stopping.Cancel();

    /// <summary>
    /// Whether a running process is there. The system takes a connection for a frozen one too, but does not close it.
    /// </summary>
    private static async Task<SocketError> KnockAsync(IPEndPoint worker)
    {
        using var deadline = new CancellationTokenSource(s_longestKnock);
        try
        {
            using var socket = new Socket(worker.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            await socket.ConnectAsync(worker, deadline.Token).ConfigureAwait(false);
            socket.Shutdown(SocketShutdown.Send);
            await socket.ReceiveAsync(new byte[1], deadline.Token).ConfigureAwait(false);
            return SocketError.Success;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.ConnectionReset)
        {
            return SocketError.Success;
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            return (error as SocketException)?.SocketErrorCode ?? SocketError.TimedOut;
        }
    }

    private IOException NoWorker(string? cause, Exception? inner = null) =>
        new($"no worker of {Hosts.Describe(settings)} is in reach: {cause}", inner);

    private string WhyRefused() =>
        gateways.Distrust
        ?? (
            settings.Certificate is null
                ? "the connection was closed, as workers with TLS refuse a client without a certificate"
                : "the connection was closed, as workers refuse a certificate that their authority did not sign, and "
                    + "any at all if they have no TLS"
        );

    private bool NeedsTls(IPEndPoint worker) => settings.Certificate is null && !IPAddress.IsLoopback(worker.Address);

    private void LeaveOut(string fault) => SayOnce($"{fault}, so it is left out");

    private void SayOnce(string message)
    {
        if (!_stopping.IsCancellationRequested && _said.TryAdd(message, true))
        {
            log?.Invoke(message);
        }
    }

    private async Task<IPEndPoint[]> ListAsync() =>
        [
            .. (await _table.ReadAllAsync(_stopping.Token).ConfigureAwait(false))
                .Members.Select(member => member.Item1)
                .Where(entry => entry is { Status: SiloStatus.Active, ProxyPort: > 0 })
                .Select(entry => new IPEndPoint(entry.SiloAddress.Endpoint.Address, entry.ProxyPort))
                .Distinct(),
        ];

    private async Task<IPEndPoint[]> FirstListAsync(CancellationToken cancellation)
    {
        try
        {
            await _table
                .InitializeMembershipTableAsync(tryInitTableVersion: true, cancellation)
                .WaitAsync(cancellation)
                .ConfigureAwait(false);
            return await ListAsync().WaitAsync(cancellation).ConfigureAwait(false);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw NoWorker($"Redis did not give their list: {error.Message}", error);
        }
    }

    private async Task ConnectAsync(CancellationToken cancellation)
    {
        try
        {
            await host.StartAsync(cancellation).WaitAsync(Protocol.Silence, cancellation).ConfigureAwait(false);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            throw NoWorker(error is TimeoutException ? "none answered in time" : WhyRefused(), error);
        }
    }

    /// <summary>Lets Orleans talk to a worker, or says why not.</summary>
    private async Task<string?> AdmitAsync(IPEndPoint worker)
    {
        if (NeedsTls(worker))
        {
            return $"the worker at {worker} is not on loopback, and the settings have no certificate for mutual TLS";
        }

        if (await KnockAsync(worker).ConfigureAwait(false) != SocketError.Success)
        {
            return $"the worker at {worker} does not answer";
        }

        gateways.Add(worker);
        return null;
    }

    private async Task<(Link? Link, string? Fault, bool IsOtherVersion)> GreetAsync(IPEndPoint worker)
    {
        try
        {
            IWorkerService service = host
                .Services.GetRequiredService<IGrainFactory>()
                .GetGrain<IWorkerService>(Protocol.ServiceAt(SiloAddress.New(worker, 0)));
            string version = await service.Version().WaitAsync(s_longestGreeting).ConfigureAwait(false);
            var session = Guid.NewGuid();
            return version == TaskRunner.Version
                ? (
                    new(worker, service, session, (await service.Renew(session).ConfigureAwait(false)).Threads),
                    null,
                    false
                )
                : (
                    null,
                    $"the worker at {worker} is of version {version}, and this is version {TaskRunner.Version}",
                    true
                );
        }
        catch (Exception)
        {
            return (null, $"the worker at {worker} does not answer", false);
        }
    }

    private async Task WatchAsync(IPEndPoint[] listed)
    {
        using var timer = new PeriodicTimer(s_beat);
        while (await timer.WaitForNextTickAsync().ConfigureAwait(false) && !_stopping.IsCancellationRequested)
        {
            try
            {
                listed = await ListAsync().ConfigureAwait(false);
            }
            catch (Exception)
            {
                SayOnce("Redis does not give the list of workers; the job goes on with the last one");
            }

            foreach (
                IPEndPoint worker in listed.Where(worker => _followed.GetValueOrDefault(worker)?.IsCompleted != false)
            )
            {
                _followed[worker] = JoinAsync(worker);
            }
        }
    }

    private async Task JoinAsync(IPEndPoint worker)
    {
        if (await AdmitAsync(worker).ConfigureAwait(false) is { } refusal)
        {
            // A worker that was killed stays listed for a while, and is not worth a second mention.
            if (NeedsTls(worker))
            {
                LeaveOut(refusal);
            }

            return;
        }

        await Task.Delay(2 * gateways.MaxStaleness).ConfigureAwait(false);
        (Link? link, string? fault, _) = await GreetAsync(worker).ConfigureAwait(false);
        if (_stopping.IsCancellationRequested)
        {
            return;
        }

        if (link is null)
        {
            gateways.Remove(worker);
            LeaveOut(fault!);
            return;
        }

        log?.Invoke($"the worker at {worker} has joined");
        await HoldAsync(link).ConfigureAwait(false);
    }

    private async Task HoldAsync(Link link)
    {
        scheduler.Add(link);
        while (
            !_stopping.IsCancellationRequested
            && await Task.WhenAny(link.Lost, Task.Delay(s_beat)).ConfigureAwait(false) != link.Lost
        )
        {
            if (await RenewAsync(link).ConfigureAwait(false) is { } pulse)
            {
                link.Compare(pulse);
            }
            else
            {
                link.Lose();
            }
        }

        gateways.Remove(link.Address);
        if (!_stopping.IsCancellationRequested)
        {
            log?.Invoke($"the worker at {link.Address} is lost; its unfinished tasks will run again");
        }
    }

    // A busy worker may be slow to answer, but one whose port is closed is gone.
    private static async Task<Pulse?> RenewAsync(Link link)
    {
        Task<Pulse> renewal = link.Service.Renew(link.Session);
        while (await Task.WhenAny(renewal, Task.Delay(s_beat)).ConfigureAwait(false) != renewal)
        {
            if (await KnockAsync(link.Address).ConfigureAwait(false) == SocketError.ConnectionRefused)
            {
                return null;
            }
        }

        return renewal.Exception is null && renewal.IsCompletedSuccessfully
            ? await renewal.ConfigureAwait(false)
            : null;
    }
}

using System.Net;
using System.Net.Sockets;

namespace VineFunctional.Tests;

/// <summary>Passes a port of 127.0.0.2 on to the same port of 127.0.0.1, at 1 Mbit/s each way.</summary>
internal sealed class SlowProxy : IDisposable
{
    public const string Address = "127.0.0.2";

    private const double BytesPerSecond = 125_000;

    private readonly TcpListener _listener;
    private long _bytes;

    public SlowProxy(int port)
    {
        _listener = new(IPAddress.Parse(Address), port);
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeAsync(await _listener.AcceptTcpClientAsync(), port);
            }
        });
    }

    /// <summary>All that has passed, both ways.</summary>
    public long Bytes => Interlocked.Read(ref _bytes);

    public void Dispose() => _listener.Dispose();

    private async Task ServeAsync(TcpClient accepted, int port)
    {
        using TcpClient client = accepted,
            worker = new();
        await worker.ConnectAsync(IPAddress.Loopback, port);
        await Task.WhenAny(
            PassAsync(client.GetStream(), worker.GetStream()),
            PassAsync(worker.GetStream(), client.GetStream())
        );
    }

    private async Task PassAsync(Stream from, Stream to)
    {
        byte[] buffer = new byte[16 << 10];
        while (await from.ReadAsync(buffer) is > 0 and int count)
        {
            await Task.Delay(TimeSpan.FromSeconds(count / BytesPerSecond));
            Interlocked.Add(ref _bytes, count);
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }
}

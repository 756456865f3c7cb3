using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text;

namespace VineFunctional.Tests;

/// <summary>
/// A Redis server of the tests' own on loopback. Without the program the tests are skipped, or fail in CI.
/// </summary>
public sealed class RedisServer : IDisposable
{
    private static readonly string? s_program = (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Select(folder => Path.Join(folder, "redis-server"))
        .FirstOrDefault(File.Exists);

    private readonly Process? _process;
    private readonly int _port = FreePort();

    public RedisServer()
        : this(port => ["--port", port]) { }

    /// <summary>With options of its own, which include the port that it is given.</summary>
    internal RedisServer(Func<string, string[]> options)
    {
        if (s_program is not null)
        {
            _process = Process.Start(
                new ProcessStartInfo(s_program, ["--bind", "127.0.0.1", "--save", "", .. options($"{_port}")])
                {
                    RedirectStandardOutput = true,
                }
            )!;
            while (
                _process.StandardOutput.ReadLine() is { } line
                && !line.Contains("Ready to accept", StringComparison.Ordinal)
            ) { }

            _ = _process.StandardOutput.ReadToEndAsync();
        }
    }

    public string Address
    {
        get
        {
            Assert.True(
                _process is not null || Environment.GetEnvironmentVariable("CI") != "true",
                "CI needs redis-server"
            );
            Assert.SkipWhen(_process is null, "needs redis-server");
            return $"127.0.0.1:{_port}";
        }
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>A free port whose next one is free too. They lie below those that the system hands out.</summary>
    public static int FreePortPair()
    {
        IPEndPoint[] taken = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        return Enumerable
            .Range(20_000 + Random.Shared.Next(10_000), 1000)
            .First(port => !taken.Any(listener => listener.Port == port || listener.Port == port + 1));
    }

    public void Kill() => _process?.Kill();

    public void Execute(string command)
    {
        using var client = new TcpClient();
        client.Connect(IPEndPoint.Parse(Address));
        client.GetStream().Write(Encoding.ASCII.GetBytes($"{command}\r\n"));
        Assert.Equal("+OK", new StreamReader(client.GetStream()).ReadLine());
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.Dispose();
    }
}

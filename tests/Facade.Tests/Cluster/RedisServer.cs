using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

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
    {
        if (s_program is not null)
        {
            _process = Process.Start(
                new ProcessStartInfo(s_program, ["--bind", "127.0.0.1", "--port", $"{_port}", "--save", ""])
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

    public void Dispose()
    {
        _process?.Kill();
        _process?.Dispose();
    }
}

using System.Collections.Concurrent;
using System.Text;

namespace VineFunctional;

/// <summary>
/// A UTF-8 file that is written whole or not at all. Making one checks the destination, so make it before long work.
/// Text goes to a temporary file beside the destination, which takes its place at <see cref="Commit"/>.
/// </summary>
public sealed class OutputFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = [];

    private readonly string _target;
    private readonly string? _temporary;
    private FileStream? _stream;
    private StreamWriter? _writer;
    private long _onDisk;
    private Task _flushing = Task.CompletedTask;

    /// <summary>Checks the destination, and leaves it as it is.</summary>
    /// <param name="path">The file, which may also be a pipe or a device.</param>
    /// <exception cref="IOException">It cannot be written.</exception>
    public OutputFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Name = path;
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new IOException($"{path}: this is a folder, not a file");
        }

        try
        {
            _target = Resolve(path);
            _stream = OpenIfDevice(path);
            if (_stream is null)
            {
                _temporary = Path.Join(Path.GetDirectoryName(_target), $".vine-{Path.GetRandomFileName()}.tmp");
                File.OpenHandle(_temporary, FileMode.CreateNew, FileAccess.Write, options: FileOptions.DeleteOnClose)
                    .Dispose();
            }
        }
        catch (IOException error) when (error is DirectoryNotFoundException or FileNotFoundException)
        {
            throw new DirectoryNotFoundException($"{path}: its folder does not exist", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"{path}: no permission to write it", error);
        }
    }

    // The stream has no buffer of its own, so closing it after a failure writes nothing more.
    internal Stream Stream => _stream ??= CreateTemporary();

    internal string Name { get; }

    internal bool IsDevice => _temporary is null;

    /// <summary>Takes the text.</summary>
    public TextWriter Writer => _writer ??= new(Stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };

    /// <summary>Deletes what has not been put in place, for a process that is about to end.</summary>
    public static void AbandonAll()
    {
        foreach (string path in Unfinished.Keys.Where(File.Exists))
        {
            File.Delete(path);
        }
    }

    /// <summary>Checks the destination, and then writes the text whole or not at all.</summary>
    internal static void WriteText(string path, Func<string> text, CancellationToken cancellationToken = default)
    {
        using var file = new OutputFile(path);
        file.Writer.Write(text());
        file.Commit(cancellationToken);
    }

    /// <summary>The full path with every symbolic link followed, so that two names of one file compare equal.</summary>
    /// <param name="path">A file, which need not exist.</param>
    /// <returns>Its full path.</returns>
    public static string Resolve(string path) => Follow(Path.GetFullPath(path), links: 0);

    // A part at a time, because a ".." in a link leads up from the real folder.
    private static string Follow(string path, int links)
    {
        if (Path.GetDirectoryName(path) is not { } named)
        {
            return path;
        }

        string folder = Follow(named, links);
        var file = new FileInfo(Path.Join(folder, Path.GetFileName(path)));
        return file.LinkTarget is not { } target ? file.FullName
            : links < 40 ? Follow(Path.Combine(folder, target), links + 1)
            : throw new IOException($"{path}: its symbolic links form a loop");
    }

    /// <summary>Sends a long file to the disk as it grows, so that little is left to wait for at the end.</summary>
    internal void KeepUp()
    {
        if (!IsDevice && _flushing.IsCompletedSuccessfully && _stream?.Position - _onDisk > 1 << 24)
        {
            var handle = _stream!.SafeFileHandle;
            _onDisk = _stream.Position;
            _flushing = Task.Factory.StartNew(
                () => RandomAccess.FlushToDisk(handle),
                default,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
    }

    /// <summary>Takes back all that was written. A device cannot.</summary>
    internal void Clear()
    {
        _stream?.SetLength(0);
        (_writer, _onDisk) = (null, 0);
    }

    /// <summary>Puts the file in place.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public void Commit(CancellationToken cancellationToken = default)
    {
        Writer.Flush();
        _flushing.GetAwaiter().GetResult();
        _stream!.Flush(flushToDisk: _temporary is not null);
        _stream.Dispose();
        cancellationToken.ThrowIfCancellationRequested();
        if (_temporary is not null)
        {
            File.Move(_temporary, _target, overwrite: true);
        }
    }

    /// <summary>Deletes what has not been put in place.</summary>
    public void Dispose()
    {
        _stream?.Dispose();
        if (File.Exists(_temporary))
        {
            File.Delete(_temporary);
        }

        _ = Unfinished.TryRemove(_temporary ?? "", out _);
    }

    /// <summary>
    /// A pipe or a device must be written to, never replaced. This also refuses a file that is read-only.
    /// </summary>
    private FileStream? OpenIfDevice(string path)
    {
        if (!File.Exists(_target) && !IsDevicePath(Path.GetFullPath(path)))
        {
            return null;
        }

        var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!existing.CanSeek || IsDevicePath(_target))
        {
            return existing;
        }

        // Behind /dev/stdout may be a file that the shell appends to, which was not named for replacing.
        if (IsDevicePath(Path.GetFullPath(path)) && existing.Seek(0, SeekOrigin.End) > 0)
        {
            return existing;
        }

        existing.Dispose();
        return null;
    }

    private static bool IsDevicePath(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private FileStream CreateTemporary()
    {
        Unfinished[_temporary!] = true;
        var stream = new FileStream(_temporary!, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(_target));
        }

        return stream;
    }
}

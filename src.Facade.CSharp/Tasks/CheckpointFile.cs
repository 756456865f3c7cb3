using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace VineFunctional;

/// <summary>
/// The file of a checkpoint, described in docs/reference/formats.md. Records are only ever appended.
/// </summary>
internal sealed class CheckpointFile : IDisposable
{
    private const byte JobRecord = (byte)'J';
    private const byte ResultRecord = (byte)'R';
    private const int KeyStart = 5;
    private const int HeadLength = KeyStart + SHA256.HashSizeInBytes + SumLength;
    private const int SumLength = 4;
    private const int SyncMilliseconds = 1000;

    private readonly HashSet<string> _jobs = [];
    private readonly Dictionary<string, byte[]> _results = [];
    private readonly FileStream _stream;
    private long _synced;

    public CheckpointFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Path = path;
        _stream = OpenAlone(path);
        try
        {
            ReadAll();
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>
    /// The fingerprints of this version's jobs, in hexadecimal. Another version may write the same options differently.
    /// </summary>
    public IReadOnlySet<string> Jobs => _jobs;

    /// <summary>Each task's result, by its hash in hexadecimal.</summary>
    public IReadOnlyDictionary<string, byte[]> Results => _results;

    /// <summary>A version of the library, not this one, that began one of the jobs.</summary>
    public string? OtherVersion { get; private set; }

    private static ReadOnlySpan<byte> Title => "vinefunctional checkpoint "u8;

    private static ReadOnlySpan<byte> FirstLine => "vinefunctional checkpoint 1\n"u8;

    public void AddJob(string fingerprint)
    {
        Append(JobRecord, fingerprint, Encoding.UTF8.GetBytes(TaskRunner.Version));
        _jobs.Add(fingerprint);
    }

    public void AddResult(string task, byte[] result)
    {
        Append(ResultRecord, task, result);
        _results[task] = result;
    }

    public void Dispose() => _stream.Dispose();

    private static FileStream OpenAlone(string path)
    {
        try
        {
            return Directory.Exists(path)
                ? throw new IOException("this is a folder, not a file")
                : new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "no permission to write it",
                _ => error.Message,
            };
            throw new IOException($"{path}: {cause}", error);
        }
    }

    private static byte[] SumOf(ReadOnlySpan<byte> bytes) => SHA256.HashData(bytes)[..SumLength];

    private static bool IsSound(ReadOnlySpan<byte> summed) =>
        summed[^SumLength..].SequenceEqual(SumOf(summed[..^SumLength]));

    // One write, with no buffer between, so a killed process loses nothing that was appended.
    private void Append(byte kind, string key, byte[] body)
    {
        byte[] head = [kind, 0, 0, 0, 0, .. Convert.FromHexString(key)];
        BinaryPrimitives.WriteInt32LittleEndian(head.AsSpan(1), body.Length);
        long end = _stream.Position;
        try
        {
            _stream.Write([.. head, .. SumOf(head), .. body, .. SumOf(body)]);
        }
        catch (IOException)
        {
            _stream.SetLength(end);
            throw;
        }

        if (Environment.TickCount64 - _synced >= SyncMilliseconds)
        {
            _stream.Flush(flushToDisk: true);
            _synced = Environment.TickCount64;
        }
    }

    private void ReadAll()
    {
        if (!_stream.CanSeek)
        {
            throw new IOException($"{Path}: a checkpoint must be an ordinary file");
        }

        // Not disposed of, since that would close the file.
        var source = new BinaryReader(new BufferedStream(_stream, 1 << 16));
        ReadOnlySpan<byte> first = source.ReadBytes(FirstLine.Length);
        if (!FirstLine.StartsWith(first))
        {
            throw new IOException(
                first.StartsWith(Title) && first[^1] != '\r'
                    ? $"{Path}: this checkpoint is of a later format than version 1, and needs a later release"
                    : $"{Path}: this is not a checkpoint, or was changed as text, so it is left as it is; name another "
                        + $"file"
            );
        }

        if (first.Length < FirstLine.Length)
        {
            _stream.Position = 0;
            _stream.Write(FirstLine);
            return;
        }

        long end = FirstLine.Length;
        while (ReadRecord(source, end) is > 0 and long length)
        {
            end += length;
        }

        _stream.SetLength(end);
        _stream.Position = end;
    }

    /// <summary>
    /// Gives the record's length, or 0 at the end of the file and for a last record that was cut off as it was written.
    /// </summary>
    private long ReadRecord(BinaryReader source, long start)
    {
        byte[] head = source.ReadBytes(HeadLength);
        if (head.Length < HeadLength)
        {
            return 0;
        }

        int length = BinaryPrimitives.ReadInt32LittleEndian(head.AsSpan(1));
        if (!IsSound(head) || head[0] is not (JobRecord or ResultRecord) || length is < 0 or > int.MaxValue - SumLength)
        {
            return Unsound(source, head, start);
        }

        if (start + HeadLength + length + SumLength > _stream.Length)
        {
            return 0;
        }

        byte[] body = source.ReadBytes(length + SumLength);
        if (!IsSound(body))
        {
            return Unsound(source, body, start);
        }

        string key = Convert.ToHexString(head, KeyStart, SHA256.HashSizeInBytes);
        if (head[0] == JobRecord)
        {
            string version = Encoding.UTF8.GetString(body, 0, length);
            if (version == TaskRunner.Version)
            {
                _jobs.Add(key);
            }
            else
            {
                OtherVersion ??= version;
            }
        }
        else
        {
            _results[key] = body[..length];
        }

        return (long)HeadLength + body.Length;
    }

    // A power cut can leave zeros in the place of the last writes. Anything else is damage.
    private long Unsound(BinaryReader source, byte[] part, long start)
    {
        int next = part[^1];
        while (next == 0)
        {
            next = source.BaseStream.ReadByte();
        }

        return next < 0
            ? 0
            : throw new IOException(
                $"{Path}: this checkpoint is damaged after its first {start} bytes; cut it there to keep their tasks, "
                    + $"or name another file"
            );
    }
}

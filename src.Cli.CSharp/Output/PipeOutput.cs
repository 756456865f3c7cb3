using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace VineFunctional.Cli;

/// <summary>
/// Standard output on a pipe. The console's stream waits for a full pipe but hides a closed one, so that
/// `vine simulate | head` would run to its last row. A file's stream does the reverse. So each write's first byte takes
/// the file's way.
/// </summary>
internal sealed class PipeOutput(FileStream file, Stream console) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static Stream Open()
    {
        var handle = new SafeFileHandle(OperatingSystem.IsWindows() ? GetStdHandle(-11) : 1, ownsHandle: false);
        var file = new FileStream(handle, FileAccess.Write, bufferSize: 0);
        return file.CanSeek ? Console.OpenStandardOutput() : new PipeOutput(file, Console.OpenStandardOutput());
    }

    /// <summary>Whether it is EPIPE, or on Windows ERROR_BROKEN_PIPE or ERROR_NO_DATA.</summary>
    public static bool IsClosed(IOException error) =>
        OperatingSystem.IsWindows() ? (error.HResult & 0xFFFF) is 109 or 232 : error.HResult == 32;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        int sent = Math.Min(1, buffer.Length);
        try
        {
            file.Write(buffer[..sent]);
        }
        catch (IOException error) when (!IsClosed(error))
        {
            sent = 0;
        }

        console.Write(buffer[sent..]);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [DllImport("kernel32"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern nint GetStdHandle(int kind);
}

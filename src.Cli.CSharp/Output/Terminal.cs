using System.Text;

namespace VineFunctional.Cli;

/// <summary>Where a run prints.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ShowsProgress = false, bool OutIsScreen = false)
{
    public static Terminal OfProcess()
    {
        var utf8 = new UTF8Encoding(false);
        bool errorIsScreen = !Console.IsErrorRedirected;
        return new(
            Console.IsOutputRedirected
                ? new StreamWriter(PipeOutput.Open(), utf8, 1 << 16) { NewLine = "\n" }
                : Console.Out,
            errorIsScreen ? Console.Error : new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true },
            ShowsProgress: errorIsScreen && Environment.GetEnvironmentVariable("TERM") != "dumb",
            OutIsScreen: !Console.IsOutputRedirected
        );
    }

    /// <summary>Text from a file made safe for one line of a screen.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>One line on standard error, from any thread.</summary>
    public void Say(string kind, string message)
    {
        lock (Error)
        {
            try
            {
                Error.WriteLine($"{kind}: {Printable(message)}");
            }
            catch (IOException)
            {
                // A terminal that has hung up must not stop the cleaning up.
            }
        }
    }
}

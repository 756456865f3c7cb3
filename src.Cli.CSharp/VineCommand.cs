using System.CommandLine;

namespace VineFunctional.Cli;

/// <summary>A command of the tool. Its constructor declares its arguments and options; <see cref="App"/> lists it.</summary>
internal abstract class VineCommand : Command
{
    protected VineCommand(string name, string description)
        : base(name, description)
    {
        Json = this.Flag("--json", "Print one JSON object instead of a table.");
        Threads = this.Integer("--threads", "N", "The most threads to use; 0, the default, is every core. It changes no result.", least: 0);
    }

    public Option<bool> Json { get; }

    public Option<int?> Threads { get; }

    /// <summary>Does the work. Bad input throws, with a message that names the file, the place and the cause.</summary>
    public abstract void Run(Session session);
}

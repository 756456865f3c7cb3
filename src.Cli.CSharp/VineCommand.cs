namespace VineFunctional.Cli;

/// <summary>
/// A command of the tool. Its constructor declares its arguments and options; <see cref="App"/> lists it.
/// </summary>
internal abstract class VineCommand : Command
{
    protected VineCommand(string name, string description, bool isAnalysis = false)
        : base(name, description)
    {
        Json = this.Flag("--json", "Print one JSON object instead of a table.");
        Threads = this.Integer(
            "--threads",
            "N",
            "The most threads to use; 0, the default, is every core. It changes no result.",
            least: 0
        );
        Page = isAnalysis
            ? this.Text("--report", "HTML", "Also write the finding, plots and numbers to this page.")
            : null;
    }

    public Option<bool> Json { get; }

    public Option<int?> Threads { get; }

    public Option<string?>? Page { get; }

    /// <summary>Does the work. Bad input throws, with a message that names the file, the place and the cause.</summary>
    public abstract void Run(Session session);
}

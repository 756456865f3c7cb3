namespace VineFunctional.Cli;

/// <summary>The work of a command, whose fields declare its options. <see cref="App"/> names it.</summary>
internal abstract class VineCommand(Command command, string description, bool hasPage = true)
{
    public string Description { get; } = description;

    public Option<bool> Json { get; } = command.Flag("--json", "Print one JSON object instead of a table.");

    public Option<int?> Threads { get; } =
        command.Integer(
            "--threads",
            "N",
            "The most threads to use; 0, the default, is every core. It changes no result.",
            least: 0
        );

    public Option<string?>? Page { get; } =
        hasPage ? command.Text("--report", "HTML", "Also write the finding, plots and numbers to this page.") : null;

    public Option<bool>? Points { get; protected init; } = hasPage ? PointsOf(command) : null;

    protected static Option<bool> PointsOf(Command command) =>
        command.Flag("--points", "Draw the data's points in place of bins, so that the page holds them.");

    /// <summary>Does the work. Bad input throws, with a message that names the file, the place and the cause.</summary>
    public abstract void Run(Session session);
}

using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace VineFunctional.Cli;

/// <summary>Parses a command line, runs its command, and turns any failure into one line and an exit code.</summary>
internal static class App
{
    private const int BadInput = 1;
    private const int BadUsage = 2;
    private const int InternalFault = 70;
    public const int Cancelled = 130;
    private const int ReaderLeft = 141;
    private const int BrokenPipeError = 32;

    private static readonly (string Name, Func<Command> Create)[] s_commands =
    [
        ("fit", () => new FitCommand()),
        ("filter", () => new FilterCommand()),
        ("score", () => new ScoreCommand()),
        ("simulate", () => new SimulateCommand()),
        ("transform", () => new TransformCommand()),
        ("predict", () => new PredictCommand()),
        ("impute", () => new ImputeCommand()),
        ("probability", () => new ProbabilityCommand()),
        ("risk", () => new RiskCommand()),
        ("update", () => new UpdateCommand()),
        ("backtest", () => new BacktestCommand()),
        ("distance", () => new DistanceCommand()),
        ("compare", () => new CompareCommand()),
        ("rank", () => new RankCommand()),
        ("test", TestCommand.Group),
        ("truncate", () => new TruncateCommand()),
        ("maxima", () => new MaximaCommand()),
        ("scaling", () => new ScalingCommand()),
        ("report", () => new ReportCommand()),
        ("convert", () => new ConvertCommand()),
        ("repeated", RepeatedCommands),
        ("worker", () => new WorkerCommand()),
    ];

    private static Command RepeatedCommands() =>
        new("repeated", "Model repeated measurements with a D-vine, and predict the next ones.")
        {
            new RepeatedFitCommand(),
            new RepeatedPredictCommand(),
        };

    // Declaring every command's options would take a tenth of a short run.
    private static RootCommand Commands(string? wanted)
    {
        var root = new RootCommand("Fits, scores, simulates and compares vine copulas.");
        bool isKnown = Array.Exists(s_commands, command => command.Name == wanted);
        foreach ((string name, Func<Command> create) in s_commands)
        {
            if (!isKnown || name == wanted)
            {
                root.Add(create());
            }
        }

        return root;
    }

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellationToken)
    {
        try
        {
            int code = Dispatch(arguments, terminal, cancellationToken);
            terminal.Out.Flush();
            return code;
        }
        catch (IOException error) when (error.HResult == BrokenPipeError)
        {
            return ReaderLeft;
        }
        catch (Exception error)
        {
            (int code, string message) = error switch
            {
                OperationCanceledException => (Cancelled, "cancelled"),
                UsageException => (BadUsage, error.Message),
                ArgumentException
                or FormatException
                or IOException
                or InvalidDataException
                or UnauthorizedAccessException => (BadInput, error.Message),
                OutOfMemoryException => (BadInput, "there is not enough memory for this job"),
                _ => (InternalFault, $"internal fault ({error.GetType().Name}): {error.Message}"),
            };
            terminal.Say("error", message);
            return code;
        }
    }

    private static int Dispatch(string[] arguments, Terminal terminal, CancellationToken cancellationToken)
    {
        ParseResult parsed = Commands(arguments.FirstOrDefault())
            .Parse(
                arguments.Length == 0 ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
        if (parsed.Action is ParseErrorAction)
        {
            throw new UsageException(Complaint(parsed));
        }

        if (parsed.Action is null && parsed.CommandResult.Command is VineCommand command)
        {
            using var session = new Session(parsed, terminal, cancellationToken);
            session.OpenPage();
            session.Run();
            return 0;
        }

        return parsed.Invoke(
            new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            }
        );
    }

    // A misspelt option is taken for an argument, and the parser then blames whatever follows it.
    private static string Complaint(ParseResult parsed)
    {
        CommandResult command = parsed.CommandResult;
        string? unknown = command
            .Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        string cause =
            command.Command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [string word, ..] && word != unknown
                ? $"there is no command '{word}'"
            : unknown is not null ? $"there is no option '{unknown}'"
            : parsed.Errors[0].SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult } missing
                ? $"{missing.Argument.Name} is missing"
            : parsed.Errors[0].Message.TrimEnd('.');
        return $"{cause}; see 'vine {PathOf(command)}--help'";
    }

    private static string PathOf(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{PathOf(parent)}{command.Command.Name} " : "";
}

using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace VineFunctional.Cli;

/// <summary>Parses a command line, runs its command, and turns any failure into one line and an exit code.</summary>
internal static partial class App
{
    private const int BadInput = 1;
    private const int BadUsage = 2;
    private const int InternalFault = 70;
    public const int Cancelled = 130;
    private const int ReaderLeft = 141;

    private static readonly (string Path, Func<Command, VineCommand> Create)[] s_commands =
    [
        ("fit", own => new FitCommand(own)),
        ("filter", own => new FilterCommand(own)),
        ("score", own => new ScoreCommand(own)),
        ("simulate", own => new SimulateCommand(own)),
        ("transform", own => new TransformCommand(own)),
        ("predict", own => new PredictCommand(own)),
        ("impute", own => new ImputeCommand(own)),
        ("synthesize", own => new SynthesizeCommand(own)),
        ("probability", own => new ProbabilityCommand(own)),
        ("risk", own => new RiskCommand(own)),
        ("update", own => new UpdateCommand(own)),
        ("backtest", own => new BacktestCommand(own)),
        ("distance", own => new DistanceCommand(own)),
        ("compare", own => new CompareCommand(own)),
        ("rank", own => new RankCommand(own)),
        ("test simplifying", own => new TestCommand(
            own,
            "the simplified vine",
            "a non-simplified one",
            ModelTest.SimplifyingAsync
        )),
        ("test gaussian", own => new TestCommand(own, "the Gaussian copula", "a fitted vine", ModelTest.GaussianAsync)),
        ("test student", own => new TestCommand(own, "the t copula", "a fitted vine", ModelTest.StudentAsync)),
        ("test fit", own => new GoodnessOfFitCommand(own)),
        ("truncate", own => new TruncateCommand(own)),
        ("maxima", own => new MaximaCommand(own)),
        ("scaling", own => new ScalingCommand(own)),
        ("report", own => new ReportCommand(own)),
        ("convert", own => new ConvertCommand(own)),
        ("repeated fit", own => new RepeatedFitCommand(own)),
        ("repeated predict", own => new RepeatedPredictCommand(own)),
        ("worker", own => new WorkerCommand(own)),
    ];

    private static readonly Dictionary<string, string> s_groups = new()
    {
        ["test"] = "Test whether a simpler model is enough, by a parametric bootstrap.",
        ["repeated"] = "Model repeated measurements with a D-vine, and predict the next ones.",
    };

    // Declaring every command's options would take a tenth of a short run.
    private static RootCommand Commands(string? wanted, Terminal terminal, CancellationToken cancellationToken)
    {
        var root = new RootCommand("Fits, scores, simulates and compares vine copulas.");
        var named = Array.FindAll(s_commands, own => own.Path.Split(' ')[0] == wanted);
        foreach ((string path, Func<Command, VineCommand> create) in named.Length > 0 ? named : s_commands)
        {
            Command command = path.Split(' ').Aggregate((Command)root, Below);
            VineCommand work = create(command);
            command.Description = work.Description;
            command.SetAction(parsed =>
            {
                using var session = new Session(work, parsed, terminal, cancellationToken);
                session.Run();
            });
        }

        return root;
    }

    private static Command Below(Command parent, string name)
    {
        if (parent.Subcommands.LastOrDefault()?.Name != name)
        {
            parent.Add(new Command(name, s_groups.GetValueOrDefault(name)));
        }

        return parent.Subcommands[^1];
    }

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellationToken)
    {
        try
        {
            int code = Dispatch(arguments, terminal, cancellationToken);
            terminal.Out.Flush();
            return code;
        }
        catch (IOException error) when (PipeOutput.IsClosed(error))
        {
            return ReaderLeft;
        }
        catch (Exception error)
        {
            (int code, string message) = error switch
            {
                OperationCanceledException => (Cancelled, "cancelled"),
                UsageException => (BadUsage, error.Message),
                ArgumentException when Refusal.Of(error)?.Kind == RefusalKind.InvalidOption => (
                    BadUsage,
                    error.Message
                ),
                ArgumentException
                or FormatException
                or IOException
                or InvalidDataException
                or UnauthorizedAccessException => (BadInput, error.Message),
                OutOfMemoryException => (BadInput, "there is not enough memory for this job"),
                _ => (InternalFault, $"internal fault ({error.GetType().Name}): {error.Message}"),
            };
            terminal.Say("error", WithoutParameter().Replace(message, ""));
            return code;
        }
    }

    private static int Dispatch(string[] arguments, Terminal terminal, CancellationToken cancellationToken)
    {
        ParseResult parsed = Commands(arguments.FirstOrDefault(), terminal, cancellationToken)
            .Parse(
                arguments.Length == 0 ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
        if (parsed.Action is ParseErrorAction)
        {
            throw new UsageException(Complaint(parsed));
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

    // The runtime adds the name of a parameter, which means nothing on a command line.
    [GeneratedRegex(@" \(Parameter '\w+'\)(\s+Actual value was .*)?")]
    private static partial Regex WithoutParameter();

    private static string PathOf(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{PathOf(parent)}{command.Command.Name} " : "";
}

using System.Diagnostics;

namespace VineFunctional.Cli;

/// <summary>One run of a command: its option values, its files, its timed work and its output.</summary>
internal sealed partial class Session(
    VineCommand command,
    ParseResult parsed,
    Terminal terminal,
    CancellationToken cancellationToken
) : IDisposable
{
    private readonly List<string> _inputs = [];
    private readonly List<string> _protected = [];
    private readonly List<string> _outputs = [];
    private readonly HashSet<string> _notes = [];
    private readonly List<string> _warnings = [];
    private readonly List<(string Kind, string Message)> _aboutResult = [];
    private readonly Stack<Action> _endings = [];
    private readonly Stopwatch _clock = new();

    public CancellationToken Cancellation => cancellationToken;

    public Terminal Terminal => terminal;

    /// <summary>The warnings so far.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    public IList<Option> Options => parsed.CommandResult.Command.Options;

    public bool Json => Get(command.Json);

    public int Threads => Get(command.Threads) ?? 0;

    /// <summary>The time spent in <see cref="Timed"/> so far.</summary>
    public double Seconds => _clock.Elapsed.TotalSeconds;

    /// <summary>The same as a line of a result's facts.</summary>
    public (string, string?) Time => ("seconds", Fixed(Seconds, 3));

    /// <summary>The options of work that has no others.</summary>
    public RunOptions Running => new() { Threads = Threads };

    private static StringComparer FileNames =>
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>An option's value, or null if it was not given; the parser would make an empty list of that.</summary>
    public T? Get<T>(Option<T> option) => parsed.GetResult(option) is null ? default : parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    /// <summary>An option without which the command cannot run.</summary>
    public T Need<T>(Option<T> option, string advice) =>
        Has(option) ? Get(option)! : throw new UsageException($"{option.Name} is missing: {advice}");

    /// <summary>Whether any of these options was given.</summary>
    public bool Has(params Option[] options) => options.Any(option => parsed.GetResult(option) is { Implicit: false });

    public bool Has(Argument argument) => parsed.GetResult(argument) is { Tokens.Count: > 0 };

    // A table that is read a second time has the same things to say.
    public void Note(string message)
    {
        if (_notes.Add(message))
        {
            terminal.Say("note", message);
        }
    }

    public void Warn(string message)
    {
        if (!_warnings.Contains(message))
        {
            _warnings.Add(message);
            terminal.Say("warning", message);
        }
    }

    public void Warn(IEnumerable<string> messages) => messages.ToList().ForEach(Warn);

    /// <summary>Passes on what the library says about a file.</summary>
    public void Tell(string path, IEnumerable<string> notes, IEnumerable<string> warnings)
    {
        string Placed(string message) =>
            message.StartsWith($"{path}:", StringComparison.Ordinal) ? message : $"{path}: {message}";
        notes.Select(Placed).ToList().ForEach(Note);
        Warn(warnings.Select(Placed));
    }

    /// <summary>A note or a warning that qualifies the result, and so is said once, and only if there is one.</summary>
    public void Qualify(string message, bool isWarning = false)
    {
        if (!_aboutResult.Exists(said => said.Message == message))
        {
            _aboutResult.Add((isWarning ? "warning" : "note", message));
            _warnings.AddRange(isWarning ? [message] : []);
        }
    }

    /// <summary>Runs the command, and then says what qualifies its result.</summary>
    public void Run()
    {
        if (Threads > 0)
        {
            LimitLinearAlgebra(Threads);
        }

        // The page's destination is checked before the work starts.
        _page = command.Page is null ? null : Output(Get(command.Page));
        Refuse("needs --report", command.Page is not null && _page is null ? [command.Points!] : []);
        command.Run(this);
        _writePage?.Invoke();
        _aboutResult.ForEach(said => terminal.Say(said.Kind, said.Message));
    }

    /// <summary>Declares a file that is about to be read, so that no output replaces it.</summary>
    public string Input(string path)
    {
        _inputs.Add(path.Length > 0 ? path : throw new UsageException("a file name is empty"));
        Protect(path);
        return path;
    }

    /// <summary>The same for files that a page does not name among its sources.</summary>
    public void Protect(params IEnumerable<string> paths)
    {
        _protected.AddRange(paths.Select(OutputFile.Resolve));
        CheckOverlap();
    }

    /// <summary>Standard input, with the file behind it declared where the system shows that as a link.</summary>
    public Stream StandardInput()
    {
        Protect("/dev/stdin");
        return Console.OpenStandardInput();
    }

    public JointModel LoadModel(string path)
    {
        JointModel model = JointModel.Load(Input(path));
        foreach (string warning in model.Warnings)
        {
            Warn($"{path}: its fit found that {warning}");
        }

        return model;
    }

    /// <summary>A model's vine, for what a mixture of vines cannot do.</summary>
    public static Vine SingleVine(string path, Mixture copula, string need) =>
        copula.Members is [MixtureMember only]
            ? only.Vine
            : throw new ArgumentException(
                $"{path}: {need} needs a single vine, and this model is an ensemble, a mixture of "
                    + $"{copula.Members.Count} vines; 'vine fit --method search' fits one"
            );

    /// <summary>Fails if any of these options was given, since it would have no effect.</summary>
    public void Refuse(string cause, params Option[] options)
    {
        if (options.FirstOrDefault(option => Has(option)) is { } given)
        {
            throw new UsageException($"{given.Name} {cause}");
        }
    }

    /// <summary>Checks a destination at once. Nothing is written unless the file is committed.</summary>
    public OutputFile? Output(string? path)
    {
        if (path is null)
        {
            return null;
        }

        Reserve(path);
        var file = new OutputFile(path);
        AtEnd(file.Dispose);
        return file;
    }

    /// <summary>Puts the text in place, if a file was asked for.</summary>
    public void Save(OutputFile? file, Func<string> text)
    {
        file?.Writer.Write(text());
        file?.Commit(Cancellation);
    }

    /// <summary>Declares a file that will be written, so that it is neither an input nor another output.</summary>
    public void Reserve(string path)
    {
        _outputs.Add(path.Length > 0 ? path : throw new UsageException("a file name is empty"));
        CheckOverlap();
        if (_outputs.Select(OutputFile.Resolve).Distinct(FileNames).Count() < _outputs.Count)
        {
            throw new UsageException($"{path} is named for two outputs");
        }
    }

    /// <summary>Runs when the command ends, however it ends: the last given first.</summary>
    public void AtEnd(Action ending) => _endings.Push(ending);

    /// <summary>Runs timed work under a progress bar.</summary>
    public T Compute<T>(string label, Func<IProgress<double>?, CancellationToken, Task<T>> work) =>
        WithProgress(label, progress => Timed(() => work(progress, Cancellation)));

    /// <summary>The same for work on a table's rows, whose refusals get its file and line.</summary>
    public T Compute<T>(string label, Table table, Func<IProgress<double>?, CancellationToken, Task<T>> work) =>
        Complaints.In(table, () => Compute(label, work));

    /// <summary>Waits for work that counts towards <see cref="Seconds"/>.</summary>
    public T Timed<T>(Func<Task<T>> work)
    {
        _clock.Start();
        try
        {
            return work().GetAwaiter().GetResult();
        }
        finally
        {
            _clock.Stop();
        }
    }

    public T WithProgress<T>(string label, Func<IProgress<double>?, T> work) =>
        terminal.ShowsProgress ? ProgressBar.Run(label, terminal.Error, work) : work(null);

    /// <summary>Prints the result: the fields and <c>seconds</c> with --json, and otherwise the text.</summary>
    public void Report(Func<Fields> fields, Action<TextWriter> text)
    {
        if (Json)
        {
            Fields all = fields();
            all["seconds"] = Seconds;
            JsonOutput.Write(all, terminal.Out);
        }
        else
        {
            text(terminal.Out);
        }
    }

    public void Dispose()
    {
        while (_endings.TryPop(out Action? ending))
        {
            ending();
        }
    }

    // Apart, so that Math.NET is loaded only when it is needed.
    private static void LimitLinearAlgebra(int threads) => MathNet.Numerics.Control.MaxDegreeOfParallelism = threads;

    private void CheckOverlap()
    {
        foreach (string path in _outputs)
        {
            if (_protected.Contains(OutputFile.Resolve(path), FileNames))
            {
                throw new IOException(
                    $"{path}: this is an input of the command, and would be overwritten; choose another name"
                );
            }
        }
    }
}

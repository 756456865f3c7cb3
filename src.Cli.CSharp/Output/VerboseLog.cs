using Microsoft.Extensions.Logging;

namespace VineFunctional.Cli;

/// <summary>Writes a cluster's log, from the level Information up, to standard error.</summary>
internal sealed class VerboseLog(Terminal terminal, string category = "") : ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) => new VerboseLog(terminal, categoryName);

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        string cause = exception is null ? "" : $" ({exception.GetBaseException().Message})";
        string message = $"{formatter(state, exception)}{cause}".ReplaceLineEndings(" ");
        terminal.Say("log", $"{DateTime.Now:HH:mm:ss.fff} {logLevel} {category}: {message}");
    }

    public void Dispose() { }
}

using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace VineFunctional.Cli;

internal sealed partial class Session
{
    private OutputFile? _page;
    private Action? _writePage;

    public bool HasPage => _page is not null;

    /// <summary>
    /// Prints an analysis. With --report its page is written when the command has run, and so has every warning.
    /// </summary>
    public void Report(Func<Report> page, Func<Fields> fields, Action<TextWriter> text)
    {
        Report(fields, text);
        if (_page is { } file)
        {
            _writePage = () =>
            {
                WritePage(file, page(), text);
                Note($"the report is in {Get(command.Page!)}");
            };
        }
    }

    /// <summary>Writes a page with the command's numbers, their origin, and all that was said about them.</summary>
    public void WritePage(OutputFile file, Report page, Action<TextWriter> text)
    {
        string[] notes = [.. _notes.Union(_aboutResult.Select(said => said.Message)).Except(_warnings)];
        page = page.WithOrigin([("Data", Sources()), ("Command", CommandLine()), ("Seed", Seed())], _warnings, notes);
        Save(file, () => PageWriter.Append(page, text).ToHtml(Get(command.Points!)));
    }

    private string Sources()
    {
        bool isPiped = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .Any(own => own.Tokens is [{ Value: "-" }]);
        string[] files = [.. _inputs.Distinct(), .. isPiped ? ["standard input"] : Array.Empty<string>()];
        return files.Length == 0 ? "none but the command's options" : string.Join(", ", files);
    }

    private string CommandLine() =>
        string.Join(' ', parsed.Tokens.Select(token => Quoted(WithoutPassword(token.Value))).Prepend("vine"));

    private string Seed() =>
        Options.OfType<Option<long?>>().FirstOrDefault(option => option.Name == "--seed") is not { } seed
            ? "none to choose: this command always gives the same result"
        : Get(seed) is { } given ? FormattableString.Invariant($"{given}")
        : "0, the default";

    // A page is handed on, and the address of a Redis server may carry options.
    private static string WithoutPassword(string word) =>
        Regex.Replace(word, @"(?i)(,\s*password\s*=)[^,]*", "$1(hidden)");

    /// <summary>A word as a POSIX shell needs it.</summary>
    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-_./:=,+@%".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}

using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace VineFunctional.Cli;

/// <summary>Adds an argument or an option to a command. An option that is not given has the value null.</summary>
internal static partial class Declare
{
    public static Argument<string> Positional(this Command command, string name, string description) =>
        command.Positional<string>(name, description, ArgumentArity.ExactlyOne);

    public static Argument<T> Positional<T>(this Command command, string name, string description, ArgumentArity arity)
    {
        var argument = new Argument<T>(name) { Description = description, Arity = arity };
        command.Add(argument);
        return argument;
    }

    public static Argument<string> Model(this Command command) =>
        command.Positional("MODEL", "A model file: this tool's, vinecopulib's or VineCopula's.");

    public static Option<bool> Flag(this Command command, string name, string description) =>
        command.Added(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public static Option<string?> Text(this Command command, string name, string value, string description) =>
        command.Parsed<string?>(name, value, description, text => text);

    public static Option<string[]?> Names(this Command command, string name, string value, string description) =>
        command.Parsed<string[]?>(name, value, description, SplitNames);

    public static Option<double?> Number(this Command command, string name, string value, string description) =>
        command.Parsed<double?>(name, value, description, text => Number(text));

    public static Option<double[]?> Numbers(this Command command, string name, string value, string description) =>
        command.Parsed<double[]?>(name, value, description, list => [.. list.Split(',').Select(Number)]);

    public static Option<(string Name, double Value)[]?> Assignments(
        this Command command,
        string name,
        string description
    ) => command.Assignments(name, "NAME=VALUE", description, Number);

    /// <summary>Values of a model's variables, which <see cref="KnownArguments.Read"/> reads.</summary>
    public static Option<(string Name, string Text)[]?> Values(this Command command, string name, string description) =>
        command.Assignments(name, "NAME=VALUE", description, text => text);

    /// <summary>
    /// A list such as a=1,b=2, for which the option may also be repeated. As in a CSV file, an entry that holds a comma
    /// stands in quotes.
    /// </summary>
    public static Option<(string Name, T Value)[]?> Assignments<T>(
        this Command command,
        string name,
        string value,
        string description,
        Func<string, T> parse
    ) =>
        command.Parsed<(string, T)[]?>(
            name,
            value + ",...",
            description,
            list =>
            {
                (string Name, T Value)[] found =
                [
                    .. SplitNames(list)
                        .Select(entry =>
                            entry.LastIndexOf('=') is > 0 and int sign
                                ? (entry[..sign].Trim(), parse(entry[(sign + 1)..]))
                                : throw Needs(value, entry)
                        ),
                ];
                return found.CountBy(entry => entry.Name).FirstOrDefault(entry => entry.Value > 1).Key is { } twice
                    ? throw new FormatException($"'{twice}' is named twice")
                    : found;
            },
            repeats: true
        );

    /// <summary>The library knows which options go together. Those that do not make a wrong command line.</summary>
    public static void Check(Action check)
    {
        try
        {
            check();
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }

    /// <summary>The place of the variable that an option names.</summary>
    public static int PlaceOf(string option, string name, IReadOnlyList<string> names) =>
        NameMatch.Find(name, names)
        ?? throw new ArgumentException(
            $"{option}: there is no variable '{name}' among "
                + $"{string.Join(", ", names.Take(12))}{(names.Count > 12 ? ", ..." : "")}"
        );

    /// <summary>The same variable's own spelling.</summary>
    public static string NameOf(string option, string name, IReadOnlyList<string> names) =>
        names[PlaceOf(option, name, names)];

    public static Option<string?> TableOut(this Command command) =>
        command.Text(
            "--out",
            "FILE",
            "Write the rows to this file instead of standard output: Parquet if it ends in .parquet, or else CSV."
        );

    public static Option<long?> Seed(this Command command) =>
        command.Parsed<long?>("--seed", "N", "Fixes the random draws. Default: 0.", text =>
            long.TryParse(text, CultureInfo.InvariantCulture, out long seed)
                ? seed
                : throw Needs("a whole number", text)
        );

    /// <summary>A count, which may be written as 1e6.</summary>
    public static Option<int?> Integer(
        this Command command,
        string name,
        string value,
        string description,
        int least = 1,
        int? most = null
    ) =>
        command.Parsed<int?>(name, value, description, text =>
            Real(text) is double number
            && double.IsInteger(number)
            && number >= least
            && number <= (most ?? Array.MaxLength)
            && !text.Contains('.')
                ? (int)number
                : throw Needs($"a whole number from {least} to {most ?? Array.MaxLength}", text)
        );

    /// <summary>A number between 0 and 1, with or without those ends.</summary>
    public static Option<double?> Share(
        this Command command,
        string name,
        string value,
        string description,
        bool withEnds = false
    ) =>
        command.Parsed<double?>(name, value, description, text =>
            Real(text) is double number && (withEnds ? number is >= 0 and <= 1 : number is > 0 and < 1)
                ? number
                : throw Needs(withEnds ? "a number from 0 to 1" : "a number strictly between 0 and 1", text)
        );

    /// <summary>One of an enum's members, by its <see cref="Word"/>.</summary>
    public static Option<T?> Choice<T>(this Command command, string name, string description)
        where T : struct, Enum =>
        command.Choice(name, description, [.. Enum.GetValues<T>().Select(member => (Word(member), member))]);

    /// <summary>One of some words, in any letter case.</summary>
    public static Option<T?> Choice<T>(
        this Command command,
        string name,
        string description,
        params (string Word, T Value)[] choices
    )
        where T : struct
    {
        string[] words = [.. choices.Select(choice => choice.Word)];
        return command.Parsed<T?>(name, string.Join('|', words), description, text =>
            Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int place
                ? choices[place].Value
                : throw Needs($"{string.Join(", ", words[..^1])} or {words[^1]}", text)
        );
    }

    /// <summary>
    /// An option whose parser throws a <see cref="FormatException"/> that says what is wrong. Repeats are joined by
    /// commas.
    /// </summary>
    public static Option<T> Parsed<T>(
        this Command command,
        string name,
        string value,
        string description,
        Func<string, T> parse,
        bool repeats = false
    ) =>
        command.Added(
            new Option<T>(name)
            {
                Description = description,
                HelpName = value,
                Arity = repeats ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne,
                CustomParser = result =>
                {
                    try
                    {
                        // The parser would take the next option for this one's value.
                        string text = string.Join(',', result.Tokens.Select(token => token.Value));
                        return text.StartsWith("--", StringComparison.Ordinal)
                            ? throw Needs("a value", text)
                            : parse(text);
                    }
                    catch (FormatException error)
                    {
                        result.AddError($"{name}: {error.Message}");
                        return default;
                    }
                },
            }
        );

    private static Option<T> Added<T>(this Command command, Option<T> option)
    {
        command.Add(option);
        return option;
    }

    public static double Number(string text) =>
        Real(text) is double value && !double.IsNaN(value) ? value : throw Needs("a number", text);

    /// <summary>LOW:HIGH, where an end that is left out is open.</summary>
    public static (double Low, double High) Interval(string text)
    {
        static double End(string end, double open) => string.IsNullOrWhiteSpace(end) ? open : Number(end);
        return text.Split(':') is [string low, string high]
            ? (End(low, double.NegativeInfinity), End(high, double.PositiveInfinity))
            : throw Needs("LOW:HIGH", text);
    }

    /// <summary>A member of an enum as a word of the command line, such as skew-student.</summary>
    public static string Word(Enum member) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{member}");

    private static double? Real(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static FormatException Needs(string kind, string text) => new($"expected {kind}, not '{text}'");

    public static string[] SplitNames(string list)
    {
        Match match = NameList().Match(list + ",");
        return match.Success
            ?
            [
                .. match
                    .Groups["name"]
                    .Captures.Select(name => name.Value.Replace("\"\"", "\"", StringComparison.Ordinal)),
            ]
            : throw new FormatException($"expected names between commas, not '{list}'");
    }

    // As in a CSV header, a name that holds a comma stands in quotes.
    [GeneratedRegex("""^(?>\s*(?:"(?<name>(?:[^"]|"")+)"|(?<name>[^,\s][^,]*?))\s*,)+$""")]
    private static partial Regex NameList();
}

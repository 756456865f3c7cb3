using Pidgin;
using Pidgin.Expression;
using static Pidgin.Parser;
using static Pidgin.Parser<char>;
using Formula = System.Func<System.Func<string, double>, double>;

namespace VineFunctional.Cli;

/// <summary>Turns a formula of a model's variables into a function. It has no way to do anything but compute.</summary>
internal sealed class Expression(string option, string text, JointModel model)
{
    private const int Longest = 10_000;
    private const int Deepest = 50;

    private static readonly Dictionary<string, Func<double, double>> s_functions = new()
    {
        ["abs"] = Math.Abs,
        ["sign"] = x => x == 0 || double.IsNaN(x) ? x : Math.Sign(x),
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["ln"] = Math.Log,
        ["log10"] = Math.Log10,
        ["floor"] = Math.Floor,
        ["ceil"] = Math.Ceiling,
        ["round"] = x => Math.Round(x, MidpointRounding.AwayFromZero),
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["atan"] = Math.Atan,
        ["tanh"] = Math.Tanh,
    };

    private int _depth;

    /// <summary>A number, in which a condition counts as 1 or 0.</summary>
    public Formula ToLoss() => Number(Parse());

    /// <summary>A condition, which is null where it has no value.</summary>
    public Func<Func<string, double>, bool?> ToEvent()
    {
        Formula holds = Condition(Parse());
        return row => holds(row) is var own && double.IsNaN(own) ? null : own == 1;
    }

    private static Parser<char, string> Token(string symbol) => Try(String(symbol)).Before(SkipWhitespaces);

    private static Parser<char, char> NameLetter =>
        Parser<char>.Token(own => char.IsLetterOrDigit(own) || own is '_' or '.' or (>= '\u0300' and <= '\u036F'));

    private static Parser<char, string> Word(string word) =>
        Try(CIString(word).Before(Not(NameLetter))).Before(SkipWhitespaces);

    private static Term Joined(Term left, Formula first, Formula second, Func<double, double, double> join) =>
        new(left.Start, row => join(first(row), second(row)));

    private Term Parse()
    {
        if (text.Length > Longest)
        {
            throw new UsageException($"{option} has {text.Length} characters, and the limit is {Longest}");
        }

        Result<char, Term> found = SkipWhitespaces.Then(Grammar()).Before(End).Parse(text);
        int place = found.Success ? 0 : found.Error!.ErrorOffset;
        return found.Success
            ? found.Value
            : throw Fault(
                place,
                place < text.Length ? "this was not expected here" : "a value, a bracket or a quote is missing"
            );
    }

    private Parser<char, Term> Grammar()
    {
        Parser<char, Term>? whole = null;
        Parser<char, Term>? signed = null;
        Parser<char, Term>? negated = null;
        Parser<char, Term> Nested(Func<Parser<char, Term>> inner) =>
            CurrentOffset
                .Select(start =>
                    ++_depth > Deepest ? throw Fault(start, $"the limit is {Deepest} levels of nesting") : start
                )
                .Then(Rec(inner))
                .Before(Return(0).Select(_ => --_depth));
        static Parser<char, string> Quoted(char mark) =>
            AnyCharExcept(mark).Or(Try(String($"{mark}{mark}")).ThenReturn(mark)).ManyString().Between(Char(mark));

        Parser<char, string> exponent = Try(
            Map(
                (_, sign, digits) => $"e{sign}{digits}",
                CIChar('e'),
                OneOf("+-").Or(Return('+')),
                Digit.AtLeastOnceString()
            )
        );
        Parser<char, string> number = Digit
            .Or(Char('.'))
            .AtLeastOnceString()
            .Then(exponent.Or(Return("")), string.Concat);
        var arguments = Nested(() => whole!).SeparatedAtLeastOnce(Token(",")).Between(Token("("), Token(")"));
        Parser<char, Term> atom = OneOf(
                Map(Constant, CurrentOffset, number),
                Map((start, name) => new Term(start, null, name), CurrentOffset, OneOf("\"'`".Select(Quoted))),
                Map(
                    (start, name, own) => own.HasValue ? Call(start, name, [.. own.Value]) : new(start, null, name),
                    CurrentOffset,
                    NameLetter.AtLeastOnceString().Before(SkipWhitespaces),
                    arguments.Optional()
                ),
                Nested(() => whole!).Between(Token("("), Token(")"))
            )
            .Before(SkipWhitespaces);

        // A power binds more tightly than the sign before it, and its exponent may have a sign too.
        signed = OneOf(
            Token("-").Then(Nested(() => signed!)).Select(own => Applied(own, Number(own), x => -x)),
            Token("+").Then(Nested(() => signed!)),
            atom.Then(Token("^").Or(Token("**")).Then(Nested(() => signed!)).Optional(), (own, power) =>
                power.HasValue ? Joined(own, Number(own), Number(power.Value), Math.Pow) : own
            )
        );
        Parser<char, Term> compared = ExpressionParser.Build(
            signed,
            [
                Arithmetic("*", (x, y) => x * y).And(Arithmetic("/", (x, y) => x / y)),
                Arithmetic("+", (x, y) => x + y).And(Arithmetic("-", (x, y) => x - y)),
                Operator.InfixN(OneOf("<= >= == != <> < > =".Split(' ').Select(Token)).Select(Comparison)),
            ]
        );
        negated = Word("not")
            .Or(Token("!"))
            .Then(Nested(() => negated!))
            .Select(own => Applied(own, Condition(own), x => 1 - x) with { IsCondition = true })
            .Or(compared);
        return whole = ExpressionParser.Build(negated, [Logic("and", "&&", 0), Logic("or", "||", 1)]);
    }

    private static Term Applied(Term own, Formula inner, Func<double, double> function) =>
        new(own.Start, row => function(inner(row)));

    private Term Constant(int start, string digits) =>
        double.TryParse(digits, System.Globalization.CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? new(start, _ => value, digits)
            : throw Fault(start, $"'{digits}' is no number");

    private OperatorTableRow<char, Term> Arithmetic(string symbol, Func<double, double, double> join) =>
        Operator.InfixL(
            Token(symbol).ThenReturn<Func<Term, Term, Term>>((x, y) => Joined(x, Number(x), Number(y), join))
        );

    // One side that settles it is enough, even if the other has no value.
    private OperatorTableRow<char, Term> Logic(string word, string symbol, double settles)
    {
        double Join(double x, double y) => x == settles || y == settles ? settles : (x + y) / 2;
        Term Of(Term x, Term y) => Joined(x, Condition(x), Condition(y), Join) with { IsCondition = true };
        return Operator.InfixL(Word(word).Or(Token(symbol)).ThenReturn<Func<Term, Term, Term>>(Of));
    }

    private Func<Term, Term, Term> Comparison(string symbol)
    {
        bool isUnequal = symbol is "!=" or "<>";
        (bool below, bool above) = (isUnequal || symbol[0] == '<', isUnequal || symbol[0] == '>');
        bool equal = !isUnequal && symbol[^1] == '=';
        double Holds(double x, double y) =>
            double.IsNaN(x) || double.IsNaN(y) ? double.NaN : ((x < y ? below : (x > y ? above : equal)) ? 1 : 0);
        return (x, y) =>
        {
            (Formula first, Formula second) = (below == above ? Level(x, y) ?? Level(y, x) : null)
                ?? (Number(x), Number(y));
            return Joined(x, first, second, Holds) with { IsCondition = true };
        };
    }

    private Term Call(int start, string name, Term[] own)
    {
        Term Folded(Func<double, double, double> join) =>
            own.Aggregate((x, y) => Joined(x, Number(x), Number(y), join));
        Term Choice(Formula test, Formula yes, Formula no) => new(start, row => test(row) switch
                {
                    1 => yes(row),
                    0 => no(row),
                    _ => double.NaN,
                });

        string key = System.Globalization.CultureInfo.InvariantCulture.TextInfo.ToLower(name);
        return (key, own) switch
        {
            ("min", [_, _, ..]) => Folded(Math.Min),
            ("max", [_, _, ..]) => Folded(Math.Max),
            ("pow", [_, _]) => Folded(Math.Pow),
            ("if", [var test, var yes, var no]) => Choice(Condition(test), Number(yes), Number(no)),
            (_, [var only]) when s_functions.TryGetValue(key, out var function) => Applied(
                only,
                Number(only),
                function
            ),
            _ => throw Fault(
                start,
                $"there is no function '{name}' of {own.Length} value{(own is [_] ? "" : "s")}; there are "
                    + "min(x, y, ...), max(x, y, ...), pow(x, y), if(condition, x, y) and, of one value, "
                    + $"{string.Join(", ", s_functions.Keys)}"
            ),
        } with
        {
            Start = start,
        };
    }

    /// <summary>A category's code and that of the level beside it, or null if the first is no category.</summary>
    private (Formula, Formula)? Level(Term category, Term level)
    {
        if (PlaceOf(category) is not { } place || model.Levels[place] is not { } levels)
        {
            return null;
        }

        string name = model.Copula.Names[place];
        int code = (level.Text is null ? null : NameMatch.Find(level.Text, levels))
            ?? throw Fault(level.Start, $"expected a level of '{name}': {string.Join(", ", levels.Take(12))}");
        return (row => row(name), _ => code);
    }

    private int? PlaceOf(Term term) => term.Value is null ? NameMatch.Find(term.Text!, model.Copula.Names) : null;

    private bool IsFlag(Term term) =>
        PlaceOf(term) is { } place
        && model.Levels[place] is [var no, var yes]
        && bool.TryParse(no, out bool first)
        && bool.TryParse(yes, out bool second)
        && !first
        && second;

    private Formula Number(Term term)
    {
        if (term.Value is not null || PlaceOf(term) is not { } place)
        {
            string known =
                string.Join(", ", model.Copula.Names.Take(12)) + (model.Copula.Dimension > 12 ? ", ..." : "");
            return term.Value ?? throw Fault(term.Start, $"there is no variable '{term.Text}' among {known}");
        }

        string name = model.Copula.Names[place];
        return model.Levels[place] is [var level, ..] && !IsFlag(term)
            ? throw Fault(term.Start, $"'{name}' is a category, so compare it with a level, as in == \"{level}\"")
            : row => row(name);
    }

    private Formula Condition(Term term) =>
        Number(term) is var value && (term.IsCondition || IsFlag(term))
            ? value
            : throw Fault(term.Start, "expected a condition, such as x > 0, and not a number");

    private UsageException Fault(int place, string cause)
    {
        string rest = text[place..].ReplaceLineEndings(" ");
        string at =
            rest == ""
                ? "at the end"
                : $"at character {place + 1} (\"{(rest.Length > 20 ? rest[..20] + "..." : rest)}\")";
        return new($"{option}, {at}: {cause}");
    }

    /// <summary>A part of the formula. Without a value it is a name, of a variable or a level.</summary>
    private sealed record Term(int Start, Formula? Value, string? Text = null)
    {
        public bool IsCondition { get; init; }
    }
}

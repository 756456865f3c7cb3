namespace VineFunctional;

/// <summary>What another column says about a variable's value in each row.</summary>
public enum CensoringKind
{
    /// <summary>1 says that the true value is above the one given, and 0 that it is the one given.</summary>
    Censored,

    /// <summary>The reverse: 1 says that the value was seen, and 0 that the true one is above it.</summary>
    Observed,

    /// <summary>
    /// The true value is above the one given and at most the other column's. Equal ends are an exact value, and a
    /// missing end leaves that side open.
    /// </summary>
    UpTo,
}

/// <summary>A variable whose values are censored in the rows that another column marks.</summary>
/// <param name="Variable">The variable's name.</param>
/// <param name="Column">The name of the other column, which is no variable.</param>
/// <param name="Kind">What that column says.</param>
public sealed record Censoring(string Variable, string Column, CensoringKind Kind = CensoringKind.Censored)
{
    internal static Censoring FromCore(Core.Censoring own) =>
        new(own.Variable, own.Column, (CensoringKind)own.Kind.Tag);

    internal static Core.Censoring ToCore(Censoring own) =>
        new(NotNull(NotNull(own).Variable), NotNull(own.Column), own.Kind.ToCase<Core.CensoringKind>());
}

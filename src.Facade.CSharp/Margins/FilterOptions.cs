using Microsoft.FSharp.Collections;
using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>The distribution of a filter's standardised residuals. Each has mean 0 and variance 1.</summary>
public enum Innovations
{
    /// <summary>The normal distribution.</summary>
    Normal,

    /// <summary>Student's t.</summary>
    Student,

    /// <summary>The skewed t of Fernández and Steel (1998).</summary>
    SkewStudent,
}

/// <summary>Which ARMA(p, q)-GARCH(1, 1) filters to try for each series.</summary>
public sealed record FilterOptions : RunOptions
{
    /// <summary>The largest p and q, from 0 to 5. The default is 1.</summary>
    public int MaxOrder { get; init; } = Core.Filter.defaults.MaxOrder;

    /// <summary>The distributions to try. The default is all three.</summary>
    public IReadOnlyList<Innovations> Innovations
    {
        get;
        init => field = NotNull(value).ToReadOnly();
    } = Enum.GetValues<Innovations>().ToReadOnly();

    /// <summary>What chooses each series' model: AIC, the log-likelihood or, by default, BIC.</summary>
    public Criterion Criterion { get; init; } = Criterion.Bic;

    /// <summary>
    /// Whether to fit the GJR model, in which a fall raises the variance by another weight than a rise.
    /// </summary>
    public bool Gjr { get; init; }

    internal static string NameOf(Innovations innovations) => Core.InnovationsModule.name(ToCore(innovations));

    internal Core.FilterOptions ToCore() =>
        new(MaxOrder, ListModule.OfSeq(Innovations.Select(ToCore)), FitOptions.ToCore(Criterion));

    private static Core.Innovations ToCore(Innovations innovations) =>
        Enum.IsDefined(innovations) ? Core.InnovationsModule.all[(int)innovations] : throw Undefined(innovations);
}

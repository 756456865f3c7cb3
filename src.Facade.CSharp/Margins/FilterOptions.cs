using Microsoft.FSharp.Collections;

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
    } = Core.Filter.defaults.Innovations.Select(own => (Innovations)own.Tag).ToReadOnly();

    /// <summary>What chooses each series' model: AIC, the log-likelihood or, by default, BIC.</summary>
    public Criterion Criterion { get; init; } = (Criterion)Core.Filter.defaults.Criterion.Tag;

    /// <summary>
    /// Whether to fit the GJR model, in which a fall raises the variance by another weight than a rise.
    /// </summary>
    public bool Gjr { get; init; } = Core.Filter.defaults.Gjr;

    /// <summary>What to do with prices that look like splits or bad ticks. A model has its own setting.</summary>
    public Jumps Jumps { get; init; }

    /// <summary>The order in time of rows without dates. A model has this in its own options.</summary>
    public bool? NewestFirst { get; init; }

    internal static string NameOf(Innovations innovations) =>
        Core.InnovationsModule.name(innovations.ToCase<Core.Innovations>());

    internal Core.FilterOptions ToCore() =>
        new(
            MaxOrder,
            ListModule.OfSeq(Innovations.Select(own => own.ToCase<Core.Innovations>())),
            Criterion.ToCase<Core.Criterion>(),
            Gjr,
            Jumps.ToCase<Core.Jumps>(),
            NewestFirst.ToOption()
        );
}

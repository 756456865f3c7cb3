namespace VineFunctional;

/// <summary>A Gaussian or t copula on the same folds as a model.</summary>
/// <param name="LogLikelihood">Its held-out log-likelihood a row, with the standard error.</param>
/// <param name="Lead">How far the model is ahead. Both saw the same rows, so this has a far smaller error.</param>
public sealed record Baseline(Approximation LogLikelihood, Approximation Lead)
{
    /// <summary>Its score and the model's lead.</summary>
    public override string ToString() => new Core.Baseline(LogLikelihood.ToCore(), Lead.ToCore()).ToString();
}

/// <summary>How well a way of fitting does on rows that it has not seen. More is better; independence has 0.</summary>
public sealed class Validation
{
    private readonly Core.Validation _inner;

    internal Validation(Core.Validation inner) => _inner = inner;

    /// <summary>The number of folds.</summary>
    public int Folds => _inner.Folds;

    /// <summary>The held-out log-likelihood a row, with its standard error.</summary>
    public Approximation LogLikelihood => Approximation.FromCore(_inner.LogLikelihood);

    /// <summary>The Gaussian copula; null when the rows cannot determine its correlation matrix.</summary>
    public Baseline? Gaussian => FromCore(_inner.Gaussian?.Value);

    /// <summary>The t copula with one ν; null when the rows cannot determine its correlation matrix.</summary>
    public Baseline? Student => FromCore(_inner.Student?.Value);

    /// <summary>What the numbers mean, in one sentence. A difference counts from two standard errors on.</summary>
    public string Finding => _inner.Finding;

    private static Baseline? FromCore(Core.Baseline? inner) =>
        inner is null ? null : new(Approximation.FromCore(inner.LogLikelihood), Approximation.FromCore(inner.Lead));

    /// <summary>The held-out scores and the finding.</summary>
    public override string ToString() => _inner.ToString();
}

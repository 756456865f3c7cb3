namespace VineFunctional;

/// <summary>A family of pair copulas. Each lists its parameters in order, with their domains.</summary>
public enum Family
{
    /// <summary>No parameters.</summary>
    Independence,

    /// <summary>ρ in (−1, 1).</summary>
    Gaussian,

    /// <summary>The t copula: ρ in (−1, 1), ν &gt; 0.</summary>
    Student,

    /// <summary>θ ≥ 0.</summary>
    Clayton,

    /// <summary>θ ≥ 1.</summary>
    Gumbel,

    /// <summary>Any θ.</summary>
    Frank,

    /// <summary>θ ≥ 1.</summary>
    Joe,

    /// <summary>θ ≥ 0, δ ≥ 1.</summary>
    BB1,

    /// <summary>θ ≥ 1, δ ≥ 1.</summary>
    BB6,

    /// <summary>θ ≥ 1, δ ≥ 0.</summary>
    BB7,

    /// <summary>θ ≥ 1, δ in (0, 1].</summary>
    BB8,

    /// <summary>ψ1 in [0, 1], ψ2 in [0, 1], θ ≥ 1.</summary>
    Tawn,

    /// <summary>
    /// Nonparametric: the effective degrees of freedom, then the density on a square grid, the first argument running
    /// fastest.
    /// </summary>
    Tll,

    /// <summary>
    /// For variables that leave their lowest values together: the share of those in (0, 1), ρ in (−1, 1) above them,
    /// and the share of independent rows in (0, 1). A fit that is given it tries it only between two such variables.
    /// </summary>
    Hurdle,
}

namespace VineFunctional;

/// <summary>An immutable copula of two variables. Two are equal when family, parameters and rotation are.</summary>
public sealed partial class PairCopula : IEquatable<PairCopula>
{
    /// <summary>An unrotated pair copula.</summary>
    /// <param name="family">The family.</param>
    /// <param name="parameters">
    /// Its parameters, in the order and the domains that <see cref="VineFunctional.Family"/> lists.
    /// </param>
    /// <exception cref="ArgumentException">The parameters are outside the family's domain.</exception>
    public PairCopula(Family family, params ReadOnlySpan<double> parameters)
        : this(Create(family, Rotation.None, parameters.ToArray())) { }

    internal PairCopula(Core.PairCopula inner) => Inner = inner;

    /// <summary>The family.</summary>
    public Family Family => Families.FromCore(Inner.Family);

    /// <summary>The parameters, in the family's order.</summary>
    public IReadOnlyList<double> Parameters => Inner.Parameters;

    /// <summary>
    /// The parameters that a criterion counts. A Tawn pair with a ψ of 1 has two, and a tll pair its effective degrees
    /// of freedom.
    /// </summary>
    public double ParameterCount => Core.PairCopulaModule.parameterCount(Inner);

    /// <summary>The rotation.</summary>
    public Rotation Rotation => (Rotation)Inner.Rotation;

    /// <summary>Kendall's τ.</summary>
    public double Tau => Inner.Tau;

    /// <summary>The tail dependence in each corner.</summary>
    public TailDependence TailDependence => TailDependence.FromCore(Core.PairCopulaModule.tailDependence(Inner));

    internal Core.PairCopula Inner { get; }

    /// <summary>
    /// The pair of a one-parameter family with this τ. Where a family rotates, a negative τ needs a quarter turn.
    /// </summary>
    /// <param name="family">A family with one parameter.</param>
    /// <param name="tau">Kendall's τ of the pair, after its rotation.</param>
    /// <param name="rotation">The rotation, for a family that takes one.</param>
    /// <returns>The pair with that τ.</returns>
    /// <exception cref="ArgumentException">The family has several parameters, or cannot reach this τ.</exception>
    public static PairCopula FromTau(Family family, double tau, Rotation rotation = Rotation.None) =>
        new(Core.PairCopulaModule.ofTau(family.ToCore(), (Core.Rotation)rotation, tau).OrThrow());

    /// <summary>The same family and parameters at this rotation.</summary>
    /// <param name="rotation">The new rotation. It replaces the pair's own, and is not added to it.</param>
    /// <returns>A new pair.</returns>
    /// <exception cref="ArgumentException">The family takes no rotation.</exception>
    public PairCopula WithRotation(Rotation rotation) => new(Create(Family, rotation, Inner.Parameters));

    /// <summary>
    /// The same family and rotation with this τ. It moves ρ of the t copula, δ of BB7 and θ of the others.
    /// </summary>
    /// <param name="tau">Kendall's τ of the new pair, after its rotation.</param>
    /// <returns>A new pair, whose other parameters are unchanged.</returns>
    /// <exception cref="ArgumentException">This τ is out of reach.</exception>
    public PairCopula WithTau(double tau) => new(Core.PairCopulaModule.withTau(tau, Inner).OrThrow());

    /// <summary>The copula of (u2, u1).</summary>
    /// <returns>The pair whose density at (u1, u2) is this one's at (u2, u1).</returns>
    public PairCopula Swap() => new(Core.PairCopulaModule.swap(Inner));

    /// <summary>Whether family, parameters and rotation are the same.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/equals/*"/>
    public bool Equals(PairCopula? other) => Inner.Equals(other?.Inner);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as PairCopula);

    /// <inheritdoc/>
    public override int GetHashCode() => Inner.GetHashCode();

    /// <summary>The family, parameters and rotation, such as "clayton(2) rotated 90".</summary>
    public override string ToString() => Inner.ToString();

    private static Core.PairCopula Create(Family family, Rotation rotation, double[] parameters) =>
        Core.PairCopulaModule.create(family.ToCore(), (Core.Rotation)rotation, parameters).OrThrow();
}

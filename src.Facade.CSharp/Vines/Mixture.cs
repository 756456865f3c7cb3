namespace VineFunctional;

/// <summary>One vine of a mixture.</summary>
/// <param name="Weight">The share of rows that come from it.</param>
/// <param name="Vine">The vine.</param>
public sealed record MixtureMember(double Weight, Vine Vine)
{
    /// <summary>The weight and the vine's table.</summary>
    public override string ToString() => $"weight {Core.Display.number(Weight)}: {Vine}";
}

/// <summary>
/// An immutable copula whose density is a weighted mean of the densities of vines. A vine is a mixture with one member.
/// <see cref="JointModel.FromMixture"/> makes it a model, which answers every question and is saved.
/// </summary>
public sealed partial class Mixture : IEquatable<Mixture>
{
    internal Mixture(Core.Mixture inner) => Inner = inner;

    /// <summary>Each vine with its weight. The weights are positive and sum to 1.</summary>
    public IReadOnlyList<MixtureMember> Members
    {
        get => field ??= Inner.Members.Select(own => new MixtureMember(own.Item1, new(own.Item2))).ToReadOnly();
        private init;
    }

    /// <summary>The number of variables.</summary>
    public int Dimension => Inner.Dimension;

    /// <summary>The variables' names; V1, V2 and so on when they have none.</summary>
    public IReadOnlyList<string> Names => field ??= Inner.Names.ToReadOnly();

    /// <summary>Whether the variables were given names.</summary>
    public bool HasNames => Inner.HasNames;

    /// <summary>The parameters of all its vines, and its free weights.</summary>
    public double ParameterCount => Core.MixtureModule.parameterCount(Inner);

    internal Core.Mixture Inner { get; }

    /// <summary>The mixture whose one member is this vine.</summary>
    /// <param name="vine">Any vine.</param>
    /// <returns>A mixture with the same density, in which the vine has weight 1.</returns>
    public static implicit operator Mixture(Vine vine) =>
        new(Core.MixtureModule.ofVine(NotNull(vine).Inner)) { Members = [new(1, vine)] };

    /// <summary>The mixture of these vines, on the first one's variables, with weights scaled to sum to 1.</summary>
    /// <param name="members">At least one vine, each with a weight from 1e-100 to 1e100.</param>
    /// <returns>The mixture.</returns>
    /// <exception cref="ArgumentException">A weight is not positive, or the vines' variables differ.</exception>
    public static Mixture FromMembers(IEnumerable<MixtureMember> members) =>
        new(
            Core.MixtureModule.create(
                    NotNull(members).Select(own => Tuple.Create(NotNull(own).Weight, NotNull(own.Vine).Inner))
                )
                .OrThrow()
        );

    /// <summary>The Kullback–Leibler distance from this mixture, the reference, to another or to a vine.</summary>
    /// <param name="other">The mixture or vine that is compared with the reference.</param>
    /// <returns>The distance, with its standard error. It has parts only between single vines.</returns>
    /// <exception cref="ArgumentException">The variables differ, or the measure needs two single vines.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/distanceOptions/*"/>
    public Distance DistanceTo(Mixture other, DistanceOptions? options = null) =>
        DistanceJob(NotNull(other), options ?? new()).Run();

    /// <inheritdoc cref="DistanceTo"/>
    public Task<Distance> DistanceToAsync(
        Mixture other,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => DistanceJob(NotNull(other), options ?? new()).RunAsync(progress, cancellationToken);

    /// <summary>Whether weights and vines are the same, to the bit.</summary>
    /// <include file="../api/SharedDocs.xml" path="*/equals/*"/>
    public bool Equals(Mixture? other) => Inner.Equals(other?.Inner);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Mixture);

    /// <inheritdoc/>
    public override int GetHashCode() => Inner.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => Inner.ToString();

    private Job<Distance> DistanceJob(Mixture other, DistanceOptions options) =>
        new(options, execution =>
            new(Core.MixtureDistance.between(execution, options.ToCore(), Inner, other.Inner).OrThrow())
        );
}

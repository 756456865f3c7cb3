namespace VineFunctional;

// The same immutable values as the F# core's types, and back. Nothing is copied.

public sealed partial class CopulaData
{
    /// <param name="data">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static CopulaData FromCore(Core.CopulaData data) => new(NotNull(data));

    /// <summary>The value of the F# core that this one wraps. Nothing is copied.</summary>
    /// <returns>The same immutable value, for the functions of the core.</returns>
    public Core.CopulaData ToCore() => Inner;
}

public sealed partial class PairCopula
{
    /// <param name="pair">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static PairCopula FromCore(Core.PairCopula pair) => new(NotNull(pair));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.PairCopula ToCore() => Inner;
}

public sealed partial class VineStructure
{
    /// <param name="structure">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static VineStructure FromCore(Core.Structure structure) => new(NotNull(structure));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Structure ToCore() => Inner;
}

public sealed partial class Vine
{
    /// <param name="vine">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static Vine FromCore(Core.Vine vine) => new(NotNull(vine));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Vine ToCore() => Inner;
}

public sealed partial class Mixture
{
    /// <param name="mixture">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static Mixture FromCore(Core.Mixture mixture) => new(NotNull(mixture));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Mixture ToCore() => Inner;
}

public sealed partial class JointModel
{
    /// <param name="model">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static JointModel FromCore(Core.JointModel model) => new(NotNull(model), new(model.Copula));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.JointModel ToCore() => _inner;
}

public sealed partial class ModelFit
{
    /// <param name="fit">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static ModelFit FromCore(Core.ModelFit fit) => new(NotNull(fit));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.ModelFit ToCore() => _inner;
}

public sealed partial class Distance
{
    /// <param name="distance">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static Distance FromCore(Core.Distance distance) => new(NotNull(distance));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Distance ToCore() => _inner;
}

public sealed partial class TestResult
{
    /// <param name="test">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static TestResult FromCore(Core.TestResult test) => new(NotNull(test));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.TestResult ToCore() => _inner;
}

public sealed partial class TruncationResult
{
    /// <param name="result">The core's value.</param>
    /// <include file="../api/SharedDocs.xml" path="*/fromCore/*"/>
    public static TruncationResult FromCore(Core.TruncationResult result) => new(NotNull(result));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.TruncationResult ToCore() => _inner;
}

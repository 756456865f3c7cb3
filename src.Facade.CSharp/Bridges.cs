using static VineFunctional.Interop;

namespace VineFunctional;

// The same immutable values as the F# core's types, and back. Nothing is copied.

public sealed partial class CopulaData
{
    /// <summary>This API's view of a value of the F# core. Nothing is copied.</summary>
    public static CopulaData FromCore(Core.CopulaData data) => new(NotNull(data));

    /// <summary>The value of the F# core that this one wraps. Nothing is copied.</summary>
    public Core.CopulaData ToCore() => Inner;
}

public sealed partial class PairCopula
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static PairCopula FromCore(Core.PairCopula pair) => new(NotNull(pair));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.PairCopula ToCore() => Inner;
}

public sealed partial class VineStructure
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static VineStructure FromCore(Core.Structure structure) => new(NotNull(structure));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Structure ToCore() => Inner;
}

public sealed partial class Vine
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static Vine FromCore(Core.Vine vine) => new(NotNull(vine));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Vine ToCore() => Inner;
}

public sealed partial class Mixture
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static Mixture FromCore(Core.Mixture mixture) => new(NotNull(mixture));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Mixture ToCore() => Inner;
}

public sealed partial class JointModel
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static JointModel FromCore(Core.JointModel model) => new(NotNull(model), new(model.Copula));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.JointModel ToCore() => _inner;
}

public sealed partial class ModelFit
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static ModelFit FromCore(Core.ModelFit fit) => new(NotNull(fit));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.ModelFit ToCore() => _inner;
}

public sealed partial class Distance
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static Distance FromCore(Core.Distance distance) => new(NotNull(distance));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.Distance ToCore() => _inner;
}

public sealed partial class TestResult
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static TestResult FromCore(Core.TestResult test) => new(NotNull(test));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.TestResult ToCore() => _inner;
}

public sealed partial class TruncationResult
{
    /// <inheritdoc cref="CopulaData.FromCore"/>
    public static TruncationResult FromCore(Core.TruncationResult result) => new(NotNull(result));

    /// <inheritdoc cref="CopulaData.ToCore"/>
    public Core.TruncationResult ToCore() => _inner;
}

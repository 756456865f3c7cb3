namespace VineFunctional;

/// <summary>A model whose filters have been carried through new days.</summary>
public sealed class ModelUpdate
{
    private readonly Core.ModelUpdate _inner;

    private ModelUpdate(Core.ModelUpdate inner, Mixture copula) => (_inner, Model) = (inner, new(inner.Model, copula));

    /// <summary>The same parameters, with the forecast of the period after the new rows.</summary>
    public JointModel Model { get; }

    /// <summary>How many rows were new.</summary>
    public int Rows => _inner.Rows;

    /// <summary>Which rows the model had seen, in plain words.</summary>
    public IReadOnlyList<string> Notes => field ??= _inner.Notes.ToReadOnly();

    /// <summary>Returns that are too far from their forecasts to be believed, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    internal static ModelUpdate Of(JointModel model, Core.RawTable table, Jumps jumps) =>
        new(
            Core.ModelUpdateModule.ofTable(jumps.ToCase<Core.Jumps>(), NotNull(model).ToCore(), table).OrThrow(),
            model.Copula
        );
}

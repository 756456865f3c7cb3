namespace VineFunctional;

/// <summary>A model's distance to independence, beside how well it fits the data.</summary>
public sealed class RankedModel
{
    private readonly Core.RankedModel _inner;

    internal RankedModel(Core.RankedModel inner) => _inner = inner;

    /// <summary>Its place among the models as they were given, from 0.</summary>
    public int Index => _inner.Index;

    /// <summary>Its distance to independence. More is better.</summary>
    public Distance Distance => field ??= new(_inner.Distance);

    /// <summary>Its log-likelihood on the data, ln L.</summary>
    public double LogLikelihood => _inner.LogLikelihood;

    /// <summary>Its number of parameters, p.</summary>
    public double ParameterCount => _inner.ParameterCount;

    /// <summary>−2 ln L + 2p</summary>
    public double Aic => _inner.Aic;

    /// <summary>−2 ln L + p ln n</summary>
    public double Bic => _inner.Bic;

    /// <summary>Whether the models' margins differ, so that the likelihood and the parameters include them.</summary>
    public bool WithMargins => _inner.WithMargins;

    /// <summary>What puts its log-likelihood in doubt, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>The distance and the criteria.</summary>
    public override string ToString() => _inner.ToString();

    internal static Job<IReadOnlyList<RankedModel>> Job(
        IEnumerable<JointModel> models,
        Func<JointModel, Core.RawTable> tableFor,
        DistanceOptions? distance,
        RowOptions? rows
    )
    {
        JointModel[] all = [.. Interop.NotNull(models).Select(model => Interop.NotNull(model))];
        Core.RawTable table = all is [] ? throw new ArgumentException("there is no model to rank") : tableFor(all[0]);
        (distance, rows) = (distance ?? new(), rows ?? new());
        return new(RunOptions.FirstOf(rows, distance), run =>
        {
            Core.JointModel[] inner = [.. all.Select(model => model.ToCore())];
            var found = Core.ModelComparisonModule.rank(run, rows.ToCore(), distance.ToCore(), inner, table).OrThrow();
            return found.Select(model => new RankedModel(model)).ToReadOnly();
        });
    }
}

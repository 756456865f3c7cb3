namespace VineFunctional;

/// <summary>How a table's rows meet a model.</summary>
public record RowOptions : RunOptions
{
    /// <summary>
    /// What the numbers are. By default they are what the model was fitted to. A model without margins then takes
    /// values on the copula scale; raw values and prices give it the table's own ranks.
    /// </summary>
    public InputScale? Scale { get; init; }

    /// <summary>A column that weighs the rows, and is no variable.</summary>
    public string? Weights { get; init; }

    /// <summary>Whether a row's result needs no other row, so that a table may go through a model in pieces.</summary>
    /// <returns>False for returns, for filters and for a table's own ranks.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/model/*"/>
    public bool KeepsRowsApart(JointModel model) =>
        Core.RowOptionsModule.keepsRowsApart(NotNull(model).ToCore(), ToCore());

    internal Core.RowOptions ToCore() =>
        new(
            (Scale is null or InputScale.Auto ? null : Scale.Value.ToCase<Core.InputScale>()).OrNone(),
            Weights.OrNone()
        );
}

/// <summary>How to score a table's rows.</summary>
public sealed record ScoreOptions : RowOptions
{
    /// <summary>Whether to give the copula's density, and not the whole one in the data's own units.</summary>
    public bool CopulaOnly { get; init; }
}

namespace VineFunctional;

/// <summary>How to fill a table's gaps.</summary>
public sealed record ImputationOptions : RunOptions
{
    /// <summary>
    /// How many tables to draw. By default there is one, with each gap's conditional median, or in a category its most
    /// probable level.
    /// </summary>
    public int? Draws { get; init; }

    /// <summary>Fixes the draws.</summary>
    public long Seed { get; init; }
}

/// <summary>
/// A table whose gaps a model has filled. It keeps the columns that the model does not have, and ends with the model's
/// variables that it lacked.
/// </summary>
public sealed class Imputation
{
    private readonly Core.Imputation _inner;
    private readonly Core.RawTable[] _tables;

    private Imputation(Core.Imputation inner) => (_inner, _tables) = (inner, [.. inner.Tables]);

    /// <summary>The columns' names.</summary>
    public IReadOnlyList<string> Names => field ??= _tables[0].Names.ToReadOnly();

    /// <summary>The number of rows.</summary>
    public int Rows => _tables[0].Rows;

    /// <summary>The number of tables: one of medians, or one for each draw.</summary>
    public int Count => _tables.Length;

    /// <summary>How many cells of each table were filled.</summary>
    public int Filled => _inner.Filled;

    /// <summary>
    /// Null if nothing was sampled. Otherwise each row's gaps rest on weighted draws that are worth at least this many
    /// independent ones.
    /// </summary>
    public double? EffectiveSize => _inner.EffectiveSize?.Value;

    /// <summary>What the user should know, in plain words.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <summary>A copy of one column of one of the tables, counted from 0.</summary>
    /// <param name="name">One of <see cref="Names"/>, in any letter case that tells it from the others.</param>
    /// <param name="table">The table's place, from 0 to one less than <see cref="Count"/>.</param>
    /// <returns>One value for each row. A category's values are places in its <see cref="Levels"/>.</returns>
    /// <exception cref="ArgumentException">There is no such column or table.</exception>
    public double[] Column(string name, int table = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(table);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(table, Count);
        return _tables[table].Column(NameMatch.PlaceOf(name, Names));
    }

    /// <summary>The texts of a column that is a category, whose values are their places. Otherwise null.</summary>
    /// <returns>The texts, in the order of their places from 0, or null for a column of numbers.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/columnName/*"/>
    public IReadOnlyList<string>? Levels(string name) =>
        _tables[0].Levels(NameMatch.PlaceOf(name, Names))?.Value.ToReadOnly();

    /// <inheritdoc/>
    public override string ToString() => _inner.ToString();

    internal static Job<Imputation> Job(JointModel model, Core.RawTable table, ImputationOptions? options)
    {
        (Core.JointModel inner, long seed) = (NotNull(model).ToCore(), options?.Seed ?? 0);
        return new(options, execution =>
            new(
                (
                    options?.Draws is { } draws
                        ? Core.ImputationModule.draws(execution, seed, draws, inner, table)
                        : Core.ImputationModule.medians(execution, inner, table)
                ).OrThrow()
            )
        );
    }
}

using static VineFunctional.Core.ModelComparisonModule;
using static VineFunctional.Core.Transform;
using static VineFunctional.Interop;

namespace VineFunctional;

/// <summary>A table's rows on the copula scale, or after a Rosenblatt transform or its inverse.</summary>
/// <param name="Data">A column for each of the model's variables.</param>
/// <param name="Notes">How the table was read, in plain words.</param>
/// <param name="Warnings">What puts the result in doubt, in plain words.</param>
public sealed record Transformed(CopulaData Data, IReadOnlyList<string> Notes, IReadOnlyList<string> Warnings)
{
    internal static Job<Transformed> ScaleJob(JointModel model, Core.RawTable table, RowOptions rows) =>
        new(rows, run => FromCore(toCopulaScale(run, rows.ToCore(), model.ToCore(), table).OrThrow()));

    internal static Job<Transformed> Job(JointModel model, Core.RawTable table, long seed, RowOptions rows) =>
        new(rows, run => FromCore(forward(run, seed, rows.ToCore(), model.ToCore(), table).OrThrow()));

    internal static Job<Transformed> InverseJob(JointModel model, Core.RawTable table, RunOptions? options) =>
        new(options, run => FromCore(inverse(run, NotNull(model).ToCore(), table).OrThrow()));

    private static Transformed FromCore(Core.Transformed rows) =>
        new(new(rows.Data), rows.Notes.ToReadOnly(), rows.Warnings.ToReadOnly());
}

/// <summary>Whether one of two models fits a table better. A statistic is positive when the first does.</summary>
/// <param name="Vuong">Vuong's test of the mean gain in log density.</param>
/// <param name="Clarke">Clarke's test of the median gain.</param>
/// <param name="WithMargins">Whether the margins differ, so that their densities counted too.</param>
/// <param name="Warnings">What puts the result in doubt, in plain words.</param>
public sealed record ModelComparison(
    Significance Vuong,
    Significance Clarke,
    bool WithMargins,
    IReadOnlyList<string> Warnings
)
{
    internal static Job<ModelComparison> Job(
        JointModel one,
        JointModel other,
        Core.RawTable table,
        Correction charge,
        RowOptions? rows
    ) => new(rows, run =>
        {
            (Core.JointModel left, Core.JointModel right) = (one.ToCore(), NotNull(other).ToCore());
            var found = compare(run, (rows ?? new()).ToCore(), charge.ToCase<Core.Correction>(), left, right, table)
                .OrThrow();
            var (vuong, clarke) = (Significance.FromCore(found.Vuong), Significance.FromCore(found.Clarke));
            return new(vuong, clarke, found.WithMargins, found.Warnings.ToReadOnly());
        });

    internal static Job<Significance> TestJob(
        JointModel model,
        Core.RawTable table,
        GoodnessOfFitOptions? test,
        RowOptions? options
    ) => new(test, run =>
        {
            var rows = (options ?? new()).ToCore();
            return Significance.FromCore(testFit(run, rows, (test ?? new()).ToCore(), model.ToCore(), table).OrThrow());
        });
}

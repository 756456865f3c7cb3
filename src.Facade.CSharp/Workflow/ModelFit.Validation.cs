namespace VineFunctional;

public sealed partial class ModelFit
{
    /// <summary>Rows times pairs that can be fitted six times in a few seconds.</summary>
    private const double SmallWork = 2e5;

    private const int LeastRowsToValidate = 20;

    // The work is counted and not timed, so that a report is the same on every machine.
    private Job<ModelFit>? ValidationIfSmall(Core.RawTable table, ModelOptions options)
    {
        var search = options.Method.Options as SearchOptions;
        bool hasSlowPairs = options.FitJointly || !options.VineOptions.Settings().Simplified;
        double pairs = Data.Dimension * (Data.Dimension - 1.0) / 2;
        double work =
            (Data.Rows + 100.0)
                * pairs
                * (
                    search is not null ? 50
                    : hasSlowPairs ? 10
                    : 1
                )
            + (options.Filters is null ? 0 : 10.0 * Data.Rows * Data.Dimension);
        if (
            options.Validation is not null
            || IsRegression
            || pairs == 0
            || Math.Min(Data.Rows, Data.Weights?.Sum() ?? Data.Rows) < LeastRowsToValidate
            || work > SmallWork
        )
        {
            return null;
        }

        Core.ModelOptions settings = (
            options with
            {
                StandardErrors = false,
                Validation = new() { InTimeOrder = search?.InTimeOrder ?? false, Seed = search?.Seed ?? 0 },
            }
        ).ToCore();
        return new(new() { Threads = options.Run.Threads }, execution =>
            new(Core.ModelFitModule.ofTable(execution, settings, table).OrThrow())
        );
    }
}

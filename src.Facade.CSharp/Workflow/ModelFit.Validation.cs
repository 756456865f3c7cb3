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
        Core.FitOptions vine = options.VineOptions.Settings();
        bool hasSlowPairs = options.FitJointly || !vine.Simplified || vine.Families.Any(family => family.IsTll);
        double slowness =
            search is not null ? 50
            : hasSlowPairs ? 10
            : 1;
        double pairs = Data.Dimension * (Data.Dimension - 1.0) / 2;
        double filters = options.Filters is null ? 0 : 10.0 * Data.Dimension;
        bool isSmall = (Data.Rows + 100) * ((pairs * slowness) + filters) <= SmallWork;
        bool hasRows = Math.Min(Data.Rows, Data.Weights?.Sum() ?? Data.Rows) >= LeastRowsToValidate;
        if (options.Validation is not null || IsRegression || !isSmall || !hasRows)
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

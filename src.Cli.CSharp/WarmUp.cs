namespace VineFunctional.Cli;

/// <summary>
/// Most of a short command's time goes to loading and compiling its code. While the first core parses the command and
/// reads its files, a second can do that by fitting or running a few rows.
/// </summary>
internal static class WarmUp
{
    public static void StartFor(string[] arguments)
    {
        Action<string[]>? work = arguments switch
        {
            ["fit" or "test" or "truncate" or "backtest", ..] => FitFewRows,
            ["score" or "simulate" or "transform" or "predict" or "impute" or "risk", ..] => RunFewRows,
            _ => null,
        };
        if (work is not null && Environment.ProcessorCount > 1 && !AsksForOneThread(arguments))
        {
            new Thread(() => work(arguments)) { IsBackground = true }.Start();
        }
    }

    private static bool AsksForOneThread(string[] arguments) =>
        Array.FindIndex(arguments, word => word.StartsWith("--threads", StringComparison.Ordinal)) is >= 0 and int place
        && int.TryParse(
            arguments[place] == "--threads" ? arguments.ElementAtOrDefault(place + 1) : arguments[place][10..],
            out int threads
        )
        && threads == 1;

    private static void RunFewRows(string[] arguments)
    {
        PairCopula[] pairs = [new(Family.Student, 0.5, 5), new(Family.Frank, 2), new(Family.Gumbel, 1.5)];
        Vine vine = Vine.FromStructure(VineStructure.DVine([0, 1, 2, 3]), edge => pairs[edge.Tree - 1]);
        var options = new SimulationOptions { Threads = 1 };
        _ = arguments[0] is "simulate" or "risk"
            ? vine.Simulate(8, options).Rows
            : vine.LogLikelihood(CopulaData.FromUniform(Columns(8)), options);
    }

    // Code that the command will not run would take a core from it.
    private static void FitFewRows(string[] arguments)
    {
        bool Has(string word) => arguments.Any(own => own.Split('=', ',').Contains(word));
        ModelOptions options = new() { Threads = 1, Scale = Has("copula") ? InputScale.Copula : InputScale.Auto };
        FitOptions pairs = Has("tll") ? new() { Families = [Family.Tll] } : new();
        Vine vine = Vine.Fit(CopulaData.FromUniform(Columns(800)), pairs with { Threads = 1 });
        if (arguments is ["test" or "truncate", ..])
        {
            vine.DistanceTo(vine.ToMatchedGaussian(), new() { Measure = Measure.SingleDiagonal, Threads = 1 });
        }
        else
        {
            ModelFit.FromColumns(
                Columns(24),
                null,
                Has("dissmann") ? options with { Method = FitMethod.Dissmann } : options
            );
        }
    }

    private static double[][] Columns(int rows)
    {
        double[][] columns = [new double[rows], new double[rows], new double[rows], new double[rows]];
        for (int row = 0; row < rows; row++)
        {
            for (int place = 0; place < columns.Length; place++)
            {
                columns[place][row] = 0.5 + (0.249 * (Math.Sin(row + 1) + Math.Sin(row * (place + 2.0))));
            }
        }

        return columns;
    }
}

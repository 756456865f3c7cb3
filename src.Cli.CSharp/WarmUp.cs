namespace VineFunctional.Cli;

/// <summary>
/// Most of a short fit's time goes to loading and compiling its code. While the first core parses the command and reads
/// the table, a second can do that by fitting a few rows.
/// </summary>
internal static class WarmUp
{
    private const int Rows = 24;

    public static void StartFor(string[] arguments)
    {
        if (
            arguments is ["fit" or "test" or "truncate" or "backtest", ..]
            && Environment.ProcessorCount > 1
            && !AsksForOneThread(arguments)
        )
        {
            new Thread(FitFewRows) { IsBackground = true }.Start();
        }
    }

    private static bool AsksForOneThread(string[] arguments) =>
        Array.FindIndex(arguments, word => word.StartsWith("--threads", StringComparison.Ordinal)) is >= 0 and int place
        && int.TryParse(
            arguments[place] == "--threads" ? arguments.ElementAtOrDefault(place + 1) : arguments[place][10..],
            out int threads
        )
        && threads == 1;

    private static void FitFewRows()
    {
        double[][] columns = [new double[Rows], new double[Rows], new double[Rows]];
        for (int row = 0; row < Rows; row++)
        {
            for (int place = 0; place < columns.Length; place++)
            {
                columns[place][row] = Math.Sin(row) + Math.Sin(row * (place + 2.0));
            }
        }

        Vine vine = ModelFit.FromColumns(columns, null, new() { Threads = 1 }).Vine;
        vine.DistanceTo(vine.ToMatchedGaussian(), new() { Measure = Measure.SingleDiagonal, Threads = 1 });
    }
}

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
            && !Array.Exists(arguments, word => word.StartsWith("--threads", StringComparison.Ordinal))
        )
        {
            new Thread(FitFewRows) { IsBackground = true }.Start();
        }
    }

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

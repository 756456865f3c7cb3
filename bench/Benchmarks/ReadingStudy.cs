using System.Diagnostics;
using MiniExcelLibs;
using VineFunctional.Tables;

namespace VineFunctional.Benchmarks;

/// <summary>
/// The time and peak memory of reading a table, each in a fresh process: dotnet fsi build.fsx bench reading
/// </summary>
internal static class ReadingStudy
{
    public const string Name = "reading";
    private static readonly string[] s_names = [.. Enumerable.Range(1, 20).Select(column => $"x{column}")];

    public static async Task<int> RunAsync(string[] arguments)
    {
        if (arguments is [string file])
        {
            var clock = Stopwatch.StartNew();
            Table table = Table.Load(file);
            Console.WriteLine(
                string.Create(
                    System.Globalization.CultureInfo.InvariantCulture,
                    $"| {Path.GetExtension(file)} | {table.Rows:N0} | {new FileInfo(file).Length / 1e6:F0} | "
                        + $"{clock.Elapsed.TotalSeconds:F2} | {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:F0} |"
                )
            );
            return 0;
        }

        Console.WriteLine("| Format | Rows | File, MB | Seconds | Peak memory, MB |\n|---|---|---|---|---|");
        DirectoryInfo folder = Directory.CreateTempSubdirectory("vine-reading-");
        try
        {
            foreach (
                (string format, int rows) in new[]
                {
                    ("csv", 100_000),
                    ("csv", 1_000_000),
                    ("parquet", 100_000),
                    ("parquet", 1_000_000),
                    ("xlsx", 100_000),
                }
            )
            {
                string path = Path.Join(folder.FullName, $"{rows}.{format}");
                await WriteAsync(path, format, rows);
                using Process child = Process.Start(Environment.ProcessPath!, [Name, path]);
                await child.WaitForExitAsync();
                if (child.ExitCode != 0)
                {
                    return child.ExitCode;
                }
            }

            return 0;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task WriteAsync(string path, string format, int rows)
    {
        const int GroupRows = 100_000;
        var random = new Random(1);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];

        if (format == "xlsx")
        {
            await MiniExcel.SaveAsAsync(
                path,
                Enumerable
                    .Range(0, rows)
                    .Select(_ => s_names.ToDictionary(name => name, _ => (object)random.NextDouble()))
            );
            return;
        }

        using var file = new OutputFile(path);
        var table = new TableWriter(file);
        for (int start = 0; start < rows; start += GroupRows)
        {
            table.Write(s_names, [.. s_names.Select(_ => Draw(GroupRows))]);
        }

        table.Commit();
    }
}

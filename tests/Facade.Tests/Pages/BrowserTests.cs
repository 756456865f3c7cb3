using System.Globalization;
using PuppeteerSharp;
using VineFunctional.Reports;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class BrowserTests : InFolder
{
    private const string Hostile = "</script><b>=1+1";

    [Fact]
    public async Task EveryKindOfPlotIsDrawnOfflineAndNamesStayText()
    {
        await using IBrowser browser = await Launch();
        await using IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = 120_000;
        List<string> faults = [];
        page.PageError += (_, error) => faults.Add(error.Message);
        page.Console += (_, line) => faults.AddRange(line.Message.Type == ConsoleType.Error ? [line.Message.Text] : []);
        page.Request += (_, request) =>
            faults.AddRange(
                request.Request.Url.StartsWith("http", StringComparison.Ordinal) ? [request.Request.Url] : []
            );
        await page.SetOfflineModeAsync(true);
        Report report = Everything();
        report.Save(PathOf("all.html"));

        await page.GoToAsync(new Uri(PathOf("all.html")).AbsoluteUri);
        await page.WaitForExpressionAsync(
            $"document.querySelectorAll('.plot[data-drawn] .main-svg:first-of-type').length >= {report.Figures.Count}"
        );
        Assert.Contains(
            Hostile,
            await page.EvaluateExpressionAsync<string>("document.querySelector('.plot').textContent")
        );
        await page.SelectAsync("select", "Tree 2");
        await page.WaitForExpressionAsync("document.querySelector('.plot').dataset.drawn === '1'");
        Assert.Equal(
            report.Finding,
            await page.EvaluateExpressionAsync<string>("document.querySelector('.finding').textContent")
        );
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.querySelectorAll('b').length"));
        Assert.Empty(faults);
    }

    [Fact]
    public async Task AFitsPageShowsEveryWarningSortsItsTablesAndFitsAPhone()
    {
        // The last column has too few values to be joined to the others, which gets a warning.
        string[] lines =
        [
            .. File.ReadLines(Files.Sample).Skip(1).Take(200).Select(line => string.Join(',', line.Split(',')[..4])),
        ];
        lines = [.. lines[..8], .. lines[8..].Select(line => line[..(line.LastIndexOf(',') + 1)])];
        string data = Write("p.csv", string.Join('\n', [$"{Hostile},b,c,d", .. lines]));
        string said = Tool.Succeeds(
            "fit",
            data,
            "--scale",
            "prices",
            "--order",
            "oldest",
            "--margins",
            "logistic",
            "--families",
            "gaussian",
            "--report",
            PathOf("p.html")
        ).Error;
        string[] warnings = [.. said.Split('\n').Where(line => line.StartsWith("warning: ", StringComparison.Ordinal))];
        Assert.Contains(warnings, line => line.Contains("fewer than 10 rows", StringComparison.Ordinal));

        await using IBrowser browser = await Launch();
        await using IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = 120_000;
        List<string> faults = [];
        page.PageError += (_, error) => faults.Add(error.Message);
        await page.SetViewportAsync(new() { Width = 375, Height = 700 });
        await page.GoToAsync(new Uri(PathOf("p.html")).AbsoluteUri);
        await page.WaitForExpressionAsync("!document.querySelector('div.plot:not([data-drawn])')");
        Task<string[]> Texts(string selector) =>
            page.EvaluateFunctionAsync<string[]>(
                "s => [...document.querySelectorAll(s)].map(e => e.innerText)",
                selector
            );

        string[] shown = await Texts(".warnings li");
        Assert.All(warnings, line => Assert.Single(shown, $"W{line.TrimEnd()[1..]}"));
        Assert.Equal(["Data", "Command", "Seed", "Fitted to", "Version"], await Texts(".source dt"));
        Assert.Equal(375, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));

        const string Pairs = "section.numbers:first-of-type";
        string[] taus = await Texts($"{Pairs} td:last-child");
        string[] rising = [.. taus.OrderBy(tau => double.Parse(tau, CultureInfo.InvariantCulture))];
        Assert.NotEqual(rising, taus);
        foreach (string[] expected in new[] { rising, [.. Enumerable.Reverse(rising)], taus })
        {
            await page.EvaluateExpressionAsync($"document.querySelector('{Pairs} th:last-child button').click()");
            Assert.Equal(expected, await Texts($"{Pairs} td:last-child"));
        }

        Assert.Contains(await Texts($"{Pairs} td"), cell => cell.Contains(Hostile, StringComparison.Ordinal));
        Assert.Empty(await Texts("b"));

        // A long table sorts the rows that it does not yet show, too.
        string[][] rows =
        [
            ["n"],
            .. Enumerable.Range(1, 5100).Select(row => new[] { $"{row}" }),
        ];
        new Report("", "").WithTable(">", rows).Save(PathOf("long.html"));
        await page.GoToAsync(new Uri(PathOf("long.html")).AbsoluteUri);
        await page.EvaluateExpressionAsync("for (const _ of [1, 2]) document.querySelector('th button').click()");
        Assert.Equal(["5100"], await Texts("tbody tr:first-child"));
        await page.EvaluateExpressionAsync("document.querySelector('.more button').click()");
        Assert.Equal(["1"], await Texts("tbody tr:last-child"));
        Assert.Empty(faults);
    }

    [Fact]
    public void CommandsWritePagesThatLeadWithTheirFinding()
    {
        Tool.Succeeds("distance", Files.Model, "gaussian", "--measure", "sdkl", "--report", PathOf("d.html"));
        Assert.Contains("class=\"finding\">The models are", File.ReadAllText(PathOf("d.html")));
        string finding = Tool.Json("report", Files.Model, "--out", PathOf("m.html"))
            .GetProperty("finding")
            .GetString()!;
        Assert.Contains(finding, System.Net.WebUtility.HtmlDecode(File.ReadAllText(PathOf("m.html"))));
        Tool.Fails(2, "two outputs", "fit", Files.Sample, "--out", PathOf("same"), "--report", PathOf("same"));
    }

    [Fact]
    public void ARankingNamesItsWinnerWhereverItWasGiven()
    {
        Tool.Succeeds("fit", Files.Sample, "--truncate", "0", "--out", PathOf("independent.json"));
        Tool.Succeeds("rank", Files.Sample, PathOf("independent.json"), Files.Model, "--report", PathOf("r.html"));
        string page = File.ReadAllText(PathOf("r.html"));
        Assert.Contains("returns-model.json captures the most dependence", page);
        Assert.Contains("returns-model.json has the best BIC", page);
    }

    private static Task<IBrowser> Launch() =>
        Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = Chromium(),
                Args = ["--no-sandbox", "--enable-unsafe-swiftshader"],
                Timeout = 120_000,
            }
        );

    private static string Chromium()
    {
        string? path = Environment
            .GetEnvironmentVariable("PATH")!
            .Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, "chromium"))
            .FirstOrDefault(File.Exists);
        Assert.True(path is not null || Environment.GetEnvironmentVariable("CI") != "true", "CI needs chromium");
        Assert.SkipWhen(path is null, "needs chromium");
        return path;
    }

    private static Report Everything()
    {
        Table table = Table.Load(Files.Sample);
        double[][] columns = [.. table.Names.Take(3).Select(name => table.Column(name)[..300])];
        CopulaData data = CopulaData.FromRanks(columns, [Hostile, "b", "c"]);
        var fit = new FitOptions { Families = Families.OneParameter };
        var test = new TestOptions { Replicates = 19, MaxReplicates = 19 };
        Vine vine = Vine.Fit(data, fit);
        Edge top = vine.Edges[^1].Edge;
        RepeatedData visits = RepeatedData.FromWide(
            Enumerable.Range(0, 300).Select(subject => $"{subject}"),
            columns,
            []
        );
        var all = new PredictionOptions { Targets = PredictionTargets.All };
        return Report.ForVine(
            vine.WithVaryingPair(
                top.First,
                top.Second,
                new(new(Family.Gaussian, 0.5), top.Given, given => given[0] - 0.5)
            ),
            data,
            Plots.Difference(vine, vine.DistanceTo(vine.ToMatchedGaussian())),
            Plots.Bootstrap(ModelTest.Gaussian(data, fit, test)),
            Plots.Truncation(Vine.ChooseTruncation(data, fit, new() { Test = test, AllLevels = true })),
            Plots.Clusters(Vine.FitClusters(data)),
            Plots.Filters(
                ModelFit.FromColumns(columns, data.Names, new() { Filters = new() { MaxOrder = 0 } }).Filters!,
                points: false
            ),
            Plots.PredictedQuantiles(
                JointModel.FromVine(vine).Predict(vine.Names[0], all.Levels, columns, data.Names),
                all.Levels,
                Hostile
            ),
            Plots.MaximaSurfaces(BlockExtremes.FromVine(vine, 10), vine.Names),
            Plots.Trajectories(visits, points: false),
            Plots.Trajectories(visits, points: true),
            Plots.Calibration(vine.DistanceTo(vine.ToIndependence())),
            Plots.PredictionBands(RepeatedFit.DVine(visits).Model.Predict(visits, all), all.Levels)
        );
    }
}

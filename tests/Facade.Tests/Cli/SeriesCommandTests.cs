using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>The commands of the manual's pages on market risk and on floods, on the simulated samples.</summary>
public sealed class SeriesCommandTests : InFolder
{
    private static string Prices => Path.Join(Path.GetDirectoryName(Files.Sample), "simulated-prices.csv");

    private static string Flows => Path.Join(Path.GetDirectoryName(Files.Sample), "simulated-flows.csv");

    private string Model => PathOf("m.json");

    [Fact]
    public void AModelMovesOnByItsDatesAndBadInputLeavesItAsItWas()
    {
        string[] lines = File.ReadAllLines(Prices);
        string day = Write("day.csv", $"{lines[0]}\n{lines[991]}\n");
        Tool.Succeeds(
            "fit",
            Write("old.csv", string.Join('\n', lines[..991])),
            "--scale",
            "prices",
            "--filter",
            "--gjr",
            "--out",
            Model
        );
        Assert.Equal(1, Tool.Json("score", Model, day).Number("rows"));
        Assert.True(double.IsFinite(Tool.Json("score", Model, day, "--with-margins").Number("logLikelihood")));

        string newestFirst = Write("turned.csv", string.Join('\n', [lines[0], .. Enumerable.Reverse(lines[1..])]));
        Assert.Equal(10, Tool.Json("update", Model, newestFirst, "--out", PathOf("all.json")).Number("rows"));
        Assert.Equal(1, Tool.Json("update", Model, day, "--out", Model).Number("rows"));
        Assert.Equal(0, Tool.Json("update", Model, day, "--out", Model).Number("rows"));
        Tool.Fails(
            1,
            "a price must be positive",
            "update",
            Model,
            Write("bad.csv", $"{lines[0]}\n2030-01-01,1,-1,1,1\n"),
            "--out",
            Model
        );
        Assert.Equal(9, Tool.Json("update", Model, Prices, "--out", Model).Number("rows"));
        Assert.Equal(File.ReadAllText(PathOf("all.json")), File.ReadAllText(Model));
    }

    [Fact]
    public void TheLibraryGivesTheRiskOfTheCommand()
    {
        Tool.Succeeds("fit", Prices, "--scale", "prices", "--filter", "--out", Model);
        JsonElement level = Tool.Json(
                "risk",
                Model,
                "--holdings",
                "bank=600000,miner=400000",
                "--horizon",
                "10",
                "--given",
                "insurer=-0.05",
                "--draws",
                "32768"
            )
            .GetProperty("levels")[1];
        PortfolioRisk own = JointModel
            .Load(Model)
            .PortfolioRisk(
                new()
                {
                    Holdings = new Dictionary<string, double> { ["bank"] = 6e5, ["miner"] = 4e5 },
                    Given = new Dictionary<string, Known> { ["insurer"] = -0.05 },
                    Horizon = 10,
                    Draws = 32768,
                }
            );
        Assert.Equal(own.Levels[1].ValueAtRisk.Value, level.Number("valueAtRisk"));
        Assert.Equal(
            level.Number("expectedShortfall"),
            level.GetProperty("contributions").EnumerateArray().Sum(part => part.Number("expectedShortfall")),
            1e-6
        );
    }

    [Fact]
    public void ABacktestWritesItsDaysAndResumesFromItsCheckpoint()
    {
        string[] command =
        [
            "backtest",
            Prices,
            "--scale",
            "prices",
            "--refit",
            "250",
            "--families",
            "classic",
            "--draws",
            "16384",
        ];
        JsonElement found = Tool.Json([.. command, "--out", PathOf("days.csv"), "--report", PathOf("b.html")]);
        var days = Table.Load(PathOf("days.csv"));
        Assert.Equal((499, 499), (found.Number("days"), days.Rows));
        Assert.Equal(
            days.Column("loss").Zip(days.Column("valueAtRisk 0.95")).Count(day => day.First > day.Second),
            found.GetProperty("levels")[0].Number("exceedances")
        );
        Assert.Contains("Basel zone", File.ReadAllText(PathOf("b.html")));
        foreach (int _ in Enumerable.Range(0, 2))
        {
            JsonElement again = Tool.Json([.. command, "--checkpoint", PathOf("c")]);
            Assert.Equal(found.GetProperty("levels").ToString(), again.GetProperty("levels").ToString());
        }
    }

    [Fact]
    public void ARecordOfOneSeasonIsToldItsYear()
    {
        string[] months = ["05", "06", "07", "08", "09"];
        IEnumerable<string> summers = File.ReadLines(Flows)
            .Where((line, row) => row == 0 || months.Contains(line[5..7]));
        string table = Write("summers.csv", string.Join('\n', summers));
        Assert.Contains("--block 153", Tool.Succeeds("fit", table, "--margins", "pareto", "--decluster", "5").Error);
    }

    [Fact]
    public void TwoCommandsGiveTheReturnPeriodOfAJointFlood()
    {
        Tool.Succeeds("fit", Flows, "--margins", "pareto", "--families", "gumbel", "--out", Model);
        Tool.Fails(1, "--decluster", "maxima", Model, "--block", "365.25", "--at", "0.9,0.9");
        Assert.Empty(
            Tool.Json("fit", Flows, "--margins", "pareto", "--decluster", "5", "--out", Model).Strings("warnings")
        );

        // Both gauges pass 2000 once in 3.9 years under the sample's true model.
        JsonElement found = Tool.Json("maxima", Model, "--block", "365.25", "--units", "--at", "2000,2000");
        Assert.InRange(found.GetProperty("allExceed").Number("returnPeriod"), 2.5, 6);
        JsonElement curve = Tool.Json(
            "maxima",
            Model,
            "--block",
            "365.25",
            "--units",
            "--return-period",
            "100",
            "--report",
            PathOf("c.html")
        );
        string design = string.Join(',', curve.GetProperty("mostLikely").EnumerateArray());
        Assert.Equal(
            100,
            Tool.Json("maxima", Model, "--block", "365.25", "--units", "--at", design)
                .GetProperty("allExceed")
                .Number("returnPeriod"),
            0.01
        );
    }
}

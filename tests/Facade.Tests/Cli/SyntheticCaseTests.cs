using System.Globalization;
using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Synthetic rows keep what the real ones keep, with no option.</summary>
public sealed class SyntheticCaseTests : InFolder
{
    private string Out => PathOf("rows.csv");

    [Fact]
    public void ATownStaysInItsRegion() =>
        Assert.Subset(
            Rows(Case("nested-categories")).Select(row => (row[0], row[1])).ToHashSet(),
            Synthetic("nested-categories").Select(row => (row[0], row[1])).ToHashSet()
        );

    [Fact]
    public void OnlyMortgagesHaveALoan() =>
        Assert.All(Synthetic("not-applicable"), row => Assert.Equal(row[0] == "mortgage", row[2] != "NA"));

    [Theory]
    [InlineData("start-before-end")]
    [InlineData("total-column")]
    [InlineData("one-hot")]
    [InlineData("precision")]
    public void RulesHoldInSyntheticAndInSimulatedRows(string name)
    {
        Func<double[], bool> holds = name switch
        {
            "start-before-end" => row => row[0] <= row[1],
            "total-column" => row => !(Math.Abs(row[..3].Sum() - row[3]) > 1e-6),
            "one-hot" => row => row[..5].Sum() == 1,
            _ => row => Math.Round(row[0], 2) == row[0] && row[2] <= 100 && row[3] % 50 == 0,
        };
        Assert.All(Numbers(Synthetic(name)), row => Assert.True(holds(row)));
        Tool.Succeeds("fit", Case(name), "--out", PathOf("model.json"));
        Tool.Succeeds("simulate", PathOf("model.json"), "--out", Out);
        Assert.All(Numbers(Rows(Out)), row => Assert.True(holds(row)));
    }

    [Fact]
    public void ATrendIsRefused() =>
        Assert.Contains(
            "a trend",
            Assert
                .ThrowsAny<ArgumentException>(() =>
                    Table.Load(Case("start-before-end")).Synthesize(new() { Model = new() { TrendColumn = "opened" } })
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void ShippingFollowsTheOrder()
    {
        static double Days(string[] row) =>
            DateOnly.Parse(row[1], CultureInfo.InvariantCulture).DayNumber
            - DateOnly.Parse(row[0], CultureInfo.InvariantCulture).DayNumber;
        double[] days = [.. Synthetic("date-columns").Select(Days)];
        Assert.True(days.Min() >= 1);
        Assert.Equal(Rows(Case("date-columns")).Average(Days), days.Average(), 0.4);
    }

    [Fact]
    public void AWorkingDayStaysOneAndBeforeTheDayThatFollowsIt()
    {
        Random random = new(2);
        IEnumerable<string> rows = Enumerable
            .Range(0, 400)
            .Select(_ => new DateOnly(2024, 1, 1).AddDays((7 * random.Next(50)) + random.Next(5)))
            .Select(day => $"{day:O},{day.AddDays(1 + random.Next(6)):O},{random.Next(10, 900)}");
        File.WriteAllLines(PathOf("days.csv"), ["sent,arrived,cost", .. rows]);
        Tool.Succeeds("synthesize", PathOf("days.csv"), "--out", Out);
        Assert.All(Rows(Out), row => Assert.True(string.CompareOrdinal(row[0], row[1]) < 0));
        Assert.All(Rows(Out), row =>
            Assert.InRange((int)DateOnly.Parse(row[0], CultureInfo.InvariantCulture).DayOfWeek, 1, 5)
        );
    }

    [Theory]
    [InlineData("A", -0.96)]
    [InlineData("B", 0.95)]
    public void GroupsKeepTheirOwnCorrelations(string group, double correlation)
    {
        double[][] rows = Numbers(Synthetic("interaction").Where(row => row[0] == group).Select(row => row[1..]));
        Assert.Equal(correlation, Correlation(rows.Select(row => (row[0], row[1]))), 0.03);
    }

    [Fact]
    public void LevelsKeepTheirMeans()
    {
        var means = Synthetic("four-levels").GroupBy(row => row[0], row => Number(row[1])).OrderBy(own => own.Key);
        Assert.All(means.Zip([0, 4.1, 0, 4.1]), own => Assert.Equal(own.Second, own.First.Average(), 0.15));
    }

    [Fact]
    public void AParabolaStaysOne() =>
        Assert.Equal(0.97, Correlation(Numbers(Synthetic("u-shape")).Select(row => (row[0] * row[0], row[1]))), 0.03);

    [Fact]
    public void PlacesStayInTheirClusters()
    {
        double[][] real = Numbers(Rows(Case("places")));
        bool IsAstray(double[] row) => real.All(own => double.Hypot(own[0] - row[0], own[1] - row[1]) > 0.15);
        Assert.InRange(Numbers(Synthetic("places")).Count(IsAstray), 0, 20);
    }

    [Fact]
    public void WavesAreNoSteeperThanRealOnes()
    {
        static double Steepness(double[] row) => row[0] / (row[1] * row[1]);
        double steepest = Numbers(Rows(Case("wave-height-period"))).Max(Steepness);
        Assert.InRange(Numbers(Synthetic("wave-height-period")).Count(row => Steepness(row) > steepest), 0, 30);
    }

    [Fact]
    public void ASubjectsNumberIsACategory()
    {
        Table table = Table.Load(Files.Reference("cases/gaps/panel-gaps.csv"));
        double[] filled = table.Impute(table.Fit().Model).Column("weight");
        double[] truth = Table.Load(Files.Reference("cases/gaps/panel-gaps-full.csv")).Column("weight");
        var gaps = table.Column("weight").Index().Where(own => double.IsNaN(own.Item)).Select(own => own.Index);
        Assert.InRange(Math.Sqrt(gaps.Average(row => Math.Pow(filled[row] - truth[row], 2))), 0, 3.5);
    }

    [Fact]
    public void KeysAreFreshGapsKeepTheirCauseAndNoRowIsCopied()
    {
        Random random = new(1);
        string Row(int row)
        {
            int age = random.Next(10, 70);
            return $"{1000 + row},=person{row},{age},{(age < 25 ? "" : random.Next(20, 60))},{random.Next(2)}";
        }

        string data = PathOf("people.csv");
        File.WriteAllLines(data, ["id,name,age,hours,member", .. Enumerable.Range(0, 400).Select(Row)]);
        JsonElement json = Tool.Json(
            "synthesize",
            data,
            "--rows",
            "2000",
            "--out",
            Out,
            "--report",
            PathOf("page.html")
        );
        string[][] rows = Rows(Out);
        Assert.Equal(2000, json.Number("rows"));
        Assert.Equal(2000, rows.Select(row => row[0]).Except(Rows(data).Select(row => row[0])).Count());
        Assert.DoesNotContain("person", File.ReadAllText(Out), StringComparison.Ordinal);
        Assert.InRange(rows.Count(row => Number(row[2]) < 25 != (row[3] == "NA")), 0, 20);
        static string Measured(string[] row) => string.Join(',', row[2..]).Replace("NA", "", StringComparison.Ordinal);
        var rare = Rows(data).CountBy(Measured).Where(own => own.Value < 5).Select(own => own.Key);
        Assert.Empty(rows.Select(Measured).Intersect(rare));
    }

    [Fact]
    public void RepeatedPeopleAndRareNotesAreNotCopiedAndKeysKeepTheirGaps()
    {
        Random random = new(1);
        string Row(int row) =>
            $"real {row % 20},real{row % 20}@example.org,real-{row % 25},"
            + $"{(row % 10 == 0 ? $"real note {row}" : "none")},"
            + $"{(row % 4 == 0 ? $"real memo {row}" : "")},{(row % 5 == 0 ? "" : row * row)},{random.Next(20, 70)}";
        string data = PathOf("visits.csv");
        File.WriteAllLines(
            data,
            ["name,contact,card_id,note,memo,visit_id,age", .. Enumerable.Range(0, 200).Select(Row)]
        );
        Tool.Succeeds("synthesize", data, "--out", Out);
        string[][] rows = Rows(Out);
        Assert.DoesNotContain("real", File.ReadAllText(Out), StringComparison.Ordinal);
        Assert.InRange(rows.DistinctBy(row => row[0]).Count(), 10, 20);
        Assert.InRange(rows.Count(row => row[3] == "none"), 160, 195);
        Assert.Equal(150, rows.Count(row => row[4] == "N/A"));
        Assert.Equal(160, rows.Select(row => Number(row[5])).Distinct().Count(key => key > 199 * 199));
    }

    [Fact]
    public void ATimeStaysAfterItsDate()
    {
        Random random = new(1);
        string Row(int row)
        {
            DateTime day = DateTime.UnixEpoch.AddDays(random.Next(15000, 15700));
            return FormattableString.Invariant($"{day:yyyy-MM-dd},{day.AddSeconds(random.Next(400000)):s},{row % 3}");
        }

        File.WriteAllLines(PathOf("sent.csv"), ["ordered,sent,size", .. Enumerable.Range(0, 200).Select(Row)]);
        Tool.Succeeds("synthesize", PathOf("sent.csv"), "--out", Out);
        Assert.All(Rows(Out), row => Assert.True(string.CompareOrdinal(row[0], row[1]) < 0));
    }

    [Fact]
    public void AFewRowsKeepTheirDecimals()
    {
        File.WriteAllText(PathOf("few.csv"), "x,y\n1.25,30.1\n7.31,12.7\n4.02,55.3\n9.77,41.9\n3.18,20.4\n6.5,33.6\n");
        Tool.Succeeds("synthesize", PathOf("few.csv"), "--rows", "50", "--out", Out);
        Assert.All(Numbers(Rows(Out)), row => Assert.Equal([Math.Round(row[0], 2), Math.Round(row[1], 1)], row));
    }

    [Fact]
    public void ACopyOfAColumnStaysOne()
    {
        Random random = new(1);
        double[] x = [.. Enumerable.Range(0, 100).Select(_ => random.NextDouble())];
        string Row(int row, bool hasGap) =>
            FormattableString.Invariant($"{x[row]},{random.NextDouble()},{(hasGap ? "NA" : x[row])}");
        File.WriteAllLines(PathOf("copy.csv"), ["x,y,z", .. x.Select((_, row) => Row(row, false))]);
        Tool.Succeeds("synthesize", PathOf("copy.csv"), "--out", Out);
        Assert.All(Numbers(Rows(Out)), row => Assert.Equal(row[0], row[2], 1e-9));
        File.WriteAllLines(PathOf("gaps.csv"), ["x,y,z", .. x.Select((_, row) => Row(row, row % 10 == 5))]);
        Tool.Succeeds("fit", PathOf("gaps.csv"), "--out", PathOf("model.json"));
        Tool.Succeeds("simulate", PathOf("model.json"), "--out", Out);
        Assert.All(Numbers(Rows(Out)), row => Assert.Equal(row[0], row[2], 1e-9));
    }

    [Fact]
    public void ACategoryIsPredictedByItsProbabilities()
    {
        Tool.Succeeds("fit", Case("four-levels"), "--out", PathOf("model.json"));
        File.WriteAllText(PathOf("new.csv"), "x,y\n4.5,NA\n-0.5,NA\n");
        Tool.Succeeds("predict", PathOf("model.json"), PathOf("new.csv"), "--response", "g", "--out", Out);
        double[][] chances = Numbers(Rows(Out));
        Assert.All(chances, row => Assert.Equal(1, row.Sum(), 1e-9));
        Assert.Equal(1, chances[0][1] + chances[0][3], 0.02);
        Assert.Equal(1, chances[1][0] + chances[1][2], 0.02);
    }

    private static string Case(string name) => Files.Reference($"cases/synthetic/{name}.csv");

    private static string[][] Rows(string path) => [.. File.ReadLines(path).Skip(1).Select(line => line.Split(','))];

    private static double Number(string cell) =>
        cell == "NA" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);

    private static double[][] Numbers(IEnumerable<string[]> rows) =>
        [.. rows.Select(row => Array.ConvertAll(row, Number))];

    private static double Correlation(IEnumerable<(double X, double Y)> points) =>
        MathNet.Numerics.Statistics.Correlation.Pearson(points.Select(own => own.X), points.Select(own => own.Y));

    private string[][] Synthetic(string name)
    {
        Tool.Succeeds("synthesize", Case(name), "--rows", "2000", "--out", Out);
        return Rows(Out);
    }
}

using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>An answer depends on the model's distribution and the row, and on nothing else.</summary>
public sealed class EvidenceTests : InFolder
{
    private static string Mixed => Files.Reference("models/version-2-mixture.json");

    private string Model => PathOf("model.json");

    [Theory]
    [InlineData("chain-abc.json")]
    [InlineData("chain-bac.json")]
    public void AGapIsIntegratedOutOnAnyStructure(string model)
    {
        double[] scores = PerRow(Case(model), Case("chain-rows.csv"));
        Assert.Contains(scores, score => Math.Abs(score - 3.3307) < 1e-4);
        Assert.Contains(scores, score => Math.Abs(score + 26.1110) < 1e-4);
    }

    [Fact]
    public void TwoStructuresOfOneDistributionDoNotDiffer()
    {
        JsonElement found = Tool.Json(
            "compare",
            Case("chain-abc.json"),
            Case("chain-bac.json"),
            Case("chain-gaps.csv")
        );
        Assert.Equal(1, found.GetProperty("vuong").Number("pValue"));
        Assert.Equal(1, found.GetProperty("clarke").Number("pValue"));
    }

    [Fact]
    public void MovedRowsScoreLowAndAreRejected()
    {
        Tool.Succeeds("fit", Case("train.csv"), "--out", Model);
        double[] scores = PerRow(Model, Case("new-ok.csv"));
        string first = Write("first.csv", string.Join('\n', File.ReadLines(Case("new-ok.csv")).Take(3)));
        Assert.Equal(scores[..2], PerRow(Model, first));
        Assert.StartsWith(
            Tool.Succeeds("transform", Model, first).Out,
            Tool.Succeeds("transform", Model, Case("new-ok.csv")).Out
        );
        Assert.True(scores.Sum() > 0);
        Assert.True(PerRow(Model, Case("new-shifted.csv")).Sum() < -100);

        double PValue(string rows) => Tool.Json("test", "fit", Model, Case(rows), "--new-data").Number("pValue");
        Assert.True(PValue("new-ok.csv") > 0.05);
        Assert.True(PValue("new-shifted.csv") < 0.01);
    }

    [Fact]
    public void TheRightMarginsWinInEitherOrder()
    {
        (string data, string normal, string lognormal) = (Case("compare.csv"), PathOf("n.json"), PathOf("l.json"));
        Tool.Succeeds("fit", data, "--margins", "normal", "--out", normal);
        Tool.Succeeds("fit", data, "--margins", "lognormal", "--out", lognormal);
        double Vuong(string first, string second) =>
            Tool.Json("compare", first, second, data).GetProperty("vuong").Number("statistic");
        Assert.True(Vuong(lognormal, normal) > 5);
        Assert.Equal(-Vuong(lognormal, normal), Vuong(normal, lognormal), 1e-9);
        foreach (string[] models in new string[][] { [normal, lognormal], [lognormal, normal] })
        {
            JsonElement ranked = Tool.Json(["rank", data, .. models]).GetProperty("models");
            Assert.Equal(lognormal, ranked[0].GetProperty("model").GetString());
            Assert.Equal(445, ranked[0].Number("logLikelihood") - ranked[1].Number("logLikelihood"), 5.0);
        }
    }

    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    public void OppositeFarTailsHaveTheirProbability(string seed)
    {
        JsonElement found = Tool.Json(
            "probability",
            Case("gaussian-chain-5.json"),
            "--below",
            "a=1e-6",
            "--above",
            "e=0.999999",
            "--seed",
            seed
        );
        Assert.Equal(1, found.Number("value") / 6.177e-20, 0.01);
    }

    [Fact]
    public void DrawsGivenBothEndsOfAChainAreAsGoodAsIndependentOnes()
    {
        JsonElement found = Tool.Json(
            "simulate",
            Case("gumbel-chain.json"),
            "--rows",
            "10000",
            "--given",
            "a=0.05,d=0.95",
            "--out",
            PathOf("rows.csv")
        );
        Assert.True(found.Number("effectiveSampleSize") > 9500);
        Assert.True(Table.Load(PathOf("rows.csv")).Column("b").Distinct().Count() > 9500);
    }

    [Fact]
    public void AMixtureIsComparedRankedAndTransformed()
    {
        (string rows, string levels, string back) = (PathOf("rows.csv"), PathOf("levels.csv"), PathOf("back.csv"));
        Tool.Succeeds("simulate", Mixed, "--rows", "3000", "--scale", "copula", "--out", rows);
        JointModel.Load(Mixed).Copula.Members[0].Vine.Save(Model);
        Assert.True(
            Tool.Json("compare", Mixed, Model, rows, "--scale", "copula").GetProperty("vuong").Number("statistic") > 2
        );
        JsonElement ranked = Tool.Json("rank", rows, Model, Mixed, "--scale", "copula").GetProperty("models");
        Assert.Equal(
            1,
            ranked.EnumerateArray().Single(model => model.GetProperty("model").GetString() == Mixed).Number("aicRank")
        );

        Tool.Succeeds("transform", Mixed, rows, "--scale", "copula", "--out", levels);
        Table uniforms = Table.Load(levels);
        Assert.Equal(
            0.25,
            uniforms.Column("a").Zip(uniforms.Column("b")).Average(row => row.First * row.Second),
            0.012
        );
        Tool.Succeeds("transform", Mixed, levels, "--inverse", "--scale", "copula", "--out", back);
        Assert.Equal(Table.Load(rows).Column("b"), Table.Load(back).Column("b"), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void ACopulaAloneBorrowsMarginsOnlyIfTheOthersAgree()
    {
        (string data, string bare, string other) = (Case("compare.csv"), PathOf("bare.json"), PathOf("other.json"));
        Tool.Succeeds("fit", data, "--margins", "normal", "--out", Model);
        Tool.Succeeds("fit", data, "--margins", "lognormal", "--out", other);
        Tool.Succeeds("convert", Model, "--copula-only", "--out", bare);
        Assert.Equal(1, Tool.Json("compare", bare, Model, data).GetProperty("vuong").Number("pValue"));
        Tool.Fails(1, "model 1 has no margins", "rank", data, bare, Model, other);
    }

    [Fact]
    public void AMixedTableIsTransformedAndComesBack()
    {
        (string data, string levels, string back) = (PathOf("rows.csv"), PathOf("levels.csv"), PathOf("back.csv"));
        Tool.Succeeds(
            "fit",
            Files.Reference("../../samples/simulated-policies.csv"),
            "--margins",
            "auto",
            "--out",
            Model
        );
        Tool.Succeeds("simulate", Model, "--rows", "200", "--out", data);
        Tool.Succeeds("transform", Model, data, "--out", levels);
        Tool.Succeeds("transform", Model, levels, "--inverse", "--units", "--out", back);
        Assert.Equal(Table.Load(data).Column("value"), Table.Load(back).Column("value"), (a, b) =>
            Math.Abs(a / b - 1) < 0.02
        );
        Assert.Equal(Table.Load(data).Column("claims"), Table.Load(back).Column("claims"));

        Tool.Succeeds("convert", Model, "--copula-only", "--out", PathOf("bare.json"));
        Assert.Equal(1, Tool.Json("compare", PathOf("bare.json"), Model, data).GetProperty("vuong").Number("pValue"));
        foreach (string level in (string[])["east", "north", "south"])
        {
            Tool.Fails(2, "have no order", "probability", Model, "--above", $"region={level}");
        }
    }

    [Fact]
    public void AFewNewDaysDoNotHideTheEarlierOnes()
    {
        string all = Files.Reference("../../samples/simulated-prices.csv");
        string[] lines = File.ReadAllLines(all);
        (string early, string late) = (
            Write("early.csv", string.Join('\n', lines[..^20])),
            Write("late.csv", string.Join('\n', [lines[0], .. lines[^20..]]))
        );
        Tool.Succeeds("fit", early, "--scale", "prices", "--filter", "--max-arma", "0", "--out", Model);
        double[] scores = PerRow(Model, all);
        Assert.Equal(lines.Length - 2, scores.Length);
        Assert.Equal(PerRow(Model, late), scores[^20..]);

        Tool.Succeeds("fit", early, "--scale", "prices", "--margins", "student", "--out", PathOf("plain.json"));
        Assert.Contains("only the last 20", Tool.Succeeds("compare", Model, PathOf("plain.json"), all).Error);
        Tool.Succeeds("compare", Model, PathOf("plain.json"), late);
    }

    private static string Case(string name) => Files.Reference($"cases/evidence/{name}");

    private static double[] PerRow(string model, string rows) =>
        [
            .. Tool.Json("score", model, rows, "--per-row")
                .GetProperty("logDensities")
                .EnumerateArray()
                .Select(score => score.GetDouble()),
        ];
}

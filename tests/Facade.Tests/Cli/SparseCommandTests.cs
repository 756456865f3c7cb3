using System.Globalization;
using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class SparseCommandTests : InFolder
{
    private static readonly CopulaData s_sample = Table.Load(Files.Sample).ToCopulaData();

    private static readonly string[] s_cluster =
    [
        "fit",
        Files.Sample,
        "--method",
        "sparse",
        "--families",
        "one-parameter",
    ];

    [Fact]
    public async Task AClusterFitIsTheFacadesAndScoresTheSame()
    {
        string sectors = Write(
            "s.csv",
            "name;sector\nother;y\n" + string.Concat(s_sample.Names.Select(name => $"{name};x\n"))
        );
        JsonElement fit = Tool.Json([
            .. s_cluster,
            "--max-cluster",
            "3",
            "--fill",
            "1",
            "--sectors",
            sectors,
            "--out",
            PathOf("m.json"),
        ]);
        ClusterFit expected = await Vine.FitClustersAsync(
            s_sample,
            new() { MaxCluster = 3, Fill = 1 },
            new() { Families = Families.OneParameter },
            null,
            TestContext.Current.CancellationToken
        );
        Assert.Equal(expected.Vine, Vine.Load(PathOf("m.json")));
        Assert.Equal(
            fit.Number("logLikelihood"),
            Tool.Json("score", PathOf("m.json"), Files.Sample, "--header", "yes").Number("logLikelihood"),
            1e-6
        );
        Assert.Equal(1, fit.GetProperty("graph").Number("sectorConcentration"));
        Assert.Equal(expected.Graph.LogLikelihood, fit.GetProperty("graph").Number("logLikelihood"), 1e-6);
    }

    [Fact]
    public void TheOutputSaysWhatHeldOutRowsChose()
    {
        JsonElement graph = Tool.Json(s_cluster).GetProperty("graph");
        double[] scores = [.. graph.GetProperty("heldOutByDepth").EnumerateArray().Select(x => x.GetDouble())];
        Assert.Equal(Array.IndexOf(scores, scores.Max()), graph.Number("depth"));
        Assert.Equal(s_sample.Rows, graph.Number("heldOutRows"));
        Assert.Equal(3, Tool.Succeeds(s_cluster).Out.Split("chosen on held-out rows").Length - 1);

        Outcome given = Tool.Succeeds([.. s_cluster, "--max-cluster", "2", "--split", "--fill", "1"]);
        Assert.Equal(1, given.Out.Split("chosen on held-out rows").Length - 1);
        Assert.Contains("by stronger penalties", given.Error);
    }

    // R's glasso gives 9177 on these 140 edges with no penalty.
    [Fact]
    public void TheGaussianGraphIsRefittedWithoutItsPenalty()
    {
        string[] options = ["--method", "sparse", "--fill", "0", "--families", "classic", "--criterion", "bic"];
        JsonElement graph = Tool.Json(["fit", Files.Reference("gaussian-blocks.csv"), .. options]).GetProperty("graph");
        Assert.Equal(140, graph.Number("edges"));
        Assert.True(graph.GetProperty("refitted").GetBoolean());
        Assert.Equal(9177, graph.Number("logLikelihood"), 0.5);
    }

    [Fact]
    public void AFilteredModelScoresItsPricesAndSimulatesReturns()
    {
        string prices = Prices("p.csv", newestFirst: false);
        JsonElement fit = Tool.Json(
            "fit",
            prices,
            "--scale",
            "prices",
            "--filter",
            "--max-arma",
            "0",
            "--families",
            "gaussian",
            "--out",
            PathOf("m.json")
        );
        Tool.Succeeds("filter", prices, "--scale", "prices", "--max-arma", "0", "--out", PathOf("u.csv"));
        double Score(params string[] data) => Tool.Json(["score", PathOf("m.json"), .. data]).Number("logLikelihood");
        Assert.Equal(fit.Number("logLikelihood"), Score(PathOf("u.csv"), "--scale", "copula"), 1e-6);

        // The fit ranks the residuals, where a score takes each through its filter's distribution.
        Assert.Equal(1, Score(prices) / fit.Number("logLikelihood"), 0.15);
        Assert.Equal(Score(prices), Score(Prices("r.csv", newestFirst: true)), 1e-6);

        Tool.Succeeds("simulate", PathOf("m.json"), "--out", PathOf("next.csv"));
        double[] next = Table.Load(PathOf("next.csv")).Column("a");
        Assert.Equal(JointModel.Load(PathOf("m.json")).Simulate(1000)[0], next);
        Assert.Equal(
            fit.GetProperty("series")[0].Number("nextDeviation"),
            Math.Sqrt(next.Average(value => value * value)),
            1e-3
        );
        Tool.Succeeds("simulate", PathOf("m.json"), "--scale", "copula", "--out", PathOf("levels.csv"));
        Assert.Equal(
            Vine.Load(PathOf("m.json")).Simulate(1000).Column(0),
            Table.Load(PathOf("levels.csv")).Column("a")
        );
    }

    [Fact]
    public void WhatCannotWorkIsRefused()
    {
        Tool.Fails(2, "--fill needs --method sparse", "fit", Files.Sample, "--fill", "2");
        Tool.Fails(2, "--max-arma needs --filter", "fit", Files.Sample, "--max-arma", "2");
        Tool.Fails(2, "chooses its own R-vine", [.. s_cluster, "--structure", "cvine"]);
        Tool.Fails(2, "not --scale copula", "filter", Files.Sample, "--scale", "copula");
        Tool.Fails(1, "no margins", "simulate", Files.Model, "--scale", "raw");
        Tool.Fails(
            1,
            $"no label for '{s_sample.Names[1]}'",
            [.. s_cluster, "--sectors", Write("s.csv", $"{s_sample.Names[0]},x\n")]
        );
    }

    private string Prices(string name, bool newestFirst)
    {
        var lines = new List<string>();
        (double a, double b) = (100, 100);
        for (int row = 0; row < 300; row++)
        {
            double Factor(int series) =>
                Math.Exp(MathNet.Numerics.Distributions.Normal.InvCDF(0, 0.01, s_sample[row, series]));
            (a, b) = (a * Factor(0), b * Factor(1));
            lines.Add(
                string.Create(CultureInfo.InvariantCulture, $"{new DateOnly(2020, 1, 1).AddDays(row):O},{a},{b}\n")
            );
        }

        return Write(name, "date,a,b\n" + string.Concat(newestFirst ? Enumerable.Reverse(lines) : lines));
    }
}

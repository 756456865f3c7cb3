using System.Globalization;
using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Tables whose cells, rows or columns look like something that they are not.</summary>
public sealed class CellCaseTests : InFolder
{
    [Theory]
    [InlineData("total-first.csv")]
    [InlineData("subtotals.csv")]
    [InlineData("pd-pivot-all.csv")]
    [InlineData("pd-describe.csv")]
    [InlineData("x-label-average.xlsx")]
    [InlineData("blank-before-Max.csv")]
    [InlineData("hash-labels2.csv")]
    [InlineData("x-merged-index.xlsx")]
    public void AShapeHasTheCleanRows(string file)
    {
        Table table = Table.Load(Case(file), new() { Categories = true });
        Assert.Equal(["a", "b", "c"], table.Names);
        Assert.All(table.Names, name =>
            Assert.Equal(Table.Load(Case("base.csv")).Column(name).Order(), table.Column(name).Order(), (left, right) =>
                Math.Abs(left - right) < 1e-12
            )
        );
    }

    [Theory]
    [InlineData("flow-one-repeat.csv", "Q,P,T", 60)]
    [InlineData("race-sorted.csv", "finish_time,age,weight", 60)]
    [InlineData("undated-end.csv", "a,b", 751)]
    [InlineData("r-table-sub.txt", "a,b,c", 60)]
    [InlineData("x-from-1900.xlsx", "a,b", 300)]
    [InlineData("x-no-width.xlsx", "a,b,c", 40)]
    [InlineData("x-durations.xlsx", "a,b,dur", 40)]
    public void NoMeasurementIsLost(string file, string names, int rows)
    {
        Table table = Table.Load(Case(file));
        Assert.Equal((names, rows), (string.Join(',', table.Names), table.Rows));
        Assert.NotEqual(true, file == "flow-one-repeat.csv" ? null : table.RunsNewestFirst());
    }

    [Theory]
    [InlineData("genotypes.csv", "k", "AA,Aa,aa")]
    [InlineData("icd-codes.csv", "k", "250.0,250.00,250.1")]
    [InlineData("levels-2plus.csv", "k", "0,1,2+")]
    [InlineData("levels-quarters.csv", "k", "2021Q1,2021Q2,2021Q3")]
    [InlineData("leading-zeros.csv", "postcode", "01067,01219")]
    public void ALevelIsItsText(string file, string name, string levels)
    {
        JointModel fromCode = Table.Load(Case(file)).Fit(new() { MarginKind = MarginKind.Auto }).Model;
        Tool.Succeeds("fit", Case(file), "--margins", $"auto,{name}=category", "--out", PathOf("m.json"));
        foreach (JointModel model in (JointModel[])[fromCode, JointModel.Load(PathOf("m.json"))])
        {
            IReadOnlyList<string> found = model.Levels[NameMatch.Find(name, model.Copula.Names)!.Value]!;
            Assert.StartsWith(levels, string.Join(',', found.Order(StringComparer.Ordinal)));

            // Each row meets its own level again, from code as from the command.
            double[] scores = [.. Table.Load(Case(file)).Score(model).LogDensities];
            Assert.Equal(
                Tool.Json("score", Write("own.json", model.ToJson()), Case(file), "--with-margins")
                    .Number("logLikelihood"),
                scores.Sum(),
                1e-6
            );
            Assert.Equal(
                found.Count,
                Table
                    .Load(Case(file), new() { Model = model.Copula, Categories = true })
                    .Impute(model)
                    .Column(name)
                    .Distinct()
                    .Count()
            );
            Assert.All(scores, score => Assert.True(double.IsFinite(score)));
        }
    }

    [Theory]
    [InlineData("sentinel-single.csv", "line 6, column 'a' is '9999", "--not-missing", "9999")]
    [InlineData("level-NA.csv", "line 2, column 'k' is 'NA'", "--not-missing", "NA")]
    [InlineData("word.csv", "line 3, column 'c' is 'unknown'", "--missing", "unknown")]
    [InlineData("two-tables.csv", "line 103 starts a second table", "--skip", "102")]
    [InlineData("maturities.csv", "line 1 holds numbers", "--header", "yes")]
    [InlineData("x-some-formulas.xlsx", "a formula with no saved value", "--exclude", "c")]
    public void WhatTheFileLeavesOpenIsRefusedUntilAnOptionSettlesIt(string file, string cause, params string[] option)
    {
        Tool.Fails(1, cause, "fit", Case(file), "--margins", "auto");
        Tool.Succeeds(["fit", Case(file), "--margins", "auto", "--families", "gaussian", .. option]);
    }

    [Theory]
    [InlineData("south|south.|South| south ", "north|south")]
    [InlineData("AABB|AaBb|AaBb|AaBb|AaBb", "AABB|AaBb|north")]
    [InlineData("AA|Aa", "AA|Aa|north")]
    [InlineData("east|\"NA\"|NA", "NA|east|north")]
    public void OnlyARareSlipIsMended(string cells, string levels)
    {
        string[] all = [.. cells.Split('|'), .. Enumerable.Repeat(cells.Split('|')[0], 20), "north", "north"];
        string text = "k,x\n" + string.Concat(all.Select((cell, row) => $"{cell},{row * row % 17}\n"));
        Assert.Equal(levels.Split('|'), Tabular.Read(text, new() { Categories = true }).Levels("k"));
    }

    [Fact]
    public void AMarginOrAModelSettlesWhatCodesAre()
    {
        string model = PathOf("m.json");
        Tool.Succeeds("fit", Case("leading-zeros.csv"), "--margins", "auto,postcode=empirical", "--out", model);
        Assert.Null(JointModel.Load(model).Levels[0]);
        Tool.Succeeds("fit", Case("level-NA.csv"), "--margins", "auto", "--not-missing", "NA", "--out", model);
        Assert.Equal(0, Tool.Json("impute", model, Case("level-NA.csv"), "--out", PathOf("f.csv")).Number("filled"));
        Assert.Equal(File.ReadAllLines(Case("level-NA.csv")), File.ReadAllLines(PathOf("f.csv")));
    }

    [Fact]
    public void NaAmongCodesIsALevelOrAGapAsTheUserSays()
    {
        const string Text = "k,x\nEU,1\nNA,NA\nEU,5\nNA,2\nEU,4\n";
        Assert.Contains("line 3, column 'k'", Tabular.Refusal(Text, new() { Categories = true }));
        Assert.Equal(["EU", "NA"], Tabular.Read(Text, new() { Categories = true, NotMissing = ["NA"] }).Levels("k"));
        Assert.Equal(["EU"], Tabular.Read(Text, new() { Categories = true, Missing = ["NA"] }).Levels("k"));
    }

    [Fact]
    public void SumsAndMeansAreFoundUnderAnyLabelAndDataIsNeverTakenForThem()
    {
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            (int columns, int digits) = (random.Next(2, 6), random.Next(4));
            double Draw() =>
                Math.Round(
                    seed % 2 == 0 ? 500 * Math.Exp(2 * random.NextDouble()) : random.Next(5) + random.NextDouble(),
                    digits
                );
            double[][] rows =
            [
                .. Enumerable
                    .Range(0, random.Next(12, 200))
                    .Select(_ => Enumerable.Range(0, columns).Select(_ => Draw()).ToArray()),
            ];
            string Line(string label, IEnumerable<double> cells) =>
                $"{label},{string.Join(',', cells.Select(cell => cell.ToString(CultureInfo.InvariantCulture)))}\n";
            string Lines(double[][] own) => string.Concat(own.Select((row, place) => Line($"r{place}", row)));
            string Sum(double[][] own) =>
                Line("yhteensä", Enumerable.Range(0, columns).Select(place => own.Sum(row => row[place])));
            string mean = Line(
                "keskiarvo",
                Enumerable.Range(0, columns).Select(place => rows.Average(row => row[place]))
            );
            string header = $"site,{string.Join(',', "abcde"[..columns].ToCharArray())}\n";
            (double[][] upper, double[][] lower) = (rows[..(rows.Length / 2)], rows[(rows.Length / 2)..]);
            string[] shapes =
            [
                Lines(rows),
                Lines(rows) + Sum(rows),
                Sum(rows) + Lines(rows),
                Lines(rows) + mean,
                Lines(upper) + Sum(upper) + Lines(lower) + Sum(lower) + Sum(rows),
            ];
            double[] clean = [.. Enumerable.Range(0, columns).SelectMany(place => rows.Select(row => row[place]))];

            // Small whole numbers prove too little.
            Assert.All(shapes.Take(seed % 2 == 1 && digits < 3 ? 1 : 5), shape =>
                Assert.Equal(clean, Tabular.Read(header + shape).Cells())
            );
        }
    }

    [Fact]
    public void CountersAndALevelCalledAverageCostNoRow()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            int rows = random.Next(40, 300);
            string Line(int row) =>
                $"{random.GetItems(["poor", "average", "total"], 1)[0]},{row},{random.Next(-40, 40)}\n";
            Assert.Equal(rows, Tabular.Read("k,n,x\n" + string.Concat(Enumerable.Range(0, rows).Select(Line))).Rows);
        }
    }

    [Fact]
    public void ARowThatIsOnlyCalledATotalIsRefused()
    {
        const string Text = "firm,x,y\nShell,1.5,7\nEni,2.5,3\nRepsol,4.1,9\nTotal,3.3,2\n";
        Assert.EndsWith("--drop-lines 5 or --keep-lines 5", Tabular.Refusal(Text));
        JsonElement Rows(string option) =>
            Tool.Json("fit", Write("t.csv", Text + "BP,0.7,4\n" + "Mean,1,1\n"), option, "7", "--families", "gaussian")
                .GetProperty("rows");
        Assert.Equal((5, 6), (Rows("--drop-lines").GetInt32(), Rows("--keep-lines").GetInt32()));
    }

    private static string Case(string name) => Files.Reference($"cases/cells/{name}");
}

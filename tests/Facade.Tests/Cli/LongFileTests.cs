using System.Text.Json;
using System.Text.RegularExpressions;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Files long enough to be written and scored in pieces.</summary>
public sealed class LongFileTests : InFolder
{
    private const int Rows = 90_000;
    private static readonly Vine s_vine = Vine.Load(Files.Model);

    private string Model => PathOf("model.json");

    private string Data => PathOf("rows.csv");

    private string Scores => PathOf("scores.csv");

    [Theory]
    [InlineData("rows.csv", "1")]
    [InlineData("rows.csv", "0")]
    [InlineData("rows.parquet", "0")]
    public void SimulatedRowsComeBackAndScoreAsInMemory(string name, string threads)
    {
        Tool.Succeeds("simulate", Files.Model, "--rows", $"{Rows}", "--out", PathOf(name), "--threads", threads);
        CopulaData rows = s_vine.Simulate(Rows);
        Assert.True(Rows * rows.Dimension > Pieces.Cells);
        Assert.Equal(name.EndsWith('t'), File.ReadAllBytes(PathOf(name)).StartsWith("PAR1"u8));
        Assert.Equal(rows.Column(1), Table.Load(PathOf(name)).Column(rows.Names[1]));

        JsonElement found = Tool.Json(
            "score",
            Files.Model,
            PathOf(name),
            "--scale",
            "copula",
            "--out",
            Scores,
            "--threads",
            threads
        );
        Assert.Equal(s_vine.LogDensities(rows), Table.Load(Scores).Column("logDensity"), (a, b) =>
            Math.Abs(a - b) < 1e-11
        );
        Assert.Equal(s_vine.LogLikelihood(rows), found.GetProperty("logLikelihood").GetDouble(), 1e-6);
    }

    [Fact]
    public void ParquetKeepsLevelsAndGaps()
    {
        File.WriteAllText(
            Data,
            "x,kind\n"
                + string.Concat(
                    Enumerable.Range(0, 40).Select(row => $"{Math.Sin(row)},{(row % 3 == 0 ? "a" : "b")}\n")
                )
        );
        Tool.Succeeds("fit", Data, "--margins", "auto", "--families", "gaussian", "--out", Model);
        Tool.Succeeds("simulate", Model, "--out", PathOf("rows.parquet"));
        Tool.Succeeds("simulate", Model, "--out", Scores);
        var options = new TableOptions { TextColumns = ["kind"], Columns = ["x", "kind"] };
        Assert.Equal(
            Table.Load(Scores, options).Labels("kind"),
            Table.Load(PathOf("rows.parquet"), options).Labels("kind")
        );

        File.WriteAllText(Data, "x,kind,note\n0.5,,\n,a,2\n");
        Tool.Succeeds("impute", Model, Data, "--out", PathOf("filled.parquet"));
        Assert.Equal([double.NaN, 2], Table.Load(PathOf("filled.parquet")).Column("note"));
    }

    // Each case is a first piece, and a last line that changes what the whole file means.
    [Theory]
    [InlineData("1.5,2.5", "0.5,NA")]
    [InlineData("1.5,2.5", "0.5,.")]
    [InlineData("1.5,2.5", "0.5,oops")]
    [InlineData("1.5,2.5", "0.5,5%")]
    [InlineData("1.5,2.5", "Total,1")]
    [InlineData("1.5,2.5", "12288,20480")]
    [InlineData("1.5,2.5", "-1,2")]
    [InlineData("1.500,2.500", "\"0,5\",2")]
    public void PiecesGiveWhatTheWholeFileDoes(string line, string last)
    {
        File.WriteAllText(
            Data,
            "x,y\n" + string.Concat(Enumerable.Range(1, 50).Select(row => $"{0.07 * row},{2 + Math.Sin(row)}\n"))
        );
        Tool.Succeeds("fit", Data, "--margins", "x=gamma,y=normal", "--families", "gaussian", "--out", Model);

        // Columns that the model does not use make a piece of few rows.
        string names = string.Concat(Enumerable.Range(0, 62).Select(place => $",c{place}"));
        string rest = string.Concat(Enumerable.Repeat(",0", 62));
        File.WriteAllLines(Data, ["x,y" + names, .. Enumerable.Repeat(line + rest, Pieces.Cells / 64), last + rest]);

        AssertAlike();
        AssertAlike("--with-margins");
    }

    [Fact]
    public void AProgramGetsEveryRowOnceOrIsToldToReadTheFileWhole()
    {
        string names = string.Concat(Enumerable.Range(0, 63).Select(place => $",c{place}"));
        string[] lines =
        [
            "x" + names,
            .. Enumerable.Range(0, 20_000).Select(row => $"{row % 7}.5" + string.Concat(Enumerable.Repeat(",0", 63))),
        ];
        var options = new TableOptions { Columns = ["x"] };
        File.WriteAllLines(Data, lines);
        List<double[]> pieces = [];
        Assert.True(
            Table.TryLoadInPieces(
                Data,
                piece => pieces.Add(piece.Column("x")),
                options,
                TestContext.Current.CancellationToken
            )
        );
        Assert.Equal(3, pieces.Count);
        Assert.Equal(Table.Load(Data, options).Column("x"), pieces.SelectMany(piece => piece));
        File.AppendAllLines(Data, [lines[1].Replace("0.5", "oops", StringComparison.Ordinal)]);
        Assert.False(Table.TryLoadInPieces(Data, _ => { }, options, TestContext.Current.CancellationToken));
    }

    private static string Rounded(Outcome outcome) =>
        Regex.Replace(outcome.Out.Split("seconds")[0], @"(\.\d{6})\d+", "$1");

    // What is written to a device cannot be taken back, so that run reads the file whole.
    private void AssertAlike(params string[] flags)
    {
        string[] score = ["score", Model, Data, "--per-row", "--json", .. flags, "--out"];
        (Outcome pieces, Outcome whole) = (Tool.Run([.. score, Scores]), Tool.Run([.. score, "/dev/null"]));
        Assert.Equal((whole.Code, whole.Error), (pieces.Code, pieces.Error));
        Assert.Equal(Rounded(whole), Rounded(pieces));
        if (whole.Code == 0)
        {
            Assert.Equal(
                JsonElement.Parse(whole.Out).GetProperty("rows").GetInt32() + 1,
                File.ReadLines(Scores).Count()
            );
        }
    }
}

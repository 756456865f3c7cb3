using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Downloaded tables through the built command.</summary>
public sealed class TableCommandTests : InFolder
{
    [Theory]
    [InlineData("prices-clean.csv", "newest first")]
    [InlineData("prices-stata-dates.csv", "newest first")]
    [InlineData("prices-month-dates.csv", "newest first")]
    [InlineData("prices-compact-dates.csv", "newest first")]
    [InlineData("prices.csv.gz", "oldest first")]
    [InlineData("prices-long.csv", "oldest first", "--long", "ticker,close")]
    [InlineData("prices-three-header-rows.csv", "oldest first", "--exclude", "Volume AAA,Volume BBB,Volume CCC")]
    public void PricesGiveTheCleanReturns(string file, string order, params string[] more)
    {
        Outcome fit = Tool.Succeeds([
            "fit",
            Case(file),
            "--scale",
            "prices",
            "--margins",
            "empirical",
            "--out",
            PathOf("m.json"),
            .. more,
        ]);
        Assert.Contains(order, fit.Error);
        double[] closes =
        [
            .. File.ReadLines(Case("prices-clean.csv"))
                .Skip(1)
                .Select(line => double.Parse(line.Split(',')[1], System.Globalization.CultureInfo.InvariantCulture)),
        ];
        JsonElement margin = JsonElement.Parse(File.ReadAllText(PathOf("m.json"))).GetProperty("margins")[0];
        Assert.Equal(
            closes.Zip(closes.Skip(1), (later, earlier) => Math.Log(later / earlier)).Order(),
            margin.GetProperty("values").EnumerateArray().Select(value => value.GetDouble()),
            (first, second) => Math.Abs(first - second) < 1e-12
        );
    }

    [Theory]
    [InlineData("prices-late-listing.csv", "AAA US Equity,BBB US Equity,CCC US Equity", "read as missing")]
    [InlineData("dot-for-missing.csv", "DEXA,DEXB,DEXC", "read as missing")]
    [InlineData("accounting.csv", "a,b,c", "")]
    [InlineData("type-row.rdb", "1234_00060_00003,1235_00065_00003", "passed over line 4")]
    [InlineData("title-and-footer.csv", "Mkt-RF,SMB,HML", "passed over line 66")]
    [InlineData("numpy-header.txt", "a,b,c", "")]
    [InlineData("numpy-no-header.txt", "V1,V2,V3", "no names")]
    [InlineData("row-counter.csv", "AAA,BBB,CCC", "row names")]
    [InlineData("two-index-levels.parquet", "banks,insurers", "row names")]
    [InlineData("time-of-day.parquet", "banks,insurers", "'clock'")]
    [InlineData("wide-decimal.parquet", "banks,insurers", "")]
    [InlineData("strict.xlsx", "flow,temp,rain", "'date' (dates)")]
    public void ADownloadedTableIsFitted(string file, string variables, string told)
    {
        Outcome fit = Tool.Succeeds("fit", Case(file), "--margins", "empirical", "--families", "gaussian", "--json");
        Assert.Equal(variables.Split(','), JsonElement.Parse(fit.Out).Strings("variables"));
        Assert.Contains(told, fit.Error);
    }

    [Fact]
    public void OtherSpellingsHaveTheSameNumbers()
    {
        Assert.Equal(
            Table.Load(Case("sentinel-clean.csv")).Cells(),
            Table.Load(Case("sentinel.csv"), new() { Missing = ["-999"] }).Cells()
        );
        Tool.Fails(1, "give --missing -999", "fit", Case("sentinel.csv"));
        Assert.Equal(Table.Load(Case("numpy-header.txt")).Cells(), Table.Load(Case("numpy-no-header.txt")).Cells());
        Assert.Equal(
            Table.Load(Case("time-of-day.parquet")).Cells(),
            Table.Load(Case("wide-decimal.parquet")).Cells(),
            (first, second) => Math.Abs(first - second) < 1e-9
        );
    }

    [Fact]
    public void ASeriesWithoutDatesOrWithRepeatsIsNoSecret()
    {
        string[] undated = ["filter", Case("prices-clean.csv"), "--exclude", "Date"];
        Tool.Fails(1, "--scale prices", undated);
        Assert.Contains("no dates were found", Tool.Run([.. undated, "--scale", "raw"]).Error);
        Tool.Fails(1, "--order oldest", [.. undated, "--scale", "prices"]);
        Outcome refused = Tool.Run("fit", Case("prices-long.csv"), "--scale", "prices");
        Assert.Equal(1, refused.Code);
        Assert.Contains("--long 'ticker,close'", refused.Error);
    }

    [Fact]
    public void AccentsMeetInAnyEncoding()
    {
        Built("score", Case("accents-model.json"), Case("accents-decomposed.csv"));
        var random = new Random(5);
        string Visits(params string[] spellings) =>
            "id,t,town,y\n"
            + string.Concat(
                Enumerable
                    .Range(0, 120)
                    .Select(row =>
                        $"{(char)('a' + (row / 3 % 20) - (row / 60 * 32))},{row % 3},"
                        + $"{spellings[row / 3 % spellings.Length]},{random.Next(1000)}\n"
                    )
            );
        string[] columns = ["--subject", "id", "--time", "t", "--response", "y"];
        string data = Write("v.csv", Visits("São Paulo", "Bern", "Sa\u0303o  Paulo", "Bern", "Bern", "São Paulo"));
        Outcome fit = Built(["repeated", "fit", data, .. columns, "--covariates", "town", "--out", PathOf("m.json")]);
        Assert.Contains("Paulo' as 'São Paulo'", fit.Error);
        Assert.Equal(["Bern", "São Paulo"], RepeatedModel.Load(PathOf("m.json")).Covariates.Single().Levels!);
        Built("repeated", "predict", PathOf("m.json"), Write("w.csv", Visits("bern", "SA\u0303O PAULO")));
    }

    [Theory]
    [InlineData("[\"V1\",\"V2\",\"V3\",\"V4\"]")]
    [InlineData("{}")]
    [InlineData("null")]
    public void AModelOfRWithoutNamesMeetsColumnsByPosition(string names)
    {
        string text = File.ReadAllText(Case("r-placeholder-names.json"));
        string Model(string given) =>
            Write("m.json", $"{text[..text.IndexOf("[\"V1\"", StringComparison.Ordinal)]}{given}}}");
        double Score(string model, string data) => Tool.Json("score", model, data).Number("logLikelihood");

        double named = Score(Model("[\"banks\",\"insurers\",\"industry\",\"energy\"]"), Case("r-data.csv"));
        Assert.Equal(named, Score(Model(names), Case("r-data.csv")));
        Assert.Contains("by position", Tool.Succeeds("score", Model(names), Case("r-data.csv")).Error);

        // Columns that are themselves named V1 to V4 are met by those names.
        IEnumerable<string> turned = File.ReadLines(Case("r-data.csv"))
            .Skip(1)
            .Select(line => string.Join(',', line.Split(',').Reverse()));
        Assert.Equal(named, Score(Model(names), Write("v.csv", string.Join('\n', turned.Prepend("V4,V3,V2,V1")))));
    }

    [Fact]
    public void AnOutdatedVinecopulibFileIsNamed() =>
        Tool.Fails(
            1,
            "before 0.6.1",
            "convert",
            Write("m.json", """{"pair copulas":"","structure":{"order":["1","2"]}}""")
        );

    [Fact]
    public void WorkPastALimitIsRefusedInASmallHeap()
    {
        void Refuses(string cause, params string[] arguments)
        {
            var start = new ProcessStartInfo(Path.Join(AppContext.BaseDirectory, "vine"), arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["DOTNET_GCHeapHardLimit"] = "0x40000000" },
            };
            Assert.Contains(cause, Process.Start(start)!.Finish().Error);
        }

        Refuses(
            "--grid: expected a whole number from 2 to 400",
            "maxima",
            Files.Model,
            "--block",
            "5",
            "--grid",
            "2e9"
        );
        Refuses("simulation asks for", "maxima", Files.Model, "--block", "5", "--rows", "1e8");
        Refuses(
            "--replicates: expected a whole number from 1 to 1000000",
            "test",
            "fit",
            Files.Model,
            Files.Sample,
            "--replicates",
            "2e9"
        );
        string order = string.Join(',', Enumerable.Range(1, 100_000));
        string wide = Write("m.json", $$"""{"structure": {"order": [{{order}}], "array": {"d": 100000, "t": 0} } }""");
        Refuses("limit is 8000 variables", "convert", wide, "--to", "vinecopula");

        byte[] member = Tabular.Gzip(new byte[1 << 24]);
        File.WriteAllBytes(PathOf("t.gz"), [.. Enumerable.Repeat(member, 20).SelectMany(bytes => bytes)]);
        using (ZipArchive zip = ZipFile.Open(PathOf("t.zip"), ZipArchiveMode.Create))
        {
            using Stream entry = zip.CreateEntry("t.csv", CompressionLevel.Fastest).Open();
            using var zeros = new GZipStream(File.OpenRead(PathOf("t.gz")), CompressionMode.Decompress);
            zeros.CopyTo(entry);
        }

        Refuses("unpacks to more than 268435456 bytes", "fit", PathOf("t.gz"));
        Refuses("unpacks to more than 268435456 bytes", "fit", PathOf("t.zip"));
    }

    private static string Case(string name) => Files.Shared($"cases/tables/{name}");

    private static Outcome Built(params string[] arguments)
    {
        Outcome outcome = Tool.Start(arguments).Finish();
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome;
    }
}

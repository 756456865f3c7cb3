using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using Microsoft.Data.Analysis;
using MiniExcelLibs;
using Parquet.Serialization;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class SourceTests : InFolder
{
    private const string Clean =
        "Day,A,B,C,Note\n2024-02-01,1.234,7,0.5,x\n2024-01-31,2.5,5,NA,y\n2024-01-30,3.125,6,0.25,z\n";

    private static readonly Visit[] s_visits =
    [
        new()
        {
            Day = new(2024, 2, 1),
            A = 1.234,
            B = 7,
            C = 0.5f,
            Note = "x",
        },
        new()
        {
            Day = new(2024, 1, 31),
            A = 2.5,
            B = 5,
            Note = "y",
        },
        new()
        {
            Day = new(2024, 1, 30),
            A = 3.125,
            B = 6,
            C = 0.25f,
            Note = "z",
        },
    ];

    [Fact]
    public void AWorkbookGivesTheCleanTable() => AssertClean(options => Table.Load(Workbook(s_visits), options));

    [Fact]
    public void ParquetGivesTheCleanTable() =>
        AssertClean(options => Table.FromStream(new MemoryStream(ParquetBytes()), options));

    [Fact]
    public void ADataFrameGivesTheCleanTable() =>
        AssertClean(options =>
            Table.FromDataFrame(
                new DataFrame(
                    new DateTimeDataFrameColumn("Day", s_visits.Select(visit => visit.Day)),
                    new DoubleDataFrameColumn("A", s_visits.Select(visit => visit.A)),
                    new Int32DataFrameColumn("B", s_visits.Select(visit => visit.B)),
                    new SingleDataFrameColumn("C", s_visits.Select(visit => visit.C)),
                    new StringDataFrameColumn("Note", s_visits.Select(visit => visit.Note))
                ),
                options
            )
        );

    [Fact]
    public void OptionsOfTextGetANoteOnOtherFormats()
    {
        Assert.Contains(
            "--separator has no effect on a workbook",
            Table.Load(Workbook(s_visits), new() { Separator = ';' }).Notes
        );
        Assert.Contains(
            "--skip has no effect on Parquet",
            Table.FromStream(new MemoryStream(ParquetBytes()), new() { SkipLines = 1 }).Notes
        );
    }

    [Fact]
    public void ASheetIsChosenByNameAndMayHaveATitleAndNumbersAsText()
    {
        static Dictionary<string, object?> Row(object? first, object? second) =>
            new() { ["1"] = first, ["2"] = second };

        string path = Workbook(
            new Dictionary<string, object>
            {
                ["Cover"] = new[] { Row("Our data", null), Row("Version", 2) },
                ["First"] = new[] { Row("x", "y"), Row(1, 2), Row(3, 4) },
                ["Second"] = new[]
                {
                    Row("Returns", null),
                    Row(null, null),
                    Row("a", "b"),
                    Row(1.234, "2,5"),
                    Row(3, "#N/A"),
                },
            },
            header: false
        );
        Assert.Contains("sheet 'First', one of 3", Assert.Single(Table.Load(path).Notes));
        Table table = Table.Load(path, new() { Sheet = "second" });
        Assert.Equal([1.234, 3, 2.5, double.NaN], [.. table.Column("a"), .. table.Column("b")]);
        Tool.Fails(1, "the sheets are 'Cover', 'First', 'Second'", "fit", path, "--sheet", "Third");
    }

    [Fact]
    public void ASheetsErrorCellIsMissingWithANote()
    {
        string path = Workbook(s_visits);
        ChangeSheet(path, _ => """
                <worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>
                <row r="1"><c r="A1" t="inlineStr"><is><t>a</t></is></c>
                <c r="B1" t="inlineStr"><is><t>b</t></is></c></row>
                <row r="2"><c r="A2"><f>1+1</f><v>2</v></c></row>
                <row r="3"><c r="A3" t="e"><f>1/0</f><v>#DIV/0!</v></c><c r="B3"><v>4</v></c></row>
                </sheetData></worksheet>
                """);
        Table table = Table.Load(path);
        Assert.Equal([2, double.NaN], table.Column("a"));
        Assert.Contains("'#DIV/0!'; that mark is read as missing", Assert.Single(table.Notes));
    }

    [Fact]
    public void ASheetHasAsianDatesAndNamesAStrayNumber()
    {
        string path = Workbook(s_visits);
        string Rows(string more) =>
            "<worksheet xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"><sheetData>"
            + "<row><c t=\"str\"><v>x</v></c><c t=\"str\"><v>a</v></c></row>"
            + "<row><c s=\"1\"><v>44001</v></c><c><v>2</v></c></row>"
            + "<row><c s=\"1\"><v>44000</v></c><c><v>3</v></c></row>"
            + $"{more}</sheetData></worksheet>";
        ChangeSheet(path, _ => Rows(""));
        ChangeSheet(
            path,
            _ =>
                """
                    <styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
                    <cellXfs><xf numFmtId="0"/><xf numFmtId="31"/></cellXfs></styleSheet>
                    """,
            "xl/styles.xml"
        );
        Assert.True(Table.Load(path).RunsNewestFirst());
        ChangeSheet(path, _ => Rows("<row r=\"1048576\"><c r=\"XFD1048576\"><v>7</v></c></row>"));
        Assert.Contains("line 1048576, column 16384 is '7'", Tabular.Refusal(File.ReadAllBytes(path)));
    }

    // Written by pandas, with monthly periods from February 2006 backwards as its index, and NaN among its attrs.
    [Fact]
    public void PeriodsOfPandasAreDates()
    {
        Table table = Table.Load(Files.Reference("pandas-periods.parquet"));
        Assert.Equal(["a", "b", "c"], table.Names);
        Assert.True(table.RunsNewestFirst());
        Assert.Equal(new DateTime(2006, 2, 1), table.ToCore().DatesFromOldest()!.Value.Readings.Single()[^1]);
    }

    // Written by pyarrow, with version 2 pages, checksums, INT96 times, and 'key' as the index of pandas.
    [Fact]
    public void ParquetsLogicalTypesAreRead()
    {
        Table table = Table.Load(Files.Reference("logical-types.parquet"), new() { NotMissing = ["-1e30"] });
        Assert.Equal(["half", "unsigned", "wide"], table.Names);
        Assert.Equal([1.5, double.NaN, -2, 4e9, 0, 7, 0.1, -1e30, double.NaN], table.Cells());
        Assert.True(table.RunsNewestFirst());
        table.AssertTells("'list' (nested or binary values)");
        table.AssertTells("'key' (row names)");
        table.AssertTells("'flag' (text)");

        byte[] damaged = File.ReadAllBytes(Files.Reference("logical-types.parquet"));
        damaged[damaged.AsSpan().LastIndexOf((byte[])[0x00, 0x3E, 0x00, 0xC0]) + 1] ^= 1;
        Assert.Contains("checksum", Tabular.Refusal(damaged));
    }

    [Fact]
    public void StandardInputGivesTheFilesResult()
    {
        var start = new ProcessStartInfo(Path.Join(AppContext.BaseDirectory, "vine"), ["transform", Files.Model, "-"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process process = Process.Start(start)!;
        process.StandardInput.Write(File.ReadAllText(Files.Sample).ToUpperInvariant());
        process.StandardInput.Close();
        Assert.Equal(Tool.Succeeds("transform", Files.Model, Files.Sample).Out, process.Finish().Out);
    }

    [Theory]
    [InlineData("", "a,", 100_001, "more than 100000 columns")]
    [InlineData("a,b\n1,", "x", 100_001, "line 2, column 2 is longer than 100000")]
    [InlineData("a,b\n1,\"", "x", 40_000_000, "line 2 is too long")]
    [InlineData("a\n", "1\n", 20_000_001, "more than 20000000 rows")]
    public void ATablePastALimitIsRefused(string start, string piece, int times, string cause)
    {
        using var stream = new MemoryStream(
            Encoding.UTF8.GetBytes(new StringBuilder(start).Insert(start.Length, piece, times).ToString())
        );
        Assert.Contains(cause, Assert.Throws<FormatException>(() => Table.FromStream(stream)).Message);
    }

    [Fact]
    public void AModelPastALimitIsRefused()
    {
        Assert.Contains(
            "depth of 32",
            Assert.Throws<FormatException>(() => Vine.Load(Write("deep.json", new string('[', 100_000)))).Message
        );
        using (FileStream sparse = File.Create(PathOf("large.json")))
        {
            sparse.SetLength(1_000_000_001);
        }

        Assert.Contains(
            "the limit for a model",
            Assert.Throws<FormatException>(() => Vine.Load(PathOf("large.json"))).Message
        );
        Assert.Contains(
            "the limit for a model",
            Assert.Throws<FormatException>(() => RepeatedModel.Load(PathOf("large.json"))).Message
        );
    }

    [Fact]
    public void MutatedBinaryTablesEndInATableOrAClearError()
    {
        Mutate(ParquetBytes(), null, path => Table.Load(path));
        Mutate(File.ReadAllBytes(Workbook(s_visits)), null, path => Table.Load(path));
    }

    [Fact]
    public void MutatedSheetsEndInATableOrAClearError()
    {
        byte[] workbook = File.ReadAllBytes(Workbook(s_visits));
        string sheet = "";
        ChangeSheet(PathOf("t.xlsx"), text => sheet = text);
        Mutate(Encoding.UTF8.GetBytes(sheet), "0129AZ-.e\"<>", path =>
        {
            string mutated = File.ReadAllText(path);
            File.WriteAllBytes(path, workbook);
            ChangeSheet(path, _ => mutated);
            return Table.Load(path);
        });
    }

    [Fact]
    public void MutatedModelsEndInAModelOrAClearError()
    {
        const string Letters = "0123456789-.e,:[]{}\"\\ ";
        Mutate(File.ReadAllBytes(Files.Model), Letters, path => Vine.Load(path).Simulate(2));
        Tool.Succeeds(
            "fit",
            Write("few.csv", string.Join('\n', File.ReadLines(Files.Sample).Take(40))),
            "--out",
            PathOf("fitted.json")
        );
        Mutate(File.ReadAllBytes(PathOf("fitted.json")), Letters, Vine.Load);
    }

    private static byte[] ParquetBytes()
    {
        using var stream = new MemoryStream();
        Task.Run(() => ParquetSerializer.SerializeAsync(s_visits, stream, new() { RowGroupSize = 2 }))
            .GetAwaiter()
            .GetResult();
        return stream.ToArray();
    }

    private static void ChangeSheet(string path, Func<string, string> change, string name = "xl/worksheets/sheet1.xml")
    {
        using ZipArchive archive = ZipFile.Open(path, ZipArchiveMode.Update);
        using Stream part = archive.GetEntry(name)!.Open();
        using var reader = new StreamReader(part);
        string text = change(reader.ReadToEnd());
        part.SetLength(0);
        part.Write(Encoding.UTF8.GetBytes(text));
    }

    private void Mutate(byte[] original, string? letters, Func<string, object> load)
    {
        const int Trials = 300;
        var random = new Random(11);
        string path = PathOf("mutated");
        int refused = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            byte[] bytes = trial % 20 == 0 ? original[..random.Next(1, original.Length)] : [.. original];
            for (int edit = random.Next(2); edit >= 0; edit--)
            {
                bytes[random.Next(bytes.Length)] = letters is null
                    ? (byte)random.Next(256)
                    : (byte)letters[random.Next(letters.Length)];
            }

            File.WriteAllBytes(path, bytes);
            Exception? error = Record.Exception(() => load(path));
            Assert.True(
                error is null || (error is FormatException && error.Message.StartsWith(path, StringComparison.Ordinal)),
                $"trial {trial}: {error}"
            );
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, Trials - 1);
    }

    private string Workbook(object rows, bool header = true)
    {
        MiniExcel.SaveAs(PathOf("t.xlsx"), rows, printHeader: header, overwriteFile: true);
        return PathOf("t.xlsx");
    }

    private void AssertClean(Func<TableOptions, Table> load)
    {
        string path = Write("clean.csv", Clean);
        (Table clean, Table table) = (Table.Load(path), load(new()));
        Assert.Equal(["A", "B", "C"], table.Names);
        Assert.Equal(clean.Notes, table.Notes);
        Assert.Equal(clean.Names.SelectMany(clean.Column), table.Names.SelectMany(table.Column));
        TableOptions prices = new() { Columns = ["a", "b"] };
        Assert.Equal(
            Table.Load(path, prices).ToCopulaData(Scale.Prices).ToMatrix(),
            load(prices).ToCopulaData(Scale.Prices).ToMatrix()
        );
    }

    private sealed class Visit
    {
        public DateTime Day { get; set; }

        public double A { get; set; }

        public int B { get; set; }

        public float? C { get; set; }

        public string Note { get; set; } = "";
    }
}

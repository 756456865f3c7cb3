using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp.Arrow;
using VineFunctional.Tables;
using Table = VineFunctional.Tables.Table;

namespace VineFunctional.Tests;

/// <summary>A filled table differs from its source only in the gaps of the model's columns.</summary>
public sealed class WriteBackTests : InFolder
{
    private static readonly JointModel s_model = Table
        .Load(Case("base.csv"))
        .Fit(new() { MarginKind = MarginKind.Normal })
        .Model;

    private static readonly string[] s_cells =
    [
        "00501",
        "1152921504606846977",
        "12.5%",
        "Aa",
        "AA",
        "NA",
        "",
        ".",
        "-999",
        "=1+1",
        "2+",
        "<0.5",
        " x ",
        "1e3",
        "2021-01-02",
        "26.03.21",
        "\"x, y; z\"",
        "\"say \"\"a\"\"\"",
        "\"two\nlines\"",
        "1.50",
        "TRUE",
        "é",
        "#1",
        "-",
    ];

    [Fact]
    public void AnyTextTableKeepsItsCells()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            char separator = ",;\t|"[seed % 4];
            string[] names =
            [
                "a",
                "b",
                "c",
                .. Enumerable.Range(0, random.Next(1, 5)).Select(place => $"other{place}"),
            ];
            random.Shuffle(names);
            string[][] pools = [.. names.Select(_ => random.GetItems(s_cells, random.Next(1, 4)))];
            string Number() =>
                (5 + (40 * random.NextDouble()))
                    .ToString("F2", CultureInfo.InvariantCulture)
                    .Replace('.', separator == ';' ? ',' : '.');
            string Draw(string name, int place) =>
                name.Length > 1
                    ? random.GetItems(pools[place], 1)[0]
                    : (name != "b" && random.Next(5) == 0 ? random.GetItems(["", "NA"], 1)[0] : Number());
            string[][] rows =
            [
                names,
                .. Enumerable.Range(0, random.Next(6, 30)).Select(_ => names.Select(Draw).ToArray()),
            ];
            string title = seed % 3 == 0 ? "Our survey\n" : "";
            string text = title + string.Concat(rows.Select(row => string.Join(separator, row) + "\n"));

            // Each gap must become a number, and all else must be there letter for letter.
            string Pattern(string cell, int place) =>
                names[place].Length == 1 && cell is "" or "NA"
                    ? @"-?\d+[.,]?\d*(E-\d+)?"
                    : System.Text.RegularExpressions.Regex.Escape(cell);
            string pattern =
                title + string.Concat(rows.Select(row => string.Join($"[{separator}]", row.Select(Pattern)) + "\n"));
            Assert.Matches($"^{pattern}\\z", File.ReadAllText(Fill(Write("t.csv", text), "filled.csv")));
        }
    }

    [Fact]
    public void AnyParquetTableKeepsItsCellsAndTheirTypes()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            int rows = seed == 0 ? 20_000 : random.Next(5, 50);
            T?[] Draw<T>(Func<T> value, int gaps = 5)
                where T : struct =>
                [.. Enumerable.Range(0, rows).Select(_ => random.Next(gaps) == 0 ? default(T?) : value())];
            ParquetSharp.Column[] columns =
            [
                new ParquetSharp.Column<double?>("a"),
                new ParquetSharp.Column<long?>("key"),
                new ParquetSharp.Column<float?>("b"),
                new ParquetSharp.Column<string>("zip"),
                new ParquetSharp.Column<decimal?>("cost", ParquetSharp.LogicalType.Decimal(29, 3)),
                new ParquetSharp.Column<DateTime?>("when"),
                new ParquetSharp.Column<int[]>("list"),
                new ParquetSharp.Column<double?>("c"),
                new ParquetSharp.Column<double?>("other"),
            ];
            using (var file = new ParquetSharp.ParquetFileWriter(PathOf("t.parquet"), columns))
            {
                using ParquetSharp.RowGroupWriter group = file.AppendRowGroup();
                void Add<T>(T[] values)
                {
                    using ParquetSharp.LogicalColumnWriter<T> writer = group.NextColumn().LogicalWriter<T>();
                    writer.WriteBatch(values);
                }

                Add(Draw(() => 5 + (9 * random.NextDouble()), rows / 4));
                Add(Draw(random.NextInt64));
                Add(Draw(() => 40 + (20 * random.NextSingle()), rows / 4 + 1));
                Add(random.GetItems(s_cells, rows));
                Add(Draw(() => random.Next() / 1000m));
                Add(Draw(() => DateTime.UnixEpoch.AddSeconds(random.Next())));
                Add<int[]>([.. Enumerable.Range(0, rows).Select(row => new int[row % 3])]);
                Add(Draw(random.NextDouble, int.MaxValue));
                Add(Draw(() => random.Next(2) == 0 ? -999 : double.NaN));
                file.Close();
            }

            AssertOnlyGapsChanged(PathOf("t.parquet"), Fill(PathOf("t.parquet"), "filled.parquet"));
        }
    }

    [Fact]
    public void TheCommandKeepsTheOtherColumns()
    {
        string model = Write("m.json", s_model.ToJson());
        foreach (string file in (string[])["impute-other-columns.csv", "impute-refused.csv"])
        {
            string[] filled = Tool.Succeeds("impute", model, Case(file)).Out.TrimEnd().Split('\n');
            Assert.Equal(121, filled.Length);
            Assert.All(File.ReadLines(Case(file)).Zip(filled), line =>
                Assert.All(line.First.Split(',').Zip(line.Second.Split(',')), cell =>
                    Assert.True(cell.First == cell.Second ? cell.First != "" : cell.First == "", line.Second)
                )
            );
        }

        Tool.Succeeds("impute", model, Case("impute-other-columns.parquet"), "--out", PathOf("f.parquet"));
        AssertOnlyGapsChanged(Case("impute-other-columns.parquet"), PathOf("f.parquet"));
    }

    [Fact]
    public void AnotherFormatKeepsWhatTheCellsSay()
    {
        string data = Write(
            "t.csv",
            "zip,key,a,b,c,note\n00501,1152921504606846977,,50,1,=1+1\n02134,1152921504606846978,9,40,2,NA\n"
        );
        Assert.Matches(
            @"\n00501,1152921504606846977,\d+\.\d+,50,1,'=1\+1\n02134,1152921504606846978,9,40,2,""NA""\n",
            File.ReadAllText(Fill(Fill(data, "f.parquet"), "f.csv"))
        );
    }

    [Fact]
    public void AFillTakesItsColumnsUnitAndDrawsAreNumbered()
    {
        string data = Write("t.csv", "Survey\na;b;c;who\n950,5%;50;1;x\n;40;2;y\n");
        Tool.Succeeds("impute", Write("m.json", s_model.ToJson()), data, "--draws", "2", "--out", PathOf("f.csv"));
        Table back = Table.Load(PathOf("f.csv"));
        Assert.Equal([1.0, 1, 2, 2], back.Column("draw"));
        Assert.All(back.Column("a"), value => Assert.InRange(value, 2, 16));
    }

    [Fact]
    public void AFilledParquetColumnKeepsItsType()
    {
        var random = new Random(5);
        var ordered = new DictionaryType(Int8Type.Default, StringType.Default, ordered: true);
        var spans = new DurationArray.Builder(DurationType.Nanosecond);
        var costs = new Decimal128Array.Builder(new Decimal128Type(9, 2));
        var codes = new Int8Array.Builder();
        for (int row = 0; row < 90; row++)
        {
            _ = row % 9 == 0 ? spans.AppendNull() : spans.Append(random.NextInt64(50_000_000_000, 70_000_000_000));
            _ = row % 9 == 1 ? costs.AppendNull() : costs.Append(random.Next(-9000, -7000) / 100m);
            _ = row % 9 == 2 ? codes.AppendNull() : codes.Append((sbyte)random.Next(3));
        }

        StringArray levels = new StringArray.Builder().AppendRange(["low", "mid", "high"]).Build();
        IArrowArray[] columns = [spans.Build(), costs.Build(), new DictionaryArray(ordered, codes.Build(), levels)];
        using (FileStream file = File.Create(PathOf("t.parquet")))
        {
            var sink = new ParquetSink(file);
            sink.Write(ParquetSink.BatchOf(["a", "b", "c"], columns));
            sink.End();
        }

        Tool.Succeeds("fit", PathOf("t.parquet"), "--families", "gaussian", "--out", PathOf("m.json"));
        Tool.Succeeds("impute", PathOf("m.json"), PathOf("t.parquet"), "--out", PathOf("f.parquet"));
        AssertOnlyGapsChanged(PathOf("t.parquet"), PathOf("f.parquet"));
        Assert.True(((DictionaryType)Read(PathOf("f.parquet")).Schema["c"].DataType).Ordered);
        Assert.All(Table.Load(PathOf("f.parquet")).Column("a"), seconds => Assert.InRange(seconds, 50, 70));
        Assert.All(Table.Load(PathOf("f.parquet")).Column("b"), cost => Assert.InRange(cost, -90, -70));
    }

    [Fact]
    public void AnEmptyRowStaysInParquet() =>
        Assert.Equal(
            ["9", null, "8"],
            Read(Fill(Write("t.csv", "a,b,c\n9,50,1\n,,\n8,,2\n"), "f.parquet")).Cells[0].AsEnumerable()
        );

    [Fact]
    public void ASheetsCodesKeepTheirZeros()
    {
        var zips = new MiniExcelLibs.Attributes.DynamicExcelColumn("zip") { Format = "00000" };
        object[] rows =
        [
            new
            {
                zip = 501,
                a = 9.5,
                b = 50.5,
            },
            new
            {
                zip = 2134,
                a = 8.5,
                b = 40.5,
            },
        ];
        var formats = new MiniExcelLibs.OpenXml.OpenXmlConfiguration { DynamicColumns = [zips] };
        MiniExcelLibs.MiniExcel.SaveAs(PathOf("t.xlsx"), rows, configuration: formats);
        Assert.Contains("\n00501,9.5,50.5,", File.ReadAllText(Fill(PathOf("t.xlsx"), "f.csv")));
    }

    private static string Case(string name) => Files.Reference($"cases/cells/{name}");

    private static (Schema Schema, string?[][] Cells) Read(string path)
    {
        using var reader = new FileReader(path);
        using Apache.Arrow.Ipc.IArrowArrayStream stream = reader.GetRecordBatchReader();
        RecordBatch batch = stream.ReadNextRecordBatchAsync().AsTask().Result;
        string?[] Cells(IArrowArray array) =>
            [
                .. Enumerable
                    .Range(0, array.Length)
                    .Select(ParquetSource.Reader(array))
                    .Select(
                        (value, row) =>
                            value is ListArray list
                                ? $"{list.GetValueLength(row)}"
                                : (value is null ? null : Cell.Spell(value))
                    ),
            ];
        return (reader.Schema, [.. batch.Arrays.Select(Cells)]);
    }

    private static void AssertOnlyGapsChanged(string source, string filled)
    {
        ((Schema schema, string?[][] before), (Schema other, string?[][] after)) = (Read(source), Read(filled));
        Assert.Equal(
            schema.FieldsList.Select(field => (field.Name, field.DataType.TypeId)),
            other.FieldsList.Select(field => (field.Name, field.DataType.TypeId))
        );
        foreach ((Field field, string?[] old, string?[] now) in schema.FieldsList.Zip(before, after))
        {
            Assert.Equal(
                field.Name is "a" or "b" or "c" ? old.Zip(now, string? (cell, fill) => cell ?? fill ?? "a gap") : old,
                now
            );
        }
    }

    private string Fill(string path, string name)
    {
        Table table = Table.Load(path, new() { Model = s_model.Copula, KeepCells = true });
        using var file = new OutputFile(PathOf(name));
        var writer = new TableWriter(file);
        writer.Write(table, table.Impute(s_model), numbersDraws: false, CancellationToken.None);
        writer.Commit();
        return PathOf(name);
    }
}

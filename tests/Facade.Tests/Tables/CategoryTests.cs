using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class CategoryTests : InFolder
{
    private const string Mixed =
        "key,region,x,flag,w\nk1,north,1.5,True,1\nk2,New  York,2.5,FALSE,2\nk3,north ,0.5,,1\nk4,north,4,True,3\n"
        + "k5,New York,3,False,1\nk6,New York,7,False,1\n";

    [Fact]
    public void TextBecomesCodesInTheOrderOfItsLevels()
    {
        Table table = Load(Mixed, new() { Categories = true });
        Assert.Equal(["region", "x", "flag", "w"], table.Names);
        Assert.Equal(["New York", "north"], table.Levels("region"));
        Assert.Equal([1.0, 0, 1, 1, 0, 0], table.Column("region"));
        Assert.Equal(["False", "True"], table.Levels("flag"));
        Assert.Equal([1, 0, double.NaN, 1, 0, 0], table.Column("flag"));
        Assert.Null(table.Levels("x"));
        Assert.Contains("set aside column 'key' (identifiers or free text)", table.Notes);
        Assert.Contains(table.Notes, note => note.Contains("'New  York' as 'New York'", StringComparison.Ordinal));
    }

    [Fact]
    public void CategoriesCanBeTakenUpAfterReading()
    {
        ModelOptions auto = new() { MarginKind = MarginKind.Auto };
        (Table asked, Table later) = (Load(Mixed, new() { Categories = true }), Load(Mixed));
        Assert.Equal(asked.Notes, later.NotesFor(auto));
        Assert.Equal(asked.Fit(auto).Model.ToJson(), later.Fit(auto).Model.ToJson());
    }

    [Fact]
    public void NamedTextIsACategoryButStrayWordsAreNot()
    {
        Assert.Equal(6, Load(Mixed, new() { Categories = true, Columns = ["KEY"] }).Levels("key")!.Count);
        Table ages = Load("a,age\nx,18-25\ny,65+\nx,<18\ny,18-25\n", new() { Categories = true });
        Assert.Equal(["18-25", "65+", "<18"], ages.Levels("age"));
        Assert.Throws<FormatException>(() => Load("a,b\n1,2\n2,oops\n3,4\n", new() { Categories = true }));
    }

    [Fact]
    public void WrittenLevelsAndWholeNumbersReadBack()
    {
        string[] levels = ["-low", "3", "=1+1", "a,b", "say \"x\""];
        double[] codes = [0, 1, 2, 3, 4, double.NaN, 4];
        using var text = new StringWriter();
        new TableWriter(text).Write(["c", "n"], [codes, [.. codes.Select(_ => (double)(1L << 53))]], [levels, null]);
        Assert.StartsWith("c,n\n'-low,9007199254740992\n", text.ToString());
        Table back = Load(text.ToString(), new() { Categories = true });
        Assert.Equal(levels, back.Levels("c"));
        Assert.Equal(codes, back.Column("c"));
    }

    [Fact]
    public void CountersAreWarnedOfButMeasurementsAndRanksAreNot()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 31)
            .Select(row =>
                $"{row + 1},{row * row * row},{(row * 7 % 31) + 1},{(row * 11 % 31) + 1},"
                + $"{row * 13 % 31 * 97},{row * 5 % 31 * 977}"
            );
        Table table = Load($"n,sorted,rank1,rank2,policy_id,volume\n{string.Join('\n', rows)}");
        Assert.Equal(["n", "policy_id"], table.Warnings.Select(warning => warning.Split('\'')[1]));
    }

    private Table Load(string text, TableOptions? options = null) => Table.Load(Write("t.csv", text), options);
}

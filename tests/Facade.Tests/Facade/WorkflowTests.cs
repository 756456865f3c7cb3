using System.Collections;
using System.Reflection;
using VineFunctional.Cluster;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class WorkflowTests : InFolder
{
    public static TheoryData<string> OptionRecords => [.. Records().Select(type => type.Name)];

    [Fact]
    public void OneCallGivesTheCommandsModel()
    {
        Table table = Table.Load(Files.Sample);
        Tool.Succeeds("fit", Files.Sample, "--out", PathOf("model.json"));
        Assert.Equal(File.ReadAllText(PathOf("model.json")), table.Fit().Model.ToJson());
        Assert.Equal(Core.ModelFitModule.defaults, new ModelOptions().ToCore());

        Tool.Succeeds(
            "fit",
            Files.Sample,
            "--margins",
            "kernel",
            "--given",
            "bonds",
            "--truncate",
            "1",
            "--out",
            PathOf("model.json")
        );
        var options = new ModelOptions
        {
            MarginKind = MarginKind.Kernel,
            GivenColumns = ["bonds"],
            VineOptions = new() { Truncation = 1 },
        };
        ModelFit fit = ModelFit.FromColumns(table.Names.Select(table.Column), table.Names, options);
        Assert.Equal(File.ReadAllText(PathOf("model.json")), fit.Model.ToJson());
        Assert.Equal("kernel", fit.Model.Margins[0].Kind);
        Assert.Equal(
            0.25,
            fit.Model.ProbabilityOf(
                above: new Dictionary<string, double> { ["Banks"] = fit.Model.Given([]).Quantiles("banks", [0.75])[0] }
            ).Value,
            9
        );
    }

    [Fact]
    public void BridgesCopyNothing()
    {
        ModelFit fit = Table.Load(Files.Sample).Fit(new() { VineOptions = new() { Truncation = 1 } });
        PairCopula pair = fit.Vine.Edges[0].Copula;
        Assert.Same(fit.Data.ToCore(), CopulaData.FromCore(fit.Data.ToCore()).ToCore());
        Assert.Same(pair.ToCore(), PairCopula.FromCore(pair.ToCore()).ToCore());
        Assert.Same(fit.Vine.ToCore().Structure, VineStructure.FromCore(fit.Vine.Structure.ToCore()).ToCore());
        Assert.Same(fit.ToCore().Vine, Vine.FromCore(fit.Vine.ToCore()).ToCore());
        Assert.Same(fit.ToCore().Model, JointModel.FromCore(fit.Model.ToCore()).ToCore());
        Assert.Equal(fit.Vine, JointModel.FromCore(fit.Model.ToCore()).Vine);
    }

    [Fact]
    public void AnExceptionCarriesItsKindColumnRowAndLine()
    {
        static Refusal? Of<T>(Func<object> call)
            where T : Exception => Refusal.Of(Assert.Throws<T>(call));

        // The name would have fooled a reader of the message, and the prices run newest first.
        string path = Write(
            "prices.csv",
            "date,\"a', row 1\",b\n2024-01-04,1,2\n\n2024-01-03,-2,3\n2024-01-02,3,5\n2024-01-01,4,4\n"
        );
        Table table = Table.Load(path);
        var expected = new Refusal(RefusalKind.InvalidData, "a', row 1", 1, 4);
        Assert.Equal(expected, Of<ArgumentException>(() => table.Fit(new() { Scale = InputScale.Prices })));
        Assert.Equal(expected, Of<ArgumentException>(() => table.ToCopulaData(Scale.Prices)));
        Assert.Contains("line 4, column 'a', row 1' is -2", Tool.Run("fit", path, "--scale", "prices").Error);

        Assert.Equal(
            new(RefusalKind.InvalidData, "V1", 1, null),
            Of<ArgumentException>(() =>
                CopulaData.FromUniform([
                    [0.5, 2],
                ])
            )
        );
        Assert.Equal(
            new(RefusalKind.InvalidParameter, null, null, null),
            Of<ArgumentException>(() => PairCopula.FromTau(Family.Gumbel, -0.5))
        );
        Assert.Equal(RefusalKind.InvalidFormat, Of<FormatException>(() => Vine.Load(path))?.Kind);
        string stray = Write("stray.csv", "a,b\n1,2\n2,inf\n3,4\n");
        Assert.Equal(new(RefusalKind.InvalidFormat, "b", null, 3), Of<FormatException>(() => Table.Load(stray)));
        Assert.Null(Refusal.Of(new ArgumentException("somebody else's")));
    }

    [Theory]
    [MemberData(nameof(OptionRecords))]
    public void OptionsCopyTheirListsAndCompareByValue(string name)
    {
        Type type = Records().Single(own => own.Name == name);
        Assert.Equal(Activator.CreateInstance(type), Activator.CreateInstance(type));
        foreach (
            PropertyInfo property in type.GetProperties()
                .Where(own => own.CanWrite && own.PropertyType.Name == "IReadOnlyList`1")
        )
        {
            Type item = property.PropertyType.GetGenericArguments()[0];
            (object first, object second) = (Activator.CreateInstance(type)!, Activator.CreateInstance(type)!);
            IList given = Array.CreateInstance(item, 2);
            property.SetValue(first, given);
            property.SetValue(second, Array.CreateInstance(item, 2));
            Assert.NotSame(given, property.GetValue(first));
            Assert.Equal((first, first.GetHashCode()), (second, second.GetHashCode()));
            property.SetValue(second, Array.CreateInstance(item, 1));
            Assert.NotEqual(first, second);
        }
    }

    [Fact]
    public void BoundsAreCopiedAndCompareByValue()
    {
        var bounds = new Dictionary<int, (double, double)> { [0] = (0, 1), [1] = (2, 3) };
        var options = new MarginOptions { Bounds = bounds };
        Assert.Equal(options, new MarginOptions { Bounds = bounds.Reverse().ToDictionary() });
        bounds[0] = (5, 6);
        Assert.NotEqual(options, new MarginOptions { Bounds = bounds });
    }

    [Fact]
    public void WorkersAreAFileOrAnAddress()
    {
        Tool.Fails(
            2,
            "--workers: expected a file of settings",
            "filter",
            Files.Sample,
            "--scale",
            "prices",
            "--workers",
            "nowhere"
        );
    }

    private static IEnumerable<Type> Records() =>
        new[] { typeof(Vine), typeof(Table), typeof(ClusterSettings) }
            .SelectMany(anchor => anchor.Assembly.GetExportedTypes())
            .Where(type => type.GetMethod("<Clone>$") is not null && type.GetConstructor([]) is not null);
}

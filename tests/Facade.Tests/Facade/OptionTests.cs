using System.Reflection;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>The tree of options: its defaults are the core's, and setting one field leaves the others alone.</summary>
public sealed class OptionTests
{
    private static readonly double[][] s_prices = Prices();

    [Fact]
    public void TheDefaultsOfAFitAreThoseOfTheCore()
    {
        Assert.Equal(Core.ModelFitModule.defaults, new ModelOptions().ToCore());
        Assert.Equal(Core.Filter.defaults, new FilterOptions().ToCore());
        Assert.Equal(Core.HeldOutFit.defaults, new SearchOptions().ToCore());
        Assert.Equal(Core.ClusterSelect.defaults, new ClusterSelectOptions().ToCore());
        Assert.Equal(Core.CrossValidation.defaults, new ValidationOptions().ToCore());
        Assert.Equal(Core.Margins.defaults, new MarginOptions().ToCore());
    }

    [Fact]
    public void EveryMemberOfAnEnumHasItsNamesakeAtTheSamePlace()
    {
        static void Check<TEnum, TUnion>(Func<TUnion, int> tag)
            where TEnum : struct, Enum =>
            Assert.All(Enum.GetValues<TEnum>().Index(), own => Assert.Equal(own.Index, tag(own.Item.ToCase<TUnion>())));
        Check<Criterion, Core.Criterion>(own => own.Tag);
        Check<Estimator, Core.Estimator>(own => own.Tag);
        Check<EdgeWeight, Core.EdgeWeight>(own => own.Tag);
        Check<Innovations, Core.Innovations>(own => own.Tag);
        Check<InputScale, Core.InputScale>(own => own.Tag);
        Check<MarginKind, Core.MarginKind>(own => own.Tag);
        Assert.Throws<ArgumentOutOfRangeException>(() => new ModelOptions { Scale = (InputScale)9 }.Check());
    }

    [Fact]
    public void AFreshRecordInsideAnotherIsItsDefault()
    {
        Type[] records =
        [
            .. typeof(Vine)
                .Assembly.GetExportedTypes()
                .Where(type => type.Name.EndsWith("Options", StringComparison.Ordinal)),
        ];
        PropertyInfo[] nested =
        [
            .. records.SelectMany(type => type.GetProperties()).Where(own => records.Contains(own.PropertyType)),
        ];
        Assert.NotEmpty(nested);
        foreach (PropertyInfo property in nested)
        {
            object outer = Activator.CreateInstance(property.ReflectedType!)!;
            if (property.GetValue(outer) is { } usual)
            {
                property.SetValue(outer, Activator.CreateInstance(property.PropertyType));
                Assert.Equal(usual, property.GetValue(outer));
            }
        }
    }

    [Fact]
    public void RestatingTheCriterionKeepsABacktestsPricesAndFilters()
    {
        static IReadOnlyList<double> Forecasts(ModelOptions fit) =>
            Backtest.FromColumns(s_prices, null, new() { Fit = fit, Window = 280 }).Levels[0].ValueAtRisk;
        Assert.Equal(
            Forecasts(new() { Scale = InputScale.Prices, Filters = new() }),
            Forecasts(new() { VineOptions = new() { Criterion = Criterion.Aic } })
        );
    }

    [Fact]
    public void TheRepeatedModelsDefaultsHoldUntilEachIsSet()
    {
        FitOptions usual = new RepeatedOptions().Pairs;
        FitOptions byAic = new RepeatedOptions { Pairs = new() { Criterion = Criterion.Aic } }.Pairs;
        Assert.Equal(usual with { Criterion = Criterion.Aic }, byAic);
        Assert.Equal((Criterion.Bic, 0.05), (usual.Criterion, byAic.IndependenceLevel));
        Assert.Null(
            new RepeatedOptions { Pairs = new() { IndependenceLevel = null } }
                .Pairs
                .IndependenceLevel
        );
    }

    [Fact]
    public void AGridDoesNotChangeATestsMeasure() =>
        Assert.Throws<ArgumentException>(() => new TestOptions { Distance = new() { GridPoints = 5 } }.ToCore());

    [Fact]
    public void ThreadsAreSetOnTheOutermostRecord()
    {
        var options = new ModelOptions
        {
            VineOptions = new() { Threads = 1, Truncation = 0 },
        };
        Assert.Contains(
            "on the ModelOptions",
            Assert.Throws<ArgumentException>(() => ModelFit.FromColumns(s_prices, null, options)).Message
        );
        Assert.Equal(
            2,
            ModelFit.FromColumns(s_prices, null, options with { Threads = 1, Scale = InputScale.Raw }).Vine.Dimension
        );
    }

    [Fact]
    public void AJointFitKeepsTheThresholdAndThePriorOfItsSelection()
    {
        var options = new ModelOptions
        {
            Scale = InputScale.Prices,
            VineOptions = new()
            {
                Families = Families.OneParameter,
                ChooseThreshold = true,
                DependencePrior = 0.5,
            },
        };
        FitSummary joint = ModelFit.FromColumns(s_prices, null, options with { FitJointly = true }).Vine.FitSummary!;
        Assert.Equal(
            ModelFit.FromColumns(s_prices, null, options).Vine.FitSummary!.ChosenThreshold,
            joint.ChosenThreshold
        );
        Assert.Equal(-2 * Math.Log(0.5), joint.Mbicv - joint.Bic, 1e-9);
    }

    private static double[][] Prices()
    {
        Table returns = Table.Load(Files.Sample);
        double[] Walk(string name)
        {
            double level = 0;
            return [.. returns.Column(name).Take(300).Select(move => 100 * Math.Exp(level += (move - 0.5) / 100))];
        }

        return [.. returns.Names.Take(2).Select(Walk)];
    }
}

using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace VineFunctional.Tests;

public sealed class ResultTextTests
{
    // These are inputs or machinery, and hold no result.
    private static readonly string[] s_noResults =
    [
        "Lanes",
        "Runner",
        "ResultBuilder",
        "Checkpoint",
        "OutputFile",
        "ModelClass",
        "ResponseMargins",
        "Covariate",
    ];

    private static readonly Vine s_truth = Vine.FromStructure(VineStructure.DVine([0, 1, 2]), edge =>
        PairCopula.FromTau(Family.Clayton, 0.5 / edge.Tree)
    );

    private static readonly CopulaData s_data = s_truth.Simulate(200);

    [Fact]
    public void EveryResultOfBothApisHasAText() =>
        Assert.Empty(
            new[] { typeof(Vine), typeof(Core.Vine) }
                .SelectMany(type => type.Assembly.GetExportedTypes())
                .Where(type => type is { IsAbstract: false, IsEnum: false, IsNested: false })
                .Where(type => !s_noResults.Contains(type.Name) && Text(type).DeclaringType!.Namespace == "System")
                .Select(type => type.FullName)
        );

    // The text that C# generates for a record prints its doubles in the current culture.
    [Fact]
    public void NoRecordOfNumbersKeepsTheGeneratedText() =>
        Assert.Empty(
            typeof(Vine)
                .Assembly.GetExportedTypes()
                .Where(type => !type.IsInterface && Text(type).IsDefined(typeof(CompilerGeneratedAttribute)))
                .Where(type => !type.Name.EndsWith("Options", StringComparison.Ordinal) && type != typeof(VaryingPair))
                .Where(type => type.GetProperties().Any(property => property.PropertyType == typeof(double)))
                .Select(type => type.FullName)
        );

    [Fact]
    public void AFitPrintsItsTableAndCriteriaInAnyCulture()
    {
        Vine vine = Vine.Fit(s_data, new() { Families = [Family.Clayton] });
        FitSummary fit = vine.FitSummary!;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;

        Assert.StartsWith(vine.ToString(), fit.ToString());
        Assert.Contains(
            Invariant($"log-likelihood {fit.LogLikelihood:F2}, 3 parameters, AIC {fit.Aic:F2}, BIC {fit.Bic:F2}"),
            fit.ToString()
        );
        Assert.Equal("0.1235 (numerical error 0.001)", new Approximation(0.123456, 0.00123).ToString());
        Assert.Equal(
            "0.123 (95% interval 0.1 to 0.152)",
            new Approximation(0.123456, 0) { Interval = (0.1, 0.1521) }.ToString()
        );
    }

    [Fact]
    public void ATestPrintsItsNumbersAndVerdict()
    {
        TestResult test = ModelTest.Gaussian(s_data, new() { Families = [Family.Clayton] }, new() { Replicates = 20 });
        Assert.Contains(
            Invariant($"{test.Distance:G4}, critical value {test.CriticalValue:G4}, p-value {test.PValue:G4}"),
            test.ToString()
        );
        Assert.Contains("the simpler model is rejected", test.ToString());
    }

    [Fact]
    public void AStructurePrintsItsMatrix()
    {
        Assert.Equal("structure of 3 variables and 2 trees\n1\n3 2\n2 3 3", s_truth.Structure.ToString());
        Assert.Equal(32, VineStructure.DVine([.. Enumerable.Range(0, 500)]).ToString().Split('\n').Length);
    }

    [Fact]
    public void ANonparametricPairPrintsNoGrid() =>
        Assert.Matches(
            @"tll +[0-9.]+ degrees of freedom ",
            Vine.Fit(s_data, new() { Families = [Family.Tll] }).ToString()
        );

    private static MethodInfo Text(Type type) => type.GetMethod(nameof(ToString), Type.EmptyTypes)!;
}

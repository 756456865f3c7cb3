using System.Reflection;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class SurfaceTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    // The bridges and the functions for F# scripts are there to show the core.
    [Theory]
    [InlineData(typeof(Vine), "MathNet.Numerics")]
    [InlineData(typeof(Table), "Microsoft.Data.Analysis")]
    public void SignaturesShowOnlyOurTypesAndTheFrameworks(Type anchor, params string[] inputs)
    {
        string[] assemblies =
        [
            .. anchor
                .Assembly.GetExportedTypes()
                .Where(type => type.Namespace != "VineFunctional.Scripting")
                .SelectMany(Mentioned)
                .SelectMany(Parts)
                .Select(type => type.Assembly.GetName().Name!)
                .Distinct(),
        ];
        Assert.Contains("VineFunctional", assemblies);
        Assert.All(assemblies.Except(inputs), name =>
            Assert.Matches(@"^(System\..*|VineFunctional|VineFunctional\.Tables)$", name)
        );
    }

    [Fact]
    public void EveryFamilyOfTheCoreHasItsNamesake()
    {
        Assert.Equal(Enum.GetValues<Family>().Order(), Families.All.Append(Family.Hurdle).Order());
        Assert.All(Families.All, family => Assert.Equal(family.ToString(), family.Name(), ignoreCase: true));
        Assert.All(Families.All, family => Assert.Equal(family, Families.Parse(family.ToString())));
    }

    [Fact]
    public void DefaultsAreThoseOfTheCore()
    {
        Assert.Equal(Core.FitOptionsModule.defaults, ToCore(new FitOptions()));
        Assert.Equal(Core.DistanceModule.defaults, ToCore(new DistanceOptions()));
        Assert.Equal(Core.Truncation.defaults, ToCore(new TruncationOptions()));
        Assert.Equal(Core.Simulation.defaults, ToCore(new SimulationOptions()));
    }

    [Theory]
    [InlineData(typeof(FitOptions))]
    [InlineData(typeof(DistanceOptions))]
    [InlineData(typeof(TruncationOptions))]
    [InlineData(typeof(SimulationOptions))]
    public void EveryChoiceReachesItsNamesakeInTheCore(Type type)
    {
        foreach (PropertyInfo property in type.GetProperties().Where(property => property.PropertyType.IsEnum))
        {
            foreach (object choice in Enum.GetValues(property.PropertyType))
            {
                object options = Activator.CreateInstance(type)!;
                property.SetValue(options, choice);
                object core = ToCore(options);
                Assert.Equal(choice.ToString(), core.GetType().GetProperty(property.Name)!.GetValue(core)!.ToString());
            }
        }
    }

    [Fact]
    public void EveryMemberOfAnEnumHasItsCase()
    {
        static void Check<TEnum, TUnion>()
            where TEnum : struct, Enum
        {
            Assert.All(Enum.GetValues<TEnum>(), own => Assert.Equal($"{own}", $"{own.ToCase<TUnion>()}"));
            Assert.Throws<ArgumentOutOfRangeException>(() => Enum.Parse<TEnum>("99").ToCase<TUnion>());
        }

        Check<ErrorStructure, Core.ErrorStructure>();
        Check<ErrorVariance, Core.ErrorVariance>();
        Check<Extreme, Core.Extreme>();
        Check<MatrixLayout, Core.MatrixLayout>();
        Check<PredictionTargets, Core.PredictionTargets>();
        Check<VisitRule, Core.VisitRule>();
    }

    private static object ToCore(object options) =>
        options.GetType().GetMethod("ToCore", BindingFlags.NonPublic | BindingFlags.Instance)!.Invoke(options, null)!;

    private static IEnumerable<Type> Mentioned(Type type) =>
        [
            type.BaseType ?? typeof(object),
            .. type.GetInterfaces(),
            .. type.GetFields(Declared).Select(field => field.FieldType),
            .. type.GetMethods(Declared).Where(method => method.Name != "ToCore").Select(method => method.ReturnType),
            .. type.GetMembers(Declared)
                .OfType<MethodBase>()
                .Where(method => method.Name != "FromCore")
                .SelectMany(method => method.GetParameters())
                .Select(parameter => parameter.ParameterType),
        ];

    private static IEnumerable<Type> Parts(Type type) =>
        type.HasElementType ? Parts(type.GetElementType()!) : type.GetGenericArguments().SelectMany(Parts).Append(type);
}

using VineFunctional.Tables;

namespace VineFunctional.Benchmarks;

/// <summary>The data in ../shared, as seen from the repository's root, and the thesis's vines.</summary>
internal static class Inputs
{
    public const int Threads = 2;

    public static CopulaData Dax() => Table.Load("../shared/data/dax-copula-data.csv").ToCopulaData(Scale.Copula);

    /// <summary>The ranks of the log returns of a file's first columns.</summary>
    public static CopulaData Returns(string file, int columns = int.MaxValue)
    {
        Table table = Table.Load($"../shared/data/{file}.csv");
        string[] names = [.. table.Names.Take(columns)];
        return CopulaData.FromPrices(names.Select(table.Column), names);
    }

    /// <summary>The vine that vinecopulib fits to the dax data with the classic families.</summary>
    public static Vine DaxVine() => Vine.Load("../shared/reference/models/dax-vinecopulib-classic.json");

    /// <summary>A t copula as a D-vine, with nu = 3 and a tau of 0.5 that halves from tree to tree.</summary>
    public static Vine StudentVine(int dimension) =>
        Vine.FromStructure(VineStructure.DVine(Enumerable.Range(0, dimension)), edge =>
            new PairCopula(Family.Student, 0, 2 + edge.Tree).WithTau(Math.Pow(0.5, edge.Tree))
        );
}

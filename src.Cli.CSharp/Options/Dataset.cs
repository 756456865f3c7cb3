using System.Text.RegularExpressions;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>A DATA argument that has been read.</summary>
internal sealed partial record Dataset(string Path, Table Table, Scale Scale, CopulaData Values)
{
    /// <summary>Runs work on the values, and puts the file and the line in front of any complaint about them.</summary>
    public T Use<T>(Func<CopulaData, T> work)
    {
        try
        {
            return work(Values);
        }
        catch (ArgumentException error)
        {
            // Returns have other row numbers than their prices, so a gap is looked up in the table.
            throw new ArgumentException(Table.Locate(GapPlace().Replace(error.Message, place => Table.Find(double.IsNaN).First ?? place.Value)), error);
        }
    }

    [GeneratedRegex("column '.*', row [0-9]+(?= is missing)")]
    private static partial Regex GapPlace();
}

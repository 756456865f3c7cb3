namespace VineFunctional.Cli;

/// <summary>A DATA argument that has been read.</summary>
internal sealed record Dataset(string Path, Table Table, Scale Scale, CopulaData Values)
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
            throw Table.Locate(error);
        }
    }
}

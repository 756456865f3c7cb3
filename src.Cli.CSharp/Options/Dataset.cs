namespace VineFunctional.Cli;

/// <summary>A DATA argument that has been read.</summary>
internal sealed record Dataset(string Path, Table Table, Scale Scale, string? Weights, CopulaData Values)
{
    public T Use<T>(Func<CopulaData, T> work) => Complaints.In(Table, () => work(Values));
}

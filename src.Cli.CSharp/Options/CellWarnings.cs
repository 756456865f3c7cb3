using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>Counts the cells that may surprise when a model is applied, in a table or in each of its pieces.</summary>
internal sealed class CellWarnings(Scale scale, bool takesGaps)
{
    private (int Count, string? First) _ends;
    private (int Count, string? First) _gaps;

    public void Add(Table table)
    {
        _ends = scale == Scale.Copula ? Joined(_ends, table.Find(value => value is 0 or 1)) : _ends;
        _gaps = takesGaps ? Joined(_gaps, table.Find(double.IsNaN)) : _gaps;
    }

    public void Tell(Session session, string path)
    {
        if (_ends is (> 0 and int ends, string first))
        {
            session.Warn(
                $"{path}: {first} is exactly 0 or 1{(ends > 1 ? $", as are {ends - 1} more cells" : "")}; such a "
                    + $"value counts as 5e-324 from the end, and can dominate the result"
            );
        }

        if (_gaps is (> 0 and int gaps, string gap))
        {
            session.Warn(
                $"{path}: {gap} is missing{(gaps > 1 ? $", as are {gaps - 1} more cells" : "")}; a row counts "
                    + $"only the pairs that it has"
            );
        }
    }

    private static (int, string?) Joined((int Count, string? First) earlier, (int Count, string? First) later) =>
        (earlier.Count + later.Count, earlier.First ?? later.First);
}

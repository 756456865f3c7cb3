namespace VineFunctional.Cli;

/// <summary>A DATA argument that has been read for a model.</summary>
internal sealed record ModelRows(Session Session, string Path, Table Table, ScoreOptions Options)
{
    /// <summary>Says what the library found in the rows.</summary>
    public void Tell(IEnumerable<string> notes, IEnumerable<string> warnings) => Session.Tell(Path, notes, warnings);

    public CopulaData Told(Transformed rows)
    {
        Tell(rows.Notes, rows.Warnings);
        return rows.Data;
    }

    public CopulaData OnCopulaScale(JointModel model) => Told(Table.OnCopulaScale(model, Options));
}

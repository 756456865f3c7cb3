namespace VineFunctional.Cli;

/// <summary>The options that name the columns which mark censored values.</summary>
internal sealed class CensoringArguments(Command command)
{
    private readonly (Option<(string Name, string Column)[]?> Option, CensoringKind Kind)[] _options =
    [
        (
            Marks(command, "--censored", "Where COLUMN is 1, the true value of NAME is above the one given."),
            CensoringKind.Censored
        ),
        (
            Marks(
                command,
                "--observed",
                "The reverse: the true value of NAME is above the one given where COLUMN is 0."
            ),
            CensoringKind.Observed
        ),
    ];

    public Censoring[] Read(Session session) =>
        [
            .. _options.SelectMany(
                own => session.Get(own.Option) ?? [],
                (own, mark) => new Censoring(mark.Name, mark.Column, own.Kind)
            ),
        ];

    /// <summary>The model with these marks in place of those of its fit, if there are any.</summary>
    public JointModel Apply(Session session, JointModel model) =>
        Read(session) is [_, ..] marks ? model.WithCensoring(marks) : model;

    /// <summary>Refuses a column that is named here and that the table's file lacks.</summary>
    public void Check(Session session, Table table)
    {
        if (Array.Find(Read(session), mark => !table.HasColumn(mark.Column)) is { } lacking)
        {
            throw new FormatException(
                $"the table has no column '{lacking.Column}' to mark the censored values of '{lacking.Variable}'"
            );
        }
    }

    private static Option<(string, string)[]?> Marks(Command command, string name, string description) =>
        command.Assignments(name, "NAME=COLUMN", description, column => column.Trim());
}

namespace VineFunctional.Cli;

/// <summary>
/// Which columns of a table hold the subject, the time and the response. Several responses make it a wide table.
/// </summary>
internal sealed record VisitColumns(string? Subject, string? Time, IReadOnlyList<string> Responses)
{
    public static VisitColumns FromNotes(IReadOnlyDictionary<string, string> notes) =>
        new(
            notes.GetValueOrDefault("subject"),
            notes.GetValueOrDefault("time"),
            notes.GetValueOrDefault("response")?.Split('\n') ?? []
        );

    public Dictionary<string, string> ToNotes() =>
        new (string Key, string? Value)[]
        {
            ("subject", Subject),
            ("time", Time),
            ("response", string.Join('\n', Responses)),
        }
            .Where(note => note.Value is not null)
            .ToDictionary(note => note.Key, note => note.Value!);
}

/// <summary>The DATA argument of repeated measurements, and the options that say how to read it.</summary>
internal sealed class VisitArguments(Command command)
{
    private readonly TableArguments _table = new(command);
    private readonly Option<string?> _subject = command.Text(
        "--subject",
        "COLUMN",
        "The column that names the subject."
    );
    private readonly Option<string?> _time = command.Text(
        "--time",
        "COLUMN",
        "The column of the visit's time. In a wide table, a name for the visit's number."
    );

    private readonly Option<string[]?> _response = command.Names(
        "--response",
        "COLUMN[,...]",
        "The measured column; or, for a wide table with one row a subject, one column a visit."
    );

    /// <summary>The columns that the options name, or else those of a model.</summary>
    public VisitColumns Columns(Session session, VisitColumns? known = null)
    {
        VisitColumns columns = new(
            session.Get(_subject) ?? known?.Subject,
            session.Get(_time) ?? known?.Time,
            session.Get(_response) ?? known?.Responses ?? []
        );
        string? absent =
            columns.Responses.Count == 0 ? "--response"
            : columns.Responses.Count > 1 ? null
            : columns.Subject is null ? "--subject"
            : columns.Time is null ? "--time"
            : null;
        return absent is null ? columns : throw new UsageException($"{absent} is missing: name that column");
    }

    /// <param name="session">The run.</param>
    /// <param name="columns">Where the subject, time and response are.</param>
    /// <param name="covariates">Each with whether it is categorical; null leaves that to its cells.</param>
    /// <param name="effects">The covariates that each effect multiplies.</param>
    public (Table Table, RepeatedData Data) Read(
        Session session,
        VisitColumns columns,
        IReadOnlyList<(string Name, bool? IsCategorical)> covariates,
        IEnumerable<string[]> effects
    )
    {
        bool isWide = columns.Responses.Count > 1;
        string? visitNumber =
            isWide && covariates.Any(covariate => covariate.Name == columns.Time) ? columns.Time : null;
        var stored = covariates.Where(covariate => covariate.Name != visitNumber).ToArray();
        string?[] numbers = [isWide ? null : columns.Time, .. columns.Responses];
        string?[] texts =
        [
            columns.Subject,
            .. stored.Where(covariate => covariate.IsCategorical != false).Select(covariate => covariate.Name),
        ];
        Table table = _table.Load(
            session,
            new()
            {
                Columns =
                [
                    .. texts
                        .Concat(numbers)
                        .Concat(stored.Select(covariate => covariate.Name))
                        .OfType<string>()
                        .Distinct(),
                ],
                TextColumns =
                [
                    .. stored
                        .Where(covariate => covariate.IsCategorical is null)
                        .Select(covariate => covariate.Name)
                        .Except(numbers.OfType<string>()),
                ],
                LabelColumns =
                [
                    .. stored
                        .Where(covariate => covariate.IsCategorical == true)
                        .Select(covariate => covariate.Name)
                        .Append(columns.Subject)
                        .OfType<string>(),
                ],
            }
        );
        Covariate Factor(string name) =>
            name == visitNumber ? Covariate.FromNumbers(name, [])
            : stored.First(covariate => covariate.Name == name).IsCategorical ?? table.IsText(name)
                ? Covariate.FromLevels(name, table.Labels(name))
            : Covariate.FromNumbers(name, table.Column(name));
        Covariate[] read =
        [
            .. effects
                .Where(factors => factors.Length > 1 || factors[0] != visitNumber)
                .Select(factors => factors.Select(Factor).Aggregate(Covariate.FromInteraction)),
        ];
        IEnumerable<string> subjects = columns.Subject is null
            ? Enumerable.Range(1, table.Rows).Select(row => $"{row}")
            : table.Labels(columns.Subject);
        RepeatedData Build() =>
            isWide
                ? RepeatedData.FromWide(subjects, columns.Responses.Select(table.Column), read, visitNumber)
                : RepeatedData.FromLong(
                    subjects,
                    table.Column(columns.Time!),
                    table.Column(columns.Responses[0]),
                    read
                );
        return (table, Complaints.In(table, Build));
    }
}

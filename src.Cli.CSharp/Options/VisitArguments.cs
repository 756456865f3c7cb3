namespace VineFunctional.Cli;

/// <summary>
/// Which columns of a table hold the subject, the time and the response. Several responses make it a wide table.
/// </summary>
internal sealed record VisitColumns(
    string? Subject,
    string? Time,
    IReadOnlyList<string> Responses,
    IReadOnlyList<Censoring> Censoring
)
{
    public static VisitColumns FromNotes(IReadOnlyDictionary<string, string> notes) =>
        new(
            notes.GetValueOrDefault("subject"),
            notes.GetValueOrDefault("time"),
            notes.GetValueOrDefault("response")?.Split('\n') ?? [],
            [
                .. from kind in Enum.GetValues<CensoringKind>()
                from pair in (notes.GetValueOrDefault(Declare.Word(kind))?.Split('\n') ?? []).Chunk(2)
                select new Censoring(pair[0], pair[^1], kind),
            ]
        );

    public Dictionary<string, string> ToNotes() =>
        new (string Key, string? Value)[]
        {
            ("subject", Subject),
            ("time", Time),
            ("response", string.Join('\n', Responses)),
        }
            .Concat(
                Censoring
                    .GroupBy(own => own.Kind, own => $"{own.Variable}\n{own.Column}")
                    .Select(own => (Key: Declare.Word(own.Key), Value: (string?)string.Join('\n', own)))
            )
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

    private readonly CensoringArguments _censoring = new(command);

    /// <summary>The columns that the options name, or else those of a model.</summary>
    public VisitColumns Columns(Session session, VisitColumns? known = null)
    {
        VisitColumns columns = new(
            session.Get(_subject) ?? known?.Subject,
            session.Get(_time) ?? known?.Time,
            session.Get(_response) ?? known?.Responses ?? [],
            _censoring.Read(session) is [_, ..] marks ? marks : known?.Censoring ?? []
        );
        Array.ForEach(_censoring.Read(session), own =>
            Declare.PlaceOf("--censored or --observed", own.Variable, columns.Responses)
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
        _censoring.Check(session, table);
        (double[] Values, bool[] IsCensored)[] responses =
        [
            .. columns.Responses.Select(name => table.RightCensored(name, columns.Censoring)),
        ];
        RepeatedData Build() =>
            (
                isWide
                    ? RepeatedData.FromWide(subjects, responses.Select(own => own.Values), read, visitNumber)
                    : RepeatedData.FromLong(subjects, table.Column(columns.Time!), responses[0].Values, read)
            ).WithCensored(responses.SelectMany(own => own.IsCensored));
        return (table, Complaints.In(table, Build));
    }
}

namespace VineFunctional.Cli;

internal sealed class ScoreCommand(Command command)
    : VineCommand(command, "Give the log-likelihood of a table under a model.")
{
    private readonly Argument<string> _model = command.Model();
    private readonly DataArguments _data = new(command, takesWeights: true);
    private readonly CensoringArguments _censoring = new(command);
    private readonly Option<bool> _perRow = command.Flag("--per-row", "Give each row's log density too.");
    private readonly Option<bool> _withMargins = command.Flag(
        "--with-margins",
        "The density on the data's own scale, and not the copula's."
    );
    private readonly Option<string?> _out = command.Text(
        "--out",
        "FILE",
        "Write each row's log density, with margins each variable's share in it, and its anomaly score."
    );

    public override void Run(Session session)
    {
        var output = new TableOutput(session, session.Get(_out));
        JointModel model = _censoring.Apply(session, session.LoadModel(session.Get(_model)));
        (bool withMargins, bool perRow) = (session.Get(_withMargins), session.Get(_perRow));
        session.Refuse(
            "does not go with --scale copula, whose data has no margins",
            _data.GivenScale(session) == Scale.Copula ? [_withMargins] : []
        );
        if (withMargins && !model.HasMargins)
        {
            throw new FormatException(
                $"{session.Get(_model)}: the model has no margins, so it takes no --with-margins"
            );
        }

        var totals = new ScoreTotals(output, perRow, withMargins);
        ModelRows? data = null;
        if (session.HasPage || !output.CanRestart || !TryInPieces(session, model, totals))
        {
            data = _data.ReadForModel(session, model);
            _censoring.Check(session, data.Table);
            RowScores found = session.Compute("Scoring", (progress, token) =>
                data.Table.ScoreAsync(model, data.Options with { CopulaOnly = !withMargins }, progress, token)
            );
            data.Tell(found.Notes, found.Warnings);
            totals.Add(found);
        }

        output.Commit();
        (List<double> densities, double total) = (totals.Densities, totals.LogLikelihood);
        session.Report(
            () =>
                new(
                    "Score of a vine",
                    $"The {(withMargins ? "model" : "copula")}'s log-likelihood on these {totals.Rows} rows is "
                        + $"{Fixed(total, 1)}.",
                    data is null || withMargins ? [] : Figures(model.Copula, data.OnCopulaScale(model))
                ),
            () =>
            {
                var fields = new Fields { ["rows"] = totals.Rows, ["logLikelihood"] = total };
                if (perRow)
                {
                    fields["logDensities"] = densities.ToArray();
                }

                return fields;
            },
            text =>
            {
                if (perRow)
                {
                    text.WriteRows(
                        ">>",
                        ["row", "log density"],
                        densities.Select((own, row) => new[] { $"{row + 1}", Fixed(own, 6) })
                    );
                    text.WriteLine();
                }

                text.WriteFacts(("rows", $"{totals.Rows}"), ("log-likelihood", Fixed(total, 3)), session.Time);
            }
        );
    }

    /// <summary>
    /// Scores a long file piece by piece while it is read. False, with nothing added, if the table has to be read
    /// whole: for days in order, for ranks, or for a warning that counts its rows.
    /// </summary>
    private bool TryInPieces(Session session, JointModel model, ScoreTotals totals)
    {
        if (!_data.OptionsFor(session).KeepsRowsApart(model))
        {
            return false;
        }

        ScoreOptions options = _data.OptionsFor(session) with { CopulaOnly = !session.Get(_withMargins) };
        bool hasWarned = false;
        void Score(Table piece)
        {
            if (!hasWarned)
            {
                _censoring.Check(session, piece);
                RowScores found = session.Timed(() => piece.ScoreAsync(model, options, null, session.Cancellation));
                hasWarned = found.Warnings.Count + found.Notes.Count > 0;
                totals.Add(found);
            }
        }

        using var scoring = new Overlap(session);
        Action? tellNotes = _data.ReadPieces(session, model, piece => scoring.Start(() => Score(piece)));
        scoring.Wait();
        if (tellNotes is null || hasWarned)
        {
            totals.Restart();
            return false;
        }

        tellNotes();
        return true;
    }

    // Plots of one member would not show what was scored.
    private static IReadOnlyList<Plot> Figures(Mixture copula, CopulaData data) =>
        copula.Members is [MixtureMember only] ? Report.ForVine(only.Vine, data).Figures : [];
}

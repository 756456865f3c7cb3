using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>Scores a long file piece by piece while it is read, where no row's score depends on another row.</summary>
internal sealed class PieceScorer(Session session, DataArguments data, JointModel model, bool withMargins)
{
    private readonly RunOptions _options = new() { Threads = session.Threads };
    private readonly Scale _scale = data.GivenScale(session) ?? (model.FromPrices ? Scale.Prices : Scale.Raw);

    /// <summary>False, with nothing added, if the table is short or has to be read whole.</summary>
    public bool TryScore(ScoreTotals totals)
    {
        bool areRowsApart = _scale == Scale.Copula ? !withMargins : _scale == Scale.Raw && model.AppliesMargins;
        if (!areRowsApart || !data.HasPieces(session))
        {
            return false;
        }

        try
        {
            var cells = new CellWarnings(_scale, takesGaps: !withMargins);
            using var scoring = new Overlap(session);
            bool hasScored = data.ReadPieces(session, model, piece => scoring.Start(() => Score(piece, cells, totals)));
            scoring.Wait();
            cells.Tell(session, data.Path(session));
            return hasScored;
        }
        catch (NeedsWholeTableException)
        {
            totals.Restart();
            return false;
        }
    }

    // The model's warnings count and number the rows of the whole table.
    private static void Require(bool isPlain)
    {
        if (!isPlain)
        {
            throw new NeedsWholeTableException();
        }
    }

    private void Score(Table piece, CellWarnings cells, ScoreTotals totals)
    {
        cells.Add(piece);
        if (withMargins)
        {
            RowScores found = session.Timed(() =>
                RowScores.Job(model, piece.ToCore(), false, _options).RunAsync(null, session.Cancellation)
            );
            Require(found.Warnings.Count == 0);
            totals.Add([.. found.LogDensities], shares: found);
            return;
        }

        Require(_scale == Scale.Copula || !piece.ScaleWarnings(model, fromPrices: false).Any());
        CopulaData values = (_scale == Scale.Copula ? piece : piece.CodedFor(model)).ToCopulaData(
            _scale,
            model,
            _options
        );
        totals.Add(
            new Dataset(data.Path(session), piece, _scale, values).Use(rows =>
                session.Timed(() => model.Copula.LogDensitiesAsync(rows, _options, null, session.Cancellation))
            )
        );
    }
}

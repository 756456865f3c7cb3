using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>
/// Passes on the rows of data, and finds where they end. A row that is no data is held: if data follows it, it is
/// passed on too, to be refused, so that a damaged row never ends a table.
/// </summary>
internal sealed partial class Footer
{
    private const int MostHeld = 1000;

    // More rows of numbers than this are no totals or averages.
    private const int MostSummaries = 12;

    private readonly TableBuilder _table;
    private readonly MissingMarks _marks;
    private readonly Remarks _remarks;
    private readonly RowShape? _names;
    private readonly CellKind[] _kinds;

    // The first column that holds anything, and the first that holds numbers or dates.
    private readonly int _first;
    private readonly int _typed;
    private readonly List<RowShape> _held = [];
    private readonly List<int> _between = [];
    private int _lastLine;

    // The empty rows since the last row of data, and the fewest between two such: some files have one after every row.
    private int _gap;
    private int? _leastGap;
    private bool _heldIsSetOff;
    private bool _hasEnded;

    public Footer(TableBuilder table, Header header, List<RowShape> start, MissingMarks marks, Remarks remarks)
    {
        (_table, _marks, _remarks, _names) = (table, marks, remarks, header.Rows > 0 ? start[0] : null);
        List<RowShape> data = start[header.Rows..];
        _kinds = RowShape.KindsOf([.. data.TakeWhile((row, place) => place < 2 || row.Numbers + row.Dates > 0)]);
        _first = Array.FindIndex(_kinds, kind => kind != CellKind.Missing);
        _typed = Array.FindIndex(_kinds, kind => kind is CellKind.Number or CellKind.Date);
    }

    private bool IsSetOff => _lastLine > 0 && _gap > (_leastGap ?? 0);

    public void Add<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        if (_hasEnded)
        {
            return;
        }

        // Nearly every row shows in one cell that it is data.
        if (_held.Count == 0 && (_typed < 0 || (!IsSetOff && row.Count > _typed && !MayBeWord(row, _typed))))
        {
            Pass(row);
        }
        else if (RowShape.Of(row, _marks) is { Width: > 0 } shape)
        {
            Judge(shape);
        }
        else
        {
            AddGap(1);
        }
    }

    public void AddGap(int emptyRows) => _gap += emptyRows;

    public void End()
    {
        if (_between is [int first, ..])
        {
            _remarks.Note(
                $"passed over line {first}{(_between.Count > 1 ? $" and {_between.Count - 1} more" : "")} (comments, "
                    + $"or the header again)"
            );
        }

        if (_held.Count > 0 && !_hasEnded)
        {
            string lines = _held.Count == 1 ? $"line {_held[0].Line}" : $"lines {_held[0].Line} to {_held[^1].Line}";
            bool mayBeData = _held.Exists(row => row.Numbers > 1 && !Summary().IsMatch(row.Text(row.First)));
            Action<string> tell = mayBeData ? _remarks.Warn : _remarks.Note;
            tell($"passed over {lines}, under the table ({_held[0].Shown})");
        }
    }

    private static bool MayBeWord<TRow>(TRow row, int place)
        where TRow : IRow, allows ref struct =>
        !row.TryGetNumber(place, out _)
        && (
            row[place] is not [>= '0' and <= '9' or '-', ..] || row[place].Contains(' ') || row[place] is ['-', '-', ..]
        )
        && Cell.KindOf(row[place]) is not (CellKind.Number or CellKind.Date);

    private void Judge(RowShape row)
    {
        if (row.Numbers > 0 && _held is [.., { IsNames: true, IsComment: false } names] && IsSecondHeader(names, row))
        {
            _hasEnded = true;
            names = _held.FindLast(held => held.Width < names.Width) is { } caption
                ? _held[_held.IndexOf(caption) + 1]
                : _held[0];
            _remarks.Warn(
                $"the table ends on line {_lastLine}, and a second one starts on line {names.Line}; only the first was "
                    + $"read, and --skip {names.Line - 1} reads the second"
            );
            return;
        }

        _heldIsSetOff = _held.Count == 0 ? IsSetOff : _heldIsSetOff;
        bool isData = _lastLine == 0 ? !row.IsComment || row.Numbers > 0 : !IsForeign(row);
        _held.Add(row);
        if (isData || _held.Count > MostHeld || _held.Count(held => held.Numbers > 1) > MostSummaries)
        {
            foreach (RowShape held in _held)
            {
                if ((held.IsComment && (held != row || !isData)) || IsHeaderAgain(held))
                {
                    _between.Add(held.Line);
                }
                else
                {
                    Pass(held.Row);
                }
            }

            _held.Clear();
        }
    }

    // Under an empty line or a caption. Straight under the data, the same header again only joins two files.
    private bool IsSecondHeader(RowShape names, RowShape below) =>
        _lastLine > 0
        && (_heldIsSetOff || _held[0].Filled == 1)
        && names.Width > 1
        && (
            names.Row.Count != _kinds.Length
            || _kinds.Where((kind, place) => kind != CellKind.Text && names.IsWord(place)).Any()
        )
        && below.Width <= names.Width + 1
        && Enumerable.Range(0, names.Width).Select(names.Text).Where(text => text.Length > 0).Distinct().Count() > 1;

    private bool IsHeaderAgain(RowShape row) =>
        _names?.Width == row.Width
        && Enumerable.Range(0, row.Width).All(place => row.Text(place) == _names.Text(place));

    private bool IsForeign(RowShape row)
    {
        bool Fills(params CellKind[] kinds) =>
            _kinds.Where((kind, place) => place != row.First && kinds.Contains(kind) && row[place] == kind).Any();

        (string text, bool isShort) = (row.Text(row.First), row.Row.Count < _kinds.Length);
        bool isApart = _heldIsSetOff || _held.Count > 0;
        bool hasValues = Fills(CellKind.Number, CellKind.Date);
        if (!row.IsWord(row.First) || MissingMarks.IsKnownAmongNumbers(text))
        {
            return isApart && isShort && row.Words > 0;
        }

        if (row.IsComment || IsHeaderAgain(row))
        {
            return !hasValues || _first == _typed;
        }

        // A word where the table starts with numbers or dates says more than one in a column of text.
        bool isSummary = Summary().IsMatch(text);
        if (row.First == _first && _first == _typed)
        {
            return isApart
                || isSummary
                || (text.Contains(' ') && (isShort || !hasValues))
                || (_kinds.Length > 1 && !hasValues && !Fills(CellKind.Text));
        }

        return hasValues
            ? _heldIsSetOff && isSummary
            : isApart || isShort || (row.Filled == 1 && (isSummary || text.Count(' '.Equals) > 1));
    }

    private void Pass<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        if (_table.TryAdd(row))
        {
            _leastGap = _lastLine == 0 ? null : Math.Min(_leastGap ?? _gap, _gap);
            (_lastLine, _gap) = (row.Line, 0);
        }
    }

    [GeneratedRegex(
        @"(?i)^((grand |sub)?tota+l[es]?|sum(me|ma|a)?|gesamt|somme|mean|average|avg|median|mittelwert|moyenne|"
            + @"min(imum)?|max(imum)?|count|std|source|notes?|copyright|итого|всего|合计|合計|总计|平均|합계)(\P{L}|$)"
    )]
    private static partial Regex Summary();
}

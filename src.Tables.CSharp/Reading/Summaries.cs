using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>
/// Finds the rows that sum up others. A row is one if most of its numbers are the sum, mean or count of the rows above or
/// below it, to more digits than chance explains.
/// </summary>
internal sealed partial class Summaries
{
    // The most rows in a closing block of statistics, and the most columns that are looked at.
    private const int Block = 12;

    // A coincidence rarer than the first is taken as proof, and one rarer than the second as a doubt.
    private const double Proof = 1e-5;
    private const double Doubt = 1e-3;

    private readonly double[][] _values;
    private readonly Column[] _labels;
    private readonly Column? _key;
    private readonly int _rows;

    private Summaries(Column[] columns)
    {
        (_values, _rows) = (ValuesOf(columns), columns[0].Numbers.Length);
        _labels = Array.FindAll(columns, column => column.Of(CellKind.Text).Any(text => Label().IsMatch(text)));
        _key = Array.Find(columns, column => column.Kind == CellKind.Date) ?? Array.Find(columns, column => column.Kind == CellKind.Text) ?? Array.Find(columns, column => column.Kind == CellKind.Number);
    }

    /// <summary>Each such row, and whether that is certain.</summary>
    public SortedDictionary<int, bool> Found { get; } = [];

    public static SortedDictionary<int, bool> Find(Column[] columns, Func<int, bool> isData)
    {
        var search = new Summaries(columns);
        if (search._values.Length > 0)
        {
            search.Scan(step => step, isData);
            search.Scan(step => search._rows - 1 - step, isData);
        }

        // A row at an end that is called a total, unlike any other, is in doubt whatever it holds.
        foreach (int row in (int[])[0, .. Enumerable.Range(0, search._rows).Reverse().Take(3)])
        {
            if (!isData(row) && search._labels.Any(column => WholeLabel().IsMatch(column[row].Text) && column.Texts.Contains((column[row], 1)) && !column.HasLevels))
            {
                search.Found.TryAdd(row, false);
            }
        }

        return search.Found;
    }

    /// <summary>A label that holds a word for a sum or a mean.</summary>
    [GeneratedRegex($@"(?i)(^|\P{{L}})({Words}|min(imum)?|max(imum)?)(\P{{L}}|$)")]
    public static partial Regex Label();

    private const string Words = "(sub)?tota+l[es]?|(zwischen)?summe|sum(ma)?|(ins)?gesamt|somme|mean|average|avg|median|mittelwert|moyenne|std?(dev)?|итого|всего|合计|合計|总计|平均|합계";

    [GeneratedRegex($@"(?i)^(grand )?({Words})\W*$")]
    private static partial Regex WholeLabel();

    private static double[][] ValuesOf(Column[] columns) =>
        [.. columns.Where(column => column is { Kind: CellKind.Number, Aside: null }).Take(Block).Select(column => column.Numbers)];

    /// <summary>How likely a row is to agree this well with the runs by chance; infinite unless most of it agrees.</summary>
    private static double Chance(ReadOnlySpan<double> row, Run[] runs, int least, bool onlySums = false)
    {
        (double chance, int lead) = (1, 0);
        for (int place = 0; place < row.Length; place++)
        {
            // A zero, or a copy of another column, proves nothing.
            if (row[place] is var value && Math.Abs(value) > 0 && runs[place] is var run && (value == run.Count || !row[..place].Contains(value)))
            {
                double size = Math.Abs(value) * (Math.Abs(value) > Math.Max(run.Most, -run.Least) ? run.Count : 1);
                double own = run.Others < least ? 1 : Nearness(value, run.Sum, size, 1 + Math.Sqrt(run.Count));
                if (!onlySums && run.Others > 2)
                {
                    own = Math.Min(own, Nearness(value, run.Mean, Math.Min(run.Spread, Math.Abs(value)), 1.5));
                    own = Math.Min(own, value == run.Count && value > run.Most ? 1 / value : 1);
                }

                (chance, lead) = own < 1 ? (2 * chance * own, lead + 1) : (10 * chance, lead - 1);
            }
        }

        return lead >= 0 && chance != 1 ? chance : double.PositiveInfinity;
    }

    /// <summary>The distance as a share of a scale, but at least the value's last digit; 1 if rounding cannot explain it.</summary>
    private static double Nearness(double value, double target, double scale, double roundings)
    {
        (double distance, double unit) = (2 * Math.Abs(value - target), 1);
        if (!(distance < 0.1 * scale))
        {
            return 1;
        }

        for (int digits = 0; digits < 15 && unit > 1e-7 * Math.Abs(value) && Math.Round(value, digits) != value; digits++)
        {
            unit /= 10;
        }

        unit = Math.Max(unit, 1e-7 * Math.Abs(value));
        return distance <= roundings * unit ? Math.Min(0.49, Math.Max(distance, unit) / scale) : 1;
    }

    private double[] At(int row) => Array.ConvertAll(_values, column => column[row]);

    private bool IsLabelled(int row) => _labels.Length > 0 && _labels.Any(column => Label().IsMatch(column[row].Text));

    private void Scan(Func<int, int> rowAt, Func<int, bool> isData)
    {
        // The runs of data between the summaries so far, the open one, and all of them together.
        (List<Run[]> closed, Run[] open, Run[] all) = ([], new Run[_values.Length], new Run[_values.Length]);
        (double[] cells, bool follows) = (new double[_values.Length], false);
        for (int step = 0; step < _rows; step++)
        {
            int row = rowAt(step);
            for (int place = 0; place < cells.Length; place++)
            {
                cells[place] = _values[place][row];
            }

            bool isEnd = step == _rows - 1;
            if (!Found.GetValueOrDefault(row) && !isData(row) && step >= _rows - Block && EndsInStatistics(rowAt, step, all))
            {
                Enumerable.Range(step, _rows - step).Where(own => !isData(rowAt(own))).ToList().ForEach(own => Found[rowAt(own)] = true);
                return;
            }

            // Within the table, only a row without a date or with a label can be a summary.
            bool isLabelled = IsLabelled(row);
            if (!Found.GetValueOrDefault(row) && !isData(row) && (isEnd || isLabelled || _key!.Kind == CellKind.Text || (_key[row].Kind != CellKind.Date && double.IsNaN(_key.Numbers[row]))))
            {
                double Best(int least, bool onlySums)
                {
                    (Run[] runs, double best) = (open, Chance(cells, all, least, onlySums));
                    for (int back = 0; closed.Count > 0 && back <= (follows ? Math.Min(closed.Count, 100) : 0); back++)
                    {
                        runs = back == 0 ? runs : [.. runs.Zip(closed[^back], Run.Join)];
                        best = Math.Min(best, Chance(cells, runs, least, onlySums));
                    }

                    return best;
                }

                double chance = isLabelled && Best(1, onlySums: true) < 1 ? 0 : Best(3, onlySums: false) * (isEnd ? 1 : 10.0 * _rows);
                if (chance < Doubt)
                {
                    Found[row] = chance < Proof;
                }
            }

            if (follows = Found.ContainsKey(row))
            {
                closed.Add(open);
                open = new Run[cells.Length];
            }

            for (int place = 0; place < cells.Length && !follows; place++)
            {
                all[place].Add(cells[place]);
                open[place].Add(cells[place]);
            }
        }
    }

    /// <summary>Whether every row from a step on is some statistic of the runs, and one is so beyond doubt.</summary>
    private bool EndsInStatistics(Func<int, int> rowAt, int step, Run[] runs)
    {
        int[] rest = [.. Enumerable.Range(step, _rows - step).Select(rowAt).Where(row => !Found.GetValueOrDefault(row))];
        if (runs.All(run => run.Count < 3) || !At(rest[0]).Any(value => Math.Abs(value) > 0) || !rest.Any(row => IsLabelled(row) || Chance(At(row), runs, 3) < Proof))
        {
            return false;
        }

        // A row of data may well hold each column's largest value, so it takes a label or a sure neighbour.
        bool IsStatistic(int row) =>
            2 * Enumerable.Range(0, runs.Length).Count(place => double.IsNaN(_values[place][row]) || Statistics(place).Any(own => Nearness(_values[place][row], own, 50 * runs[place].Spread, 1.5) < 1 || own == _values[place][row])) > runs.Length;
        IEnumerable<double> Statistics(int place)
        {
            Run run = runs[place];
            double[] sorted = [.. Enumerable.Range(0, step).Select(rowAt).Where(row => !Found.ContainsKey(row)).Select(row => _values[place][row]).Where(double.IsFinite).Order()];
            double Quantile(double level) => (sorted.Length - 1) * level is var at && sorted.Length > 0 ? double.Lerp(sorted[(int)at], sorted[(int)Math.Ceiling(at)], at % 1) : double.NaN;
            return [run.Sum, run.Mean, run.Count, run.Spread, run.Spread * run.Spread, run.Spread * Math.Sqrt(1 - (1.0 / run.Count)), .. Enumerable.Range(0, 5).Select(quarter => Quantile(quarter / 4.0))];
        }

        return (IsLabelled(rest[0]) || Chance(At(rest[0]), runs, 3) < Doubt || runs.Length > 2)
            && rest.Any(row => Chance(At(row), runs, 3) < (IsLabelled(row) ? 0.1 : Proof) || (IsLabelled(row) && runs.Length > 2))
            && rest.All(IsStatistic);
    }

    /// <summary>Looks at a table in pieces for a sign that its first row or one of its last is a summary of them all.</summary>
    public sealed class Watch
    {
        private double[]? _first;
        private Run[] _runs = [];

        public bool Sees(Column[] piece)
        {
            (double[][] values, bool seen) = (ValuesOf(piece), false);
            (int start, int rows) = (_first is null ? 1 : 0, piece[0].Numbers.Length);
            _runs = _first is null ? new Run[values.Length] : _runs;
            _first ??= Array.ConvertAll(values, column => column[0]);
            for (int row = start; row < rows; row++)
            {
                seen |= row >= rows - Block && Chance(Array.ConvertAll(values, column => column[row]), _runs, 3) < Doubt;
                for (int place = 0; place < values.Length; place++)
                {
                    _runs[place].Add(values[place][row]);
                }
            }

            return seen || Chance(_first, _runs, 3) < Doubt;
        }
    }

    /// <summary>The numbers of one column in some rows. Others counts those that are not 0.</summary>
    private record struct Run(int Count, int Others, double Sum, double Squares, double Least, double Most)
    {
        public readonly double Mean => Sum / Count;

        public readonly double Spread => Math.Sqrt(Math.Max(0, Squares - (Sum * Mean)) / (Count - 1));

        public static Run Join(Run left, Run right) =>
            new(left.Count + right.Count, left.Others + right.Others, left.Sum + right.Sum, left.Squares + right.Squares, Math.Min(left.Least, right.Least), Math.Max(left.Most, right.Most));

        public void Add(double value) => this = double.IsNaN(value) ? this : Join(this, new(1, value == 0 ? 0 : 1, value, value * value, value, value));
    }
}

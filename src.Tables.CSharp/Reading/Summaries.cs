using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Finds the rows that are the sum or mean of others, to more digits than chance explains.</summary>
internal sealed partial class Summaries(Column[] columns)
{
    // The most rows in a closing block of statistics.
    public const int Block = 12;

    // A coincidence rarer than the first is taken as proof, and one rarer than the second as a doubt.
    private const double Proof = 1e-5;
    public const double Doubt = 1e-3;

    private const string Words =
        "(sub)?tota+l[es]?|(zwischen)?summe|sum(ma)?|(ins)?gesamt|somme|mean|average|avg|median|mittelwert|moyenne|"
        + "count|std?(dev)?|итого|всего|合计|合計|总计|平均|합계";

    private readonly Column[] _labels = [.. columns.Where(own => own.Of(CellKind.Text).Any(Label().IsMatch))];
    private readonly int _rows = columns[0].Numbers.Length;
    private readonly SortedDictionary<int, bool> _found = [];

    public double[][] Values { get; } =
    [.. columns.Where(own => own is { Kind: CellKind.Number, Aside: null }).Take(8).Select(own => own.Numbers)];

    /// <summary>Each such row, and whether that is certain.</summary>
    public SortedDictionary<int, bool> Find(Func<int, bool> isData)
    {
        // If most rows with such a label are no summaries, it is an ordinary level, as "average" may be.
        int[] named = [.. columns[0].Rows.Take(_labels is [] ? 0 : _rows).Where(row => Is(Label(), row))];
        for (int pass = 0; pass == 0 || (pass == 1 && 2 * named.Count(_found.ContainsKey) < named.Length); pass++)
        {
            _found.Clear();
            Scan(step => step, isData, trustsLabels: pass == 0);
            Scan(step => _rows - 1 - step, isData, trustsLabels: pass == 0);
        }

        FindStatistics(isData);

        // A row at an end that is called a total, among labels that do not repeat, is in doubt whatever it holds.
        bool IsCalled(int row) => Is(WholeLabel(), row) && _labels.Any(own => own.Texts.Contains((own[row], 1)));
        var last = Enumerable.Sequence(_rows - 1, 0, -1).TakeWhile(row => _found.ContainsKey(row) || IsCalled(row));
        last.Append(0).Where(row => !isData(row) && IsCalled(row)).ToList().ForEach(row => _found.TryAdd(row, false));
        return _found;
    }

    /// <summary>How likely a row is to agree so well with runs by chance; infinite unless most of it does.</summary>
    public double Chance(int row, ReadOnlySpan<Run[]> spans, bool isLabelled = false)
    {
        (double chance, int lead, double previous) = (1, 0, 0);
        for (int place = 0; spans.Length > 0 && place < Values.Length && lead > -3; place++)
        {
            // A zero, or a copy of the column before, proves nothing.
            (double value, Run run) = (Values[place][row], spans[0][place]);
            if (Math.Abs(value) > 0 && (value != previous || isLabelled))
            {
                double own = isLabelled || (run.Others > 2 && run.IsNear(value)) ? run.Chance(value, isLabelled) : 1;
                (chance, lead, previous) = (chance * (own < 1 ? 2 * own : 10), lead + (own < 1 ? 1 : -1), value);
            }
        }

        chance = lead >= 0 && chance != 1 ? chance : double.PositiveInfinity;
        return spans.Length > 1 ? Math.Min(chance, Chance(row, spans[1..], isLabelled)) : chance;
    }

    public void Add(int first, int rows, Run[] runs)
    {
        for (int place = 0; place < runs.Length; place++)
        {
            runs[place] = runs[place].With(Values[place].AsSpan(first, rows));
        }
    }

    [GeneratedRegex($@"(?i)(^|\P{{L}})({Words}|min(imum)?|max(imum)?|range|sd|deviation|variance)(\P{{L}}|$)")]
    public static partial Regex Label();

    [GeneratedRegex($@"(?i)^(grand )?({Words})\W*$")]
    private static partial Regex WholeLabel();

    private void Scan(Func<int, int> rowAt, Func<int, bool> isData, bool trustsLabels)
    {
        // Within the table, only a row without a date or with a label can be a summary.
        Column key = columns.MaxBy(own => own.Kind == CellKind.Date ? 9 : (int)own.Kind)!;
        bool IsOdd(int row) => key.Kind == CellKind.Text || (key[row].Kind != CellKind.Date && !key.HasNumber(row));

        // The data since the last summary, since the last two in a row, and since the start.
        var all = new Run[Values.Length];
        (Run[] group, Run[] section, int first) = (all, all, _rows);
        for (int step = 0, next = 0; step < _rows; step++)
        {
            int row = rowAt(step);
            bool isLabelled = trustsLabels && _labels.Length > 0 && Is(Label(), row);
            bool isOpen = step == _rows - 1 || isLabelled || IsOdd(row);
            if (!isOpen && (_found.Count == 0 || !_found.ContainsKey(row)))
            {
                continue;
            }

            // The rows since the last that was looked at, a column at a time.
            int start = Math.Min(rowAt(next), row + 1);
            Add(start, step - next, all);
            Add(start, step - next, group == all ? [] : group);
            Add(start, step - next, section == all ? [] : section);
            if (isOpen && !isData(row) && !_found.GetValueOrDefault(row))
            {
                ReadOnlySpan<Run[]> spans = group == all ? [all] : [group, section, all];
                (double chance, bool isLast) = (Chance(row, spans, isLabelled), step >= _rows - Block);
                chance *= isLabelled && chance < 0.01 ? 0 : (isLast ? _rows - step : 10.0 * _rows);
                bool isRough =
                    (isLabelled || (step == _rows - 1 && row > 0 && IsOdd(row)))
                    && Values.Index().Any(own => group[own.Index].IsRoughSum(own.Item[row]));
                _ = (chance < Doubt || isRough) && (_found[row] = chance < Proof);
                first = chance < Proof ? Math.Min(first, step) : first;
            }

            bool isSummary = _found.ContainsKey(row);
            group = isSummary ? new Run[all.Length] : group;
            section = isSummary && _found.ContainsKey(rowAt(step - 1)) ? new Run[all.Length] : section;
            next = isSummary ? step + 1 : step;
        }

        // The few rows under a summary of all the others are further statistics, or else in doubt.
        (int last, bool isLate) = (rowAt(_rows - 1), first >= _rows - Block && first < _rows - 1);
        bool endsInStatistics = isLate && IsStatistic(last, Enumerable.Range(0, first).Select(rowAt), columns: 1);
        bool closes = endsInStatistics || (isLate && !_found.ContainsKey(last));
        int[] block = [.. Enumerable.Range(first, closes ? _rows - first : 0).Select(rowAt)];
        foreach (int row in block.Where(row => !isData(row)))
        {
            _found[row] = endsInStatistics || _found.GetValueOrDefault(row);
        }
    }

    // Closing rows of other statistics. Few digits may agree by chance, and so prove nothing without a label.
    private void FindStatistics(Func<int, bool> isData)
    {
        bool IsFine(int row) => Values.Any(own => own[row] % 1 is > 0 or < 0);
        bool IsNamed(int row) => columns.Any(own => own[row].Kind == CellKind.Text);
        bool MayBe(int row) => !isData(row) && (Is(Label(), row) || (IsNamed(row) && IsFine(row)));
        bool Holds(int row, int start) =>
            _found.ContainsKey(row) || (MayBe(row) && IsStatistic(row, Enumerable.Range(0, start), columns: 2));
        IEnumerable<int> From(int start) => Enumerable.Range(start, _rows - start);
        int first =
            _rows > 10_000 && !Is(Label(), _rows - 1)
                ? _rows
                : From(Math.Max(0, _rows - Block))
                    .FirstOrDefault(start => From(start).Reverse().All(row => Holds(row, start)), _rows);
        From(first).ToList().ForEach(row => _found.TryAdd(row, Is(Label(), row) && IsFine(row)));
    }

    // The same one in each column: the least or largest value, range, median, mean, spread, sum or count, as rounded.
    private bool IsStatistic(int row, IEnumerable<int> others, int columns)
    {
        static double[] Of(double[] sorted)
        {
            (int count, double mean) = (sorted.Length, sorted.Average());
            double variance = sorted.Sum(value => (value - mean) * (value - mean)) / (count - 1);
            double median = (sorted[count / 2] + sorted[(count - 1) / 2]) / 2;
            double[] spreads = [variance, Math.Sqrt(variance), Math.Sqrt(variance * (count - 1) / count)];
            return [sorted[0], sorted[^1], sorted[^1] - sorted[0], median, mean, sorted.Sum(), count, .. spreads];
        }

        // One digit, as of a rating, is a rounding of too much.
        static bool Agrees(double own, double target) =>
            own % 1 == 0 && Math.Abs(own) < 10 ? own == target : Run.Nearness(own, target, 20 * Math.Abs(own)) < 1;
        int[] data = [.. others.Except(_found.Keys)];
        bool[][] matches =
        [
            .. from own in Values
            let sorted = data.Select(other => own[other]).Where(double.IsFinite).Order().ToArray()
            where sorted.Length > 2 * columns && double.IsFinite(own[row])
            select Array.ConvertAll(Of(sorted), target => Agrees(own[row], target)),
        ];
        return matches.Length >= columns && matches[0].Where((_, kind) => matches.All(own => own[kind])).Any();
    }

    private bool Is(Regex label, int row) => _labels.Any(column => label.IsMatch(column[row].Text));
}

/// <summary>The numbers of one column in some rows. Others counts those that are not 0.</summary>
internal readonly record struct Run(int Count, int Others, double Sum, double Squares, double Least, double Most)
{
    public Run With(ReadOnlySpan<double> values)
    {
        (int count, int others, double sum, double squares, double least, double most) = this;
        (least, most) = count == 0 ? (double.MaxValue, double.MinValue) : (least, most);
        foreach (double value in values)
        {
            (int one, double own) = double.IsNaN(value) ? (0, 0) : (1, value);
            (least, most) = (value < least ? value : least, value > most ? value : most);
            (count, others) = (count + one, others + (own == 0 ? 0 : 1));
            (sum, squares) = (sum + own, squares + (own * own));
        }

        return count == 0 ? this : new(count, others, sum, squares, least, most);
    }

    public bool IsNear(double value) =>
        Math.Min(Math.Abs(value - Sum), Math.Abs(value - (Sum / Count))) < 0.25 * Math.Abs(value);

    public bool IsRoughSum(double value) =>
        Math.Abs(value - Sum) < 0.1 * Math.Abs(Sum) && Math.Abs(Sum) > 5 * Math.Max(Most, -Least);

    /// <summary>How likely a value is to lie this near the sum, mean or count; 1 if it is none of them.</summary>
    public double Chance(double value, bool isLabelled)
    {
        // A sum that is one large value again says nothing of the small ones beside it.
        (double size, double spread) = (Math.Abs(value), Math.Sqrt((Squares - (Sum * Sum / Count)) / (Count - 1)));
        double sum = Nearness(value, Sum, size * (size > Math.Max(Most, -Least) ? Count : 1), 1 + Math.Sqrt(Count));
        double mean = Nearness(value, Sum / Count, Math.Min(Math.Min(spread, Most - Least), size));
        sum = isLabelled || (value != Most && value != Least) ? sum : 1;
        return Math.Min(Math.Min(sum, mean), isLabelled && value == Count ? 1 / Math.Max(value, 30) : 1);
    }

    /// <summary>The distance as a share of a scale, but at least the last digit; 1 if it is no rounding.</summary>
    public static double Nearness(double value, double target, double scale, double slack = 1.5)
    {
        (double distance, double unit) = (2 * Math.Abs(value - target), 1);
        for (int digits = 0; distance < 0.1 * scale && digits < 15 && Math.Round(value, digits) != value; digits++)
        {
            unit /= 10;
        }

        unit = Math.Max(unit, 1e-7 * Math.Abs(value));
        return distance < 0.1 * scale && distance <= slack * unit ? Math.Min(0.4, Math.Max(distance, unit) / scale) : 1;
    }
}

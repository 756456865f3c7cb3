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
    public double Chance(int row, ReadOnlySpan<Run[]> spans, bool isLabelled = false, bool takesMore = false)
    {
        (double chance, int lead, double previous) = (1, 0, 0);
        for (int place = 0; spans.Length > 0 && place < Values.Length && lead > -3; place++)
        {
            // A zero, or a copy of the column before, proves nothing.
            (double value, Run run) = (Values[place][row], spans[0][place]);
            if (Math.Abs(value) > 0 && (value != previous || isLabelled))
            {
                bool isNear = takesMore || isLabelled || run.IsNear(value);
                double own = isNear && (run.Others > 2 || isLabelled) ? run.Chance(value, isLabelled, takesMore) : 1;
                (chance, lead, previous) = (chance * (own < 1 ? 2 * own : 10), lead + (own < 1 ? 1 : -1), value);
            }
        }

        chance = lead >= 0 && chance != 1 ? chance : double.PositiveInfinity;
        return spans.Length > 1 ? Math.Min(chance, Chance(row, spans[1..], isLabelled)) : chance;
    }

    public void Add(int row, Run[] runs)
    {
        for (int place = 0; place < runs.Length; place++)
        {
            runs[place].Add(Values[place][row]);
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
        (Run[] group, Run[] section, int first, bool endsInStatistics) = (all, all, _rows, false);
        for (int step = 0, streak = 0; step < _rows; step++)
        {
            int row = rowAt(step);
            bool isLabelled = trustsLabels && _labels.Length > 0 && Is(Label(), row);
            if ((step == _rows - 1 || isLabelled || IsOdd(row)) && !isData(row) && !_found.GetValueOrDefault(row))
            {
                ReadOnlySpan<Run[]> spans = group == all ? [all] : [group, section, all];
                (double chance, bool isLast) = (Chance(row, spans, isLabelled), step >= _rows - Block);
                chance *= isLabelled && chance < 0.01 ? 0 : (isLast ? _rows - step : 10.0 * _rows);
                bool isRough =
                    (isLabelled || (step == _rows - 1 && row > 0 && IsOdd(row)))
                    && Values.Index().Any(own => group[own.Index].IsRoughSum(own.Item[row]));
                _ = (chance < Doubt || isRough) && (_found[row] = chance < Proof);
                if (chance < Proof && first == _rows)
                {
                    (first, endsInStatistics) = (step, isLast && Chance(rowAt(_rows - 1), [all], takesMore: true) < 1);
                }
            }

            streak = _found.Count > 0 && _found.ContainsKey(row) ? streak + 1 : 0;
            (group, section) = (streak > 0 ? new Run[all.Length] : group, streak > 1 ? new Run[all.Length] : section);
            Add(row, streak > 0 ? [] : all);
            Add(row, streak > 0 || group == all ? [] : group);
            Add(row, streak > 0 || section == all ? [] : section);
        }

        // The few rows under a summary of all the others are further statistics, or else in doubt.
        bool closes = endsInStatistics || (first >= _rows - Block && !_found.ContainsKey(rowAt(_rows - 1)));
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
        bool Holds(int row, int start) =>
            _found.ContainsKey(row)
            || (
                !isData(row)
                && (Is(Label(), row) || (IsNamed(row) && IsFine(row)))
                && Statistics.AreIn(row, Values, start)
            );
        IEnumerable<int> From(int start) => Enumerable.Range(start, _rows - start);
        int first =
            _rows > 10_000 && !Is(Label(), _rows - 1)
                ? _rows
                : From(Math.Max(0, _rows - Block))
                    .FirstOrDefault(start => From(start).Reverse().All(row => Holds(row, start)), _rows);
        From(first).ToList().ForEach(row => _found.TryAdd(row, Is(Label(), row) && IsFine(row)));
    }

    private bool Is(Regex label, int row) => _labels.Any(column => label.IsMatch(column[row].Text));
}

/// <summary>The numbers of one column in some rows. Others counts those that are not 0.</summary>
internal record struct Run(int Count, int Others, double Sum, double Squares, double Least, double Most)
{
    public void Add(double value)
    {
        if (!double.IsNaN(value))
        {
            (Least, Most) = (Count == 0 || value < Least ? value : Least, Count == 0 || value > Most ? value : Most);
            (Count, Others) = (Count + 1, Others + (value == 0 ? 0 : 1));
            (Sum, Squares) = (Sum + value, Squares + (value * value));
        }
    }

    public readonly bool IsNear(double value) =>
        Math.Min(Math.Abs(value - Sum), Math.Abs(value - (Sum / Count))) < 0.25 * Math.Abs(value);

    public readonly bool IsRoughSum(double value) =>
        Math.Abs(value - Sum) < 0.1 * Math.Abs(Sum) && Math.Abs(Sum) > 5 * Math.Max(Most, -Least);

    /// <summary>How likely a value is to lie this near the sum, mean or count; 1 if it is none of them.</summary>
    public readonly double Chance(double value, bool isLabelled, bool takesMore)
    {
        // A sum that is one large value again says nothing of the small ones beside it.
        (double size, double spread) = (Math.Abs(value), Math.Sqrt((Squares - (Sum * Sum / Count)) / (Count - 1)));
        double sum = Nearness(value, Sum, size * (size > Math.Max(Most, -Least) ? Count : 1), 1 + Math.Sqrt(Count));
        double mean = Nearness(value, Sum / Count, Math.Min(Math.Min(spread, Most - Least), size));
        sum = isLabelled || (value != Most && value != Least) ? sum : 1;
        double least = Math.Min(Math.Min(sum, mean), isLabelled && value == Count ? 1 / Math.Max(value, 30) : 1);
        return takesMore && IsAny(value, [Least, Most, spread, spread * Math.Sqrt(1 - (1.0 / Count))]) ? 0.4 : least;
    }

    public static bool IsAny(double value, double[] targets) =>
        targets.Any(own => Nearness(value, own, 20 * Math.Abs(value)) < 1);

    /// <summary>The distance as a share of a scale, but at least the last digit; 1 if it is no rounding.</summary>
    private static double Nearness(double value, double target, double scale, double slack = 1.5)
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

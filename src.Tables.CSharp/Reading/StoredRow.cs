using System.Globalization;

namespace VineFunctional.Tables;

/// <summary>A row in memory. A cell is text or, from a format that has types, a number.</summary>
internal sealed class StoredRow(int count) : IRow
{
    private readonly string?[] _texts = new string?[count];
    private readonly double[] _numbers = new double[count];
    private readonly bool[] _quoted = new bool[count];

    public int Line { get; set; }

    public bool IsSpaced { get; private init; }

    public int Count => count;

    public ReadOnlySpan<char> this[int place] =>
        _texts[place] ?? _numbers[place].ToString(CultureInfo.InvariantCulture);

    public static StoredRow Of<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        var copy = new StoredRow(row.Count) { Line = row.Line, IsSpaced = row.IsSpaced };
        for (int place = 0; place < row.Count; place++)
        {
            copy._texts[place] = row.TryGetNumber(place, out copy._numbers[place]) ? null : row[place].ToString();
            copy._quoted[place] = row.IsQuoted(place);
        }

        return copy;
    }

    public static StoredRow OfNames(IReadOnlyList<string> names)
    {
        var row = new StoredRow(names.Count);
        for (int place = 0; place < names.Count; place++)
        {
            row.Set(place, names[place]);
        }

        return row;
    }

    public bool IsQuoted(int place) => _quoted[place];

    public bool TryGetNumber(int place, out double value)
    {
        value = _numbers[place];
        return _texts[place] is null;
    }

    public void Set(int place, double value) =>
        (_texts[place], _numbers[place]) = (
            double.IsFinite(value) ? null : value.ToString(CultureInfo.InvariantCulture),
            value
        );

    public void Set(int place, object? value)
    {
        if (value is double or float or decimal or long or ulong or int or uint or short or ushort or byte or sbyte)
        {
            Set(place, Convert.ToDouble(value, CultureInfo.InvariantCulture));
            return;
        }

        _texts[place] = value switch
        {
            null => "NA",
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            DateTimeOffset time => time.UtcDateTime.ToString(
                "yyyy-MM-dd HH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
        Limits.Field(_texts[place], Line, place);
    }
}

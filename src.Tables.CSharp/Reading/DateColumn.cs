using System.Globalization;

namespace VineFunctional.Tables;

/// <summary>A column of dates, as text or as numbers, kept only to tell which way time runs.</summary>
internal sealed class DateColumn(string label, List<(int Row, string Text)> texts, double[] numbers)
{
    /// <summary>Whether time runs backwards, in the only order of day and month in which it runs one way.</summary>
    /// <exception cref="ArgumentException">The dates are in no clear order.</exception>
    public bool IsNewestFirst(int[] lines)
    {
        (int Row, double Time)[][] readings =
        [
            .. Readings().Where(reading => reading.Length > 0 && reading.All(date => !double.IsNaN(date.Time))),
        ];
        if (readings.Length == 0)
        {
            throw new ArgumentException(
                $"the dates of column {label} cannot be read, so the order of the prices is unknown; write them as "
                    + $"2024-01-31"
            );
        }

        bool rises = readings.Any(reading => OrderedLength(reading, 1) == reading.Length);
        bool falls = readings.Any(reading => OrderedLength(reading, -1) == reading.Length);
        if (rises && falls && readings[0][0].Time != readings[0][^1].Time)
        {
            throw new ArgumentException(
                $"the dates of column {label} rise or fall, depending on whether the day or the month is first; write "
                    + $"them as 2024-01-31"
            );
        }

        if (rises || falls)
        {
            return !rises;
        }

        int row = readings.Max(reading => reading[Math.Max(OrderedLength(reading, 1), OrderedLength(reading, -1))].Row);
        throw new ArgumentException(
            $"line {lines[row]}, column {label} is out of order, and returns need prices sorted by date"
        );
    }

    private static int OrderedLength((int Row, double Time)[] dates, int direction) =>
        1 + dates.Zip(dates.Skip(1)).TakeWhile(step => direction * (step.Second.Time - step.First.Time) >= 0).Count();

    private IEnumerable<(int Row, double Time)[]> Readings()
    {
        yield return [.. numbers.Index().Where(date => !double.IsNaN(date.Item))];
        foreach (string pattern in (string[])["MM/dd/yyyy", "dd/MM/yyyy"])
        {
            var format = new DateTimeFormatInfo { ShortDatePattern = pattern };
            yield return [.. texts.Select(date => (date.Row, Parse(date.Text, format)))];
        }
    }

    private static double Parse(string text, DateTimeFormatInfo format) =>
        DateTime.TryParse(
            text,
            format,
            DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault,
            out DateTime date
        )
            ? date.Ticks
            : double.NaN;
}

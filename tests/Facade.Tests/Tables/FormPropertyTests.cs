using System.Globalization;
using System.Text;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>One table of prices, written in random combinations of the forms that are read.</summary>
public sealed class FormPropertyTests
{
    private const int Days = 45;
    private static readonly string[] s_names = ["AAA", "BBB", "CCC"];

    private static readonly string[] s_datePatterns =
    [
        "yyyy-MM-dd",
        "M/d/yyyy",
        "dd.MM.yy",
        "ddMMMyyyy",
        "MMM-yy",
        "yyyy'm'M",
        "yyyyMMdd",
        "yyyyMM",
        "dddd, MMMM d, yyyy",
        "yyyy年M月d日",
        "yyyy-MM-ddTHH:mm:ssZ",
    ];

    [Fact]
    public void EveryCombinationGivesTheSameNumbers()
    {
        for (int seed = 0; seed < 1500; seed++)
        {
            var random = new Random(seed);
            double[][] prices = [.. s_names.Select(_ => Prices(random))];
            (string text, TableOptions options, bool isTurned) = Write(random, prices);
            byte[] bytes =
                random.Next(4) == 0 ? Encoding.Unicode.GetBytes('\uFEFF' + text) : Encoding.UTF8.GetBytes(text);
            bytes = random.Next(4) switch
            {
                0 => Tabular.Gzip(bytes),
                1 => Tabular.Zip(("prices.csv", bytes)),
                _ => bytes,
            };
            Exception? error = Record.Exception(() =>
            {
                Table table = Tabular.Read(bytes, options);
                Assert.Equal(s_names, table.HasNames ? table.Names.Select(name => name[^3..]) : s_names);
                Assert.Equal(isTurned, table.RunsNewestFirst());
                Assert.Equal(prices.SelectMany(column => isTurned ? column.Reverse() : column), table.Cells());
            });
            Assert.True(error is null, $"seed {seed}: {error?.Message}\n{text}");
        }
    }

    // Some are listed late, and all have gaps.
    private static double[] Prices(Random random)
    {
        int listed = random.Next(3) == 0 ? random.Next(30) : 0;
        return
        [
            .. Enumerable
                .Range(0, Days)
                .Select(day => day < listed || random.Next(15) == 0 ? double.NaN : random.Next(100, 300_000) / 100.0),
        ];
    }

    private static (string Text, TableOptions Options, bool IsTurned) Write(Random random, double[][] prices)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        (string separator, string pattern) = (Any(",", ";", "\t", "|"), Any(s_datePatterns));
        (string mark, string number) = (
            Any("", "NA", ".", "#N/A N/A", "-999", "k.A."),
            Any("0.00", "#,0.00", "$#,0.00")
        );
        var format = (NumberFormatInfo)NumberFormatInfo.InvariantInfo.Clone();
        (format.NumberDecimalSeparator, format.NumberGroupSeparator) = Any((".", ","), (",", "."));
        string Line(params IEnumerable<string> cells) =>
            string.Join(separator, cells.Select(cell => cell.Contains(separator) ? $"\"{cell}\"" : cell));
        string Date(int day) =>
            new DateTime(1998, 1, 1).AddMonths(day).AddDays(day % 28).ToString(pattern, CultureInfo.InvariantCulture);
        string Price(int column, int day) =>
            double.IsNaN(prices[column][day]) ? mark : prices[column][day].ToString(number, format);

        (bool isNewestFirst, int shape, string dates) = (
            Any(true, false),
            random.Next(7),
            Any("Date", "Period", "day")
        );
        int[] days = [.. Enumerable.Range(0, Days).OrderBy(day => isNewestFirst ? -day : day)];
        bool isLong = shape == 0;
        string[] header = shape switch
        {
            0 => [Line(dates, "ticker", "close")],
            1 => [Line("Price", "Close", "Close", "Close"), Line(["Ticker", .. s_names]), Line(dates, "", "", "")],
            2 => [Line([dates, .. s_names]), Line("", "USD", "USD", "EUR")],
            3 => ["# " + Line([dates, .. s_names])],
            4 when !pattern.StartsWith("yyyyMM", StringComparison.Ordinal) => [],
            _ => [Line([Any(dates, ""), .. s_names])],
        };
        IEnumerable<string> rows = isLong
            ? Enumerable
                .Range(0, 3)
                .SelectMany(_ => days, (column, day) => Line(Date(day), s_names[column], Price(column, day)))
            : days.Select(day => Line(Date(day), Price(0, day), Price(1, day), Price(2, day)));
        string[] title = Any<string[]>(
            [],
            ["Closing prices"],
            ["Closing prices", "Made up, in 2024", ""],
            ["# made by us", "#"]
        );

        // Without a header, a title of several cells would be taken for a short one and refused.
        title = header.Length == 0 ? [.. title.Take(1)] : title;
        string[] footer = Any<string[]>([], ["Source: our own work"], ["", "Copyright 2024, by us"]);
        TableOptions options = new()
        {
            Missing = mark is "-999" or "k.A." ? [mark] : [],
            LongColumns = isLong ? ("ticker", "close") : null,
        };
        return (
            string.Join(Any("\n", "\r\n"), [.. title, .. header, .. rows, .. footer]),
            options,
            isNewestFirst && !isLong
        );
    }
}

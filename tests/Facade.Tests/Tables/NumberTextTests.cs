using System.Globalization;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

public sealed class NumberTextTests
{
    private static readonly CultureInfo s_plain = CultureInfo.InvariantCulture;

    private static IEnumerable<double> Numbers()
    {
        var random = new Random(20171);
        for (int count = 0; count < 100_000; count++)
        {
            double any = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-6, 16));
            yield return any;
            yield return Math.Round(any, random.Next(8));
            yield return (float)any;
        }

        foreach (int power in Enumerable.Range(-20, 70))
        {
            foreach (double round in (double[])[Math.Pow(2, power), Math.Pow(10, power - 15), 0.0, -0.0])
            {
                yield return Math.BitDecrement(round);
                yield return round;
                yield return Math.BitIncrement(round);
            }
        }
    }

    [Fact]
    public void ANumberIsWrittenAsShortAsDotNetWritesItAndReadsBack()
    {
        char[] buffer = new char[NumberText.Longest];
        foreach (double value in Numbers().Where(value => Math.Abs(value) is < 1e15 or > 1e16))
        {
            string text = new(buffer, 0, NumberText.Write(value, buffer));
            Assert.Equal(value.ToString(s_plain), text);
            Assert.True(Spelling.TryRead(text, out double back, out _) && back.Equals(value), text);
        }
    }

    [Fact]
    public void ALongFractionIsRoundedAsDotNetRoundsItAlsoBesideTheMiddleOfTwoDoubles()
    {
        var random = new Random(811);
        for (int count = 0; count < 100_000; count++)
        {
            double low = random.NextDouble() * Math.Pow(10, random.Next(-2, 2));
            decimal Exact(double value) => decimal.Parse(value.ToString("F26", s_plain), s_plain);
            decimal middle = (Exact(low) + Exact(Math.BitIncrement(low))) / (count % 2 == 0 ? 2 : -2);
            string text = middle.ToString($"F{random.Next(7, 21)}", s_plain);
            Assert.True(Spelling.TryParse(text, out double own) && own == double.Parse(text, s_plain), text);
            int place = random.Next(text.Length);
            Assert.False(
                Spelling.TryParse($"{text[..place]}{"x/:\u0130"[count % 4]}{text[(place + 1)..]}", out _),
                text
            );
        }
    }

    [Fact]
    public void AnyTextOfDigitsAndSignsIsReadAsDotNetReadsItOrNotAsThatNumber()
    {
        var random = new Random(4093);
        for (int count = 0; count < 200_000; count++)
        {
            string text = random.GetString("01234567890123456789.eE+-", random.Next(1, 25));
            bool isNumber = double.TryParse(text, NumberStyles.Float, s_plain, out double expected);
            bool isRead = Spelling.TryRead(text, out double value, out _);

            // A sign may also follow a number, and points may group its digits.
            Assert.True(
                isNumber && double.IsFinite(expected)
                    ? isRead && value == expected
                    : !isRead || text[^1] == '-' || text.Count('.') > 1,
                text
            );
        }
    }
}

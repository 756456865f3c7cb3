using System.Globalization;

namespace VineFunctional.Tables;

/// <summary>
/// Writes a double in the fewest digits that read back as it. From 1e-4 to 1e15 it uses the Schubfach method
/// (Giulietti 2020), whose products are exact there, because .NET's own takes twice as long.
/// </summary>
internal static class NumberText
{
    /// <summary>The most characters of a number.</summary>
    public const int Longest = 24;

    private const double LargestWhole = 1L << 53;
    private const ulong LeadingBit = 1UL << 52;
    private static readonly ulong[] s_fives = [.. Enumerable.Range(0, 22).Select(power => (ulong)Math.Pow(5, power))];

    /// <summary>Gives the number of characters. A whole number that a double holds exactly gets no exponent.</summary>
    public static int Write(double value, Span<char> text)
    {
        double size = Math.Abs(value);
        ulong bits = BitConverter.DoubleToUInt64Bits(size);
        if (size is >= 1 and <= LargestWhole && double.IsInteger(size))
        {
            ((long)value).TryFormat(text, out int whole, default, CultureInfo.InvariantCulture);
            return whole;
        }

        // Below a power of two the neighbour is nearer than above it.
        if (size is not (>= 1e-4 and < 1e15) || bits % LeadingBit == 0)
        {
            value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
            return length;
        }

        text[0] = '-';
        int sign = value < 0 ? 1 : 0;
        (ulong digits, int decimals) = Shortest(LeadingBit + (bits % LeadingBit), (int)(bits >> 52) - 1075);
        return sign + WriteFraction(digits, decimals, text[sign..]);
    }

    /// <summary>The shortest digits / 10^decimals that rounds to significand * 2^exponent.</summary>
    private static (ulong Digits, int Decimals) Shortest(ulong significand, int exponent)
    {
        // The ceiling of -exponent * log10(2).
        int decimals = -((exponent * 1262611) >> 22);
        (ulong five, int shift) = (s_fives[decimals], -(exponent + decimals));

        // In quarters of the last digit, and odd unless that is exact.
        ulong Scaled(ulong quarters)
        {
            ulong high = Math.BigMul(quarters, five, out ulong low);
            return (high << (64 - shift)) | (low >> shift) | (low << (64 - shift) == 0 ? 0UL : 1UL);
        }

        ulong odd = significand & 1;
        ulong middle = Scaled(4 * significand);
        (ulong least, ulong most) = (Scaled((4 * significand) - 2) + odd, Scaled((4 * significand) + 2) - odd);
        (ulong below, ulong tens) = (middle / 4, middle / 40);
        if (least <= 40 * tens != 40 * (tens + 1) <= most)
        {
            return (least <= 40 * tens ? tens : tens + 1, decimals - 1);
        }

        (bool belowFits, bool aboveFits) = (least <= 4 * below, 4 * (below + 1) <= most);
        bool isNearerBelow = middle + (below & 1) <= (4 * below) + 2;
        return ((belowFits == aboveFits ? isNearerBelow : belowFits) ? below : below + 1, decimals);
    }

    private static int WriteFraction(ulong digits, int decimals, Span<char> text)
    {
        // Zeros fill the places from the units down to the first digit.
        digits.TryFormat(text, out int count, default, CultureInfo.InvariantCulture);
        (int zeros, int point) = (Math.Max(0, decimals + 1 - count), Math.Max(1, count - decimals));
        text[(zeros > 0 ? 0 : point)..count].CopyTo(text[(zeros > 0 ? zeros + 1 : point + 1)..]);
        text[..(zeros > 0 ? zeros + 1 : 0)].Fill('0');
        text[point] = '.';
        return text[..(point + 1 + decimals)].TrimEnd('0').Length;
    }
}

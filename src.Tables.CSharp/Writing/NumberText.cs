using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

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
        return sign + WriteFraction((ulong)size, digits, decimals, text[sign..]);
    }

    /// <summary>The shortest digits / 10^decimals, but for final zeros, that is significand * 2^exponent.</summary>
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

        // Without branches, which would often be mispredicted.
        static ulong OneIf(bool holds) => holds ? 1UL : 0UL;
        (ulong tenBelowFits, ulong tenAboveFits) = (OneIf(least <= 40 * tens), OneIf(40 * (tens + 1) <= most));
        (ulong belowFits, ulong aboveFits) = (OneIf(least <= 4 * below), OneIf(4 * (below + 1) <= most));
        ulong isNearerAbove = OneIf(middle + (below & 1) > (4 * below) + 2);
        ulong longer = below + (aboveFits & ~belowFits) + (isNearerAbove & ~(belowFits ^ aboveFits));
        return (longer + ((tenBelowFits ^ tenAboveFits) * ((10 * (tens + tenAboveFits)) - longer)), decimals);
    }

    private static int WriteFraction(ulong whole, ulong digits, int decimals, Span<char> text)
    {
        Span<char> padded = stackalloc char[24];
        Span<Vector128<ushort>> groups = MemoryMarshal.Cast<char, Vector128<ushort>>(padded);
        (ulong upper, ulong lowest) = Math.DivRem(digits, 100_000_000);
        (ulong highest, ulong middle) = Math.DivRem(upper, 100_000_000);
        (groups[0], groups[1], groups[2]) = (EightDigits(highest), EightDigits(middle), EightDigits(lowest));
        (text[0], int point) = ((char)('0' + whole), 1);
        _ = whole < 10 || whole.TryFormat(text, out point, default, CultureInfo.InvariantCulture);
        text[point] = '.';
        padded[^decimals..].CopyTo(text[(point + 1)..]);
        return point + 2 + decimals - padded.Length + padded.LastIndexOfAnyExcept('0');
    }

    // Splits into halves, pairs and single digits, side by side in one word.
    private static Vector128<ushort> EightDigits(ulong value)
    {
        ulong halves = (value / 10_000) | ((value % 10_000) << 32);
        ulong hundreds = ((halves * 10_486) >> 20) & 0x7F_0000_007F;
        ulong pairs = hundreds | ((halves - (100 * hundreds)) << 16);
        ulong tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        ulong digits = tens | ((pairs - (10 * tens)) << 8);
        return Vector128.WidenLower(Vector128.CreateScalar(digits).AsByte()) + Vector128.Create<ushort>('0');
    }
}

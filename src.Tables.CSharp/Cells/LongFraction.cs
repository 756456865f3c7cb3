using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VineFunctional.Tables;

/// <summary>
/// Reads a number that a program wrote with all its digits, such as -0.24129153263347802, in half the time that the
/// general parser takes.
/// </summary>
internal static class LongFraction
{
    private static ReadOnlySpan<long> Tens =>
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000];

    /// <summary>False unless it is a digit below 9, a point and 8 to 18 decimals, perhaps with a minus.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        int sign = text is ['-', ..] ? 1 : 0;
        (int decimals, value) = (text.Length - sign - 2, 0);
        if (decimals is < 8 or > 18 || text[sign + 1] != '.' || text[sign] is < '0' or > '8')
        {
            return false;
        }

        // Three groups of eight, of which the first two are cut short where the next begins.
        ReadOnlySpan<ushort> all = MemoryMarshal.Cast<char, ushort>(text[(sign + 2)..]);
        int lead = (decimals - 16) & ~((decimals - 16) >> 31);
        Vector128<ushort> zeros = Vector128.Create<ushort>('0');
        Vector128<ushort> first = Vector128.Create(all) - zeros;
        Vector128<ushort> middle = Vector128.Create(all[lead..]) - zeros;
        Vector128<ushort> last = Vector128.Create(all[^8..]) - zeros;
        if (Vector128.GreaterThanAny(Vector128.Max(Vector128.Max(first, middle), last), Vector128.Create<ushort>(9)))
        {
            return false;
        }

        long upper = ((text[sign] - '0') * Tens[decimals - 8]) + (Number(first, lead) * 100_000_000);
        long digits = ((upper + Number(middle, decimals - 8 - lead)) * 100_000_000) + Number(last, 8);

        // The quotient's remainder is exact, and the correction's error is far less than the least distance that
        // such a fraction can have from the middle between two doubles. So the sum is rounded as the fraction is.
        (double scale, double rounded) = (Tens[decimals - 8] * 1e8, digits);
        double quotient = rounded / scale;
        double remainder = Math.FusedMultiplyAdd(-quotient, scale, rounded) + (digits - (long)rounded);
        value = (quotient + (remainder / scale)) * (1 - (2 * sign));
        return true;
    }

    // The first so many digits, joined into pairs, fours and eights side by side in one word.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Number(Vector128<ushort> digits, int count)
    {
        ulong word = Vector128.Narrow(digits, digits).AsUInt64().ToScalar() << (32 - (4 * count)) << (32 - (4 * count));
        ulong pairs = ((word * 10) + (word >> 8)) & 0x00FF_00FF_00FF_00FF;
        ulong fours = ((pairs * 100) + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
        return (uint)((fours * 10_000) + (fours >> 32));
    }
}

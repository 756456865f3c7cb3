using System.Globalization;

namespace VineFunctional.Cli;

/// <summary>A model's answers as text, with no more digits than mean something.</summary>
internal static class EstimateOutput
{
    /// <summary>
    /// A value down to the second digit of its interval's shorter side. Without an interval, it has three digits of its
    /// distance from a centre, or fewer if its numerical error is large.
    /// </summary>
    public static string Value(Approximation found, double centre = 0) => UpTo(found.Value, StepOf(found, centre));

    public static string Chance(Approximation found) => Value(found, Math.Round(found.Value));

    public static string? Interval(Approximation found) =>
        found.Interval is var (lower, upper) ? $"{End(lower, found)} to {End(upper, found)}" : null;

    /// <summary>The value, and after it any interval.</summary>
    public static string Both(Approximation found, double centre = 0) =>
        Value(found, centre) + (Interval(found) is { } ends ? $" ({ends})" : "");

    public static Approximation Of(double value, (double, double)? interval) => new(value, 0) { Interval = interval };

    /// <summary>The line that says what the figures allow for. Resamples that gave no interval get a warning.</summary>
    public static (string, string?) Uncertainty(this Session session, bool hasIntervals, params JointModel[] models)
    {
        int count = models.Select(own => own.Resamples.Count).Where(own => own > 0).DefaultIfEmpty().Min();
        if (count > 0 && !hasIntervals)
        {
            session.Warn("too few of the model's resamples have an answer to this, so it has no interval");
        }

        return (
            "intervals",
            hasIntervals ? $"95%, from {count} resamples"
            : count > 0 ? "none"
            : "none, so the model is taken as exact; 'vine fit --resamples 200' shows how uncertain it is"
        );
    }

    /// <summary>An error, to one digit.</summary>
    public static string Error(double error) => UpTo(error, 10 * error);

    private static string End(double end, Approximation found)
    {
        double own = Math.Abs(end - found.Value);
        double step = own > 5 * StepOf(found, 0) && double.IsFinite(own) ? own : StepOf(found, 0);
        return UpTo(end, step > 0 ? Math.Min(step, Math.Abs(end)) : Math.Abs(end));
    }

    private static double StepOf(Approximation found, double centre)
    {
        double[] sides = found.Interval is var (lower, upper) ? [found.Value - lower, upper - found.Value] : [];
        double side = sides
            .Where(own => own > 0.1 * sides.Max() || double.IsInfinity(sides.Max()))
            .DefaultIfEmpty()
            .Min();
        double distance = Math.Abs(found.Value - (double.IsFinite(centre) ? centre : 0));
        double own = 0.1 * (distance > 0 ? Math.Min(distance, Math.Abs(found.Value)) : Math.Abs(found.Value));
        return side > 0 ? Math.Min(side, 10 * own) : Math.Max(own, 10 * found.Error);
    }

    /// <summary>A number down to the second digit of a step. Money reads better without an exponent.</summary>
    private static string UpTo(double value, double step)
    {
        double digits = Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(step)) + 2;
        string text = Short(value, digits >= 1 ? (int)Math.Min(digits, 15) : 1);
        return value switch
        {
            double.NaN => "none",
            double.PositiveInfinity => "infinite",
            double.NegativeInfinity => "minus infinity",
            > -1e15 and <= -1 or >= 1 and < 1e15 => Short(double.Parse(text, CultureInfo.InvariantCulture), 15),
            _ => text,
        };
    }
}

using System.Runtime.CompilerServices;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace VineFunctional;

/// <summary>Between the core's F# types and what C# expects.</summary>
internal static class Interop
{
    /// <summary>The value, or the core's refusal as an <see cref="ArgumentException"/>.</summary>
    public static T OrThrow<T>(this FSharpResult<T, Core.VineError> result) =>
        result.IsOk ? result.ResultValue : throw Core.Refusal.toException(result.ErrorValue);

    /// <summary>The same for text that was read, with a <see cref="FormatException"/>.</summary>
    public static T OrBadFormat<T>(this FSharpResult<T, Core.VineError> result) =>
        result.IsOk
            ? result.ResultValue
            : throw Core.Refusal.attach(result.ErrorValue, new FormatException(result.ErrorValue.Message));

    public static FSharpOption<T>? OrNone<T>(this T? value)
        where T : class => value is null ? null : FSharpOption<T>.Some(value);

    public static IReadOnlyDictionary<TKey, TValue> ToReadOnlyMap<TKey, TValue>(
        this IReadOnlyDictionary<TKey, TValue> entries
    )
        where TKey : notnull => new ValueMap<TKey, TValue>(entries);

    public static FSharpOption<T>? ToOption<T>(this T? value)
        where T : struct => value is { } present ? FSharpOption<T>.Some(present) : null;

    public static (double Lower, double Upper)? ToInterval(this FSharpOption<Tuple<double, double>>? ends) =>
        ends?.Value.ToValueTuple();

    public static IReadOnlyList<(double Lower, double Upper)> ToIntervals(
        this IEnumerable<Tuple<double, double>> all
    ) => all.Select(ends => ends.ToValueTuple()).ToReadOnly();

    public static IReadOnlyList<T> ToReadOnly<T>(this IEnumerable<T> items) => new ValueList<T>(items);

    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : class => value ?? throw new ArgumentNullException(name);

    public static ArgumentOutOfRangeException Undefined(Enum value) =>
        new(value.GetType().Name, $"{value} is not a value of {value.GetType().Name}");

    public static FSharpList<Core.Family> ToCore(this IEnumerable<Family> families) =>
        ListModule.OfSeq(families.Select(family => family.ToCore()));

    /// <summary>The case of one of the core's unions that has the name of this member of an enum.</summary>
    public static TUnion ToCase<TUnion>(this Enum choice) =>
        typeof(TUnion).GetProperty(choice.ToString())?.GetValue(null) is TUnion found ? found : throw Undefined(choice);

    public static T[,] ToSquare<T>(this T[][] rows)
    {
        var matrix = new T[rows.Length, rows.Length];
        for (int cell = 0; cell < matrix.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, rows.Length);
            matrix[row, column] = rows[row][column];
        }

        return matrix;
    }

    public static T[][] ToRows<T>(T[,] matrix, [CallerArgumentExpression(nameof(matrix))] string? name = null) =>
        Jagged(NotNull(matrix, name).GetLength(0), matrix.GetLength(1), (row, column) => matrix[row, column]);

    public static T[][] ToColumns<T>(T[,] matrix, [CallerArgumentExpression(nameof(matrix))] string? name = null) =>
        Jagged(NotNull(matrix, name).GetLength(1), matrix.GetLength(0), (column, row) => matrix[row, column]);

    private static T[][] Jagged<T>(int count, int length, Func<int, int, T> entry) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(outer => Enumerable.Range(0, length).Select(inner => entry(outer, inner)).ToArray()),
        ];
}

using System.Collections.ObjectModel;
using System.Globalization;

namespace VineFunctional;

/// <summary>
/// A read-only copy of a list that compares and prints by its items, and so lets a record do the same.
/// </summary>
internal sealed class ValueList<T>(IEnumerable<T> items) : ReadOnlyCollection<T>([.. items])
{
    private const int MostShown = 20;

    public override bool Equals(object? obj) => obj is ValueList<T> other && this.SequenceEqual(other);

    public override int GetHashCode() => this.Aggregate(Count, HashCode.Combine);

    public override string ToString()
    {
        IEnumerable<string?> shown = this.Take(MostShown)
            .Select(item => Convert.ToString(item, CultureInfo.InvariantCulture));
        return $"[{string.Join(", ", shown)}{(Count > MostShown ? ", ..." : "")}]";
    }
}

/// <summary>The same for a dictionary.</summary>
internal sealed class ValueMap<TKey, TValue>(IEnumerable<KeyValuePair<TKey, TValue>> entries)
    : ReadOnlyDictionary<TKey, TValue>(entries.ToDictionary())
    where TKey : notnull
{
    public override bool Equals(object? obj) =>
        obj is ValueMap<TKey, TValue> other && Count == other.Count && this.All(other.Contains);

    public override int GetHashCode() =>
        this.Aggregate(0, (hash, entry) => hash ^ HashCode.Combine(entry.Key, entry.Value));

    public override string ToString() => this.ToReadOnly().ToString()!;
}

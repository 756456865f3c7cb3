namespace VineFunctional;

/// <summary>How a name meets a column or a variable, in every call of this library.</summary>
public static class NameMatch
{
    /// <summary>
    /// The same for names that differ only in letter case, in the spaces around them or in how accents are encoded.
    /// </summary>
    internal static string Key(string name) => Core.Names.key(name);

    /// <summary>The same for levels that differ only so, or in the spaces between their words.</summary>
    internal static string LevelKey(string level) => Core.Names.levelKey(level);

    /// <summary>
    /// Finds a name as it is spelled, or else the only one that differs in letter case, spaces around it or the
    /// encoding of its accents.
    /// </summary>
    /// <param name="name">The name to look for.</param>
    /// <param name="names">The names of a table's columns or a model's variables.</param>
    /// <returns>Its place, or null.</returns>
    public static int? Find(string name, IReadOnlyList<string> names) =>
        Core.Names.tryFind(NotNull(names), NotNull(name))?.Value;

    internal static int PlaceOf(string name, IReadOnlyList<string> names) =>
        Find(name, names) ?? throw new ArgumentException($"there is no column '{name}'");
}

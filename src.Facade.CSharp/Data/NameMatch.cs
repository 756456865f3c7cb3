namespace VineFunctional;

/// <summary>How a name meets a column or a variable, by the core's rule.</summary>
internal static class NameMatch
{
    /// <summary>
    /// The same for names that differ only in letter case, in the spaces around them or in how accents are encoded.
    /// </summary>
    public static string Key(string name) => Core.Names.key(name);

    /// <summary>The same for levels that differ only so, or in the spaces between their words.</summary>
    public static string LevelKey(string level) => Core.Names.levelKey(level);

    /// <summary>The place of a name as spelled, or else of the only one with its key.</summary>
    public static int? Find(string name, IReadOnlyList<string> names) =>
        Core.Names.tryFind(names, Interop.NotNull(name))?.Value;

    public static int PlaceOf(string name, IReadOnlyList<string> names) =>
        Find(name, names) ?? throw new ArgumentException($"there is no column '{name}'");
}

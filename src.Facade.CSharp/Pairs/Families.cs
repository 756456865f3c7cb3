namespace VineFunctional;

/// <summary>Sets of families, and facts about each.</summary>
public static class Families
{
    // The core's family of each member of the enum, which has the same name.
    private static readonly Core.Family[] s_core =
    [
        .. Enum.GetNames<Family>().Select(name => Core.FamilyModule.parse(name).OrThrow()),
    ];

    /// <summary>Independence, Gaussian, Clayton, Gumbel, Frank and Joe.</summary>
    public static IReadOnlyList<Family> OneParameter { get; } =
        Core.FamilyModule.oneParameter.Select(FromCore).ToReadOnly();

    /// <summary>The one-parameter families and the t copula.</summary>
    public static IReadOnlyList<Family> Classic { get; } = Core.FamilyModule.classic.Select(FromCore).ToReadOnly();

    /// <summary>The classic families, BB1, BB6, BB7, BB8 and Tawn.</summary>
    public static IReadOnlyList<Family> Parametric { get; } =
        Core.FamilyModule.parametric.Select(FromCore).ToReadOnly();

    /// <summary>The parametric families and the nonparametric one.</summary>
    public static IReadOnlyList<Family> All { get; } = Core.FamilyModule.all.Select(FromCore).ToReadOnly();

    /// <summary>The family of this name, in any letter case.</summary>
    /// <param name="name">A name as <see cref="Name"/> gives it, such as "clayton".</param>
    /// <returns>The family.</returns>
    /// <exception cref="FormatException">There is no such family.</exception>
    public static Family Parse(string name) => FromCore(Core.FamilyModule.parse(NotNull(name)).OrBadFormat());

    /// <summary>The lower-case name used in files and on the command line.</summary>
    /// <param name="family">Any family.</param>
    /// <returns>The name, which <see cref="Parse"/> reads back.</returns>
    public static string Name(this Family family) => Core.FamilyModule.name(family.ToCore());

    internal static Core.Family ToCore(this Family family) =>
        (uint)family < s_core.Length ? s_core[(int)family] : throw Undefined(family);

    internal static Family FromCore(Core.Family family) => (Family)Array.IndexOf(s_core, family);
}

namespace VineFunctional.Reports;

public static partial class Plots
{
    // The blocks and the density levels of Killiches (2017), section 4.3.
    private static readonly double[] s_blocks = [1, 10, 50, 1000];
    private static readonly double[] s_levels = [0.015, 0.035, 0.075, 0.11];

    // A scaled maximum is wider than a normal variable, so its density is lower.
    private static readonly double[] s_scaledLevels = [0.003, 0.01, 0.025, 0.045];

    /// <summary>
    /// For three variables, surfaces of equal density of the block extremes with normal margins, at the same levels for
    /// this block and for those of 1, 10, 50 and 1000 rows that are smaller.
    /// </summary>
    public static Plot MaximaSurfaces(BlockExtremes extremes, IReadOnlyList<string> names, RunOptions? options = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(NotNull(names).Count, 3);
        double[] axis = Steps(-3, 3, 25);
        return new(
            "Density of the block extremes",
            $"Surfaces at the densities {Listed(s_levels)}, with normal margins. Independent extremes give spheres, "
                + "and never reach the last two. Drag to turn them.",
            BlocksUpTo(NotNull(extremes).BlockSize)
                .Select(block =>
                    Surfaces(block, axis, extremes.WithBlockSize(block).DensityGrid(axis, options), s_levels, names)
                )
        );
    }

    /// <summary>
    /// Surfaces of equal density of the scaled maxima of the vine of these families, for this block and for those of
    /// 10, 50 and 1000 rows that are smaller and have a vine.
    /// </summary>
    public static Plot ScaledSurfaces(
        HuslerReissScaling scaling,
        double blockSize,
        (Family First, Family Second, Family Conditional) families,
        RunOptions? options = null
    )
    {
        double[] axis = Steps(-2.5, 4.5, 25);
        View ViewOf(double block)
        {
            Vine vine = scaling.ToVine(block, families.First, families.Second, families.Conditional);
            return Surfaces(
                block,
                axis,
                BlockExtremes.FromVine(vine, block).ScaledDensityGrid(axis, options),
                s_scaledLevels,
                vine.Names
            );
        }

        return new(
            "Density of the scaled maxima",
            $"Surfaces at the densities {Listed(s_scaledLevels)} of b (M - b), where M is the maximum of normal "
                + "variables and b its norming constant. Drag to turn them.",
            BlocksUpTo(blockSize)
                .Where(block => block == blockSize || block >= NotNull(scaling).SmallestBlock())
                .Select(ViewOf)
        );
    }

    private static string Listed(double[] levels) => string.Join(", ", levels.Select(level => Short(level)));

    private static IEnumerable<double> BlocksUpTo(double size) =>
        s_blocks.Where(block => block < size).Append(size).Reverse();

    private static View Surfaces(
        double block,
        double[] axis,
        double[,,] grid,
        double[] levels,
        IReadOnlyList<string> names
    )
    {
        double[] density = [.. grid.Cast<double>().Select(value => Math.Round(value, 5))];
        IEnumerable<double> Along(int stride) =>
            density.Select((_, index) => Math.Round(axis[index / stride % axis.Length], 3));
        object Surface(double level, int place) =>
            new
            {
                type = "isosurface",
                x = Along(axis.Length * axis.Length),
                y = Along(axis.Length),
                z = Along(1),
                value = density,
                isomin = level,
                isomax = level * 1.0001,
                opacity = 0.2 + (0.2 * place),
                showscale = false,
                colorscale = new[] { new object[] { 0, Blue }, [1, Blue] },
            };
        // A scene's labels read tags, but no entities.
        object Axis(int variable) =>
            new { title = new { text = names[variable].Replace('<', '‹') }, range = new[] { axis[0], axis[^1] } };
        return new(
            $"Block of {Short(block, 6)}",
            levels.Where(level => level < density.Max()).Select(Surface),
            new
            {
                scene = new
                {
                    xaxis = Axis(0),
                    yaxis = Axis(1),
                    zaxis = Axis(2),
                    aspectmode = "cube",

                    // From the side, because a view along the diagonal hides the dependence.
                    camera = new
                    {
                        eye = new
                        {
                            x = 1.9,
                            y = -1.4,
                            z = 0.7,
                        },
                    },
                },
                height = 520,
                margin = new { t = 0, b = 0 },
            }
        );
    }
}

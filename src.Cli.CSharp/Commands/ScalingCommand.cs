namespace VineFunctional.Cli;

internal sealed class ScalingCommand(Command command)
    : VineCommand(
        command,
        "Build the vine 1 - 2 - 3 whose dependence grows with the block, as Hüsler and Reiss scale it."
    )
{
    private readonly Option<double[]?> _lambdas = command.Numbers(
        "--lambdas",
        "L12,L13,L23",
        "The squared lambdas: a pair's correlation is 1 - L / ln N. Required."
    );
    private readonly Option<double?> _block = command.Number("--block", "N", "The rows in a block. Required.");
    private readonly Option<Family[]?> _families = command.Parsed<Family[]?>(
        "--families",
        "F[,F,F]",
        "One family of one parameter, or those of the pairs 1,2 and 2,3 and 1,3 given 2. Default: gaussian.",
        PairArguments.ParseFamilies
    );
    private readonly Option<string?> _out = command.Text("--out", "MODEL", "Save the vine, for 'vine maxima'.");

    public override void Run(Session session)
    {
        HuslerReissScaling scaling = session.Get(_lambdas) is [double first, double second, double third]
            ? new(first, second, third)
            : throw new UsageException("--lambdas needs three numbers: for the pairs 1,2 and 1,3 and 2,3");
        double block = session.Need(_block, "give the number of rows in a block")!.Value;
        (Family First, Family Second, Family Conditional) families = session.Get(_families) switch
        {
            null => (Family.Gaussian, Family.Gaussian, Family.Gaussian),
            [Family only] => (only, only, only),
            [Family a, Family b, Family c] => (a, b, c),
            _ => throw new UsageException("--families needs one family or three"),
        };
        OutputFile? file = session.Output(session.Get(_out));
        Vine vine = scaling.ToVine(block, families.First, families.Second, families.Conditional);
        (double rho12, double rho23, double rho13Given2) = scaling.Correlations(block);
        double[] correlations = [rho12, rho23, rho13Given2];
        RunOptions options = session.Running;
        BlockExtremes maxima = BlockExtremes.FromVine(vine, block);
        double coefficient = session
            .Compute("Copula", (progress, token) => maxima.ExtremalCoefficientAsync(options, progress, token))
            .Value;
        session.Save(file, vine.ToJson);
        session.Report(
            () =>
                new(
                    "Scaled block maxima",
                    $"At their medians, the three maxima of {Short(block, 6)} rows behave like {Fixed(coefficient, 2)} "
                        + "independent ones.",
                    Plots.ScaledSurfaces(scaling, block, families, options),
                    Plots.MaximaSurfaces(maxima, vine.Names, options)
                ),
            () =>
                new()
                {
                    ["block"] = block,
                    ["condition"] = scaling.Condition(),
                    ["smallestBlock"] = scaling.SmallestBlock(),
                    ["correlations"] = correlations,
                    ["taus"] = vine.Edges.Select(edge => edge.Copula.Tau),
                    ["extremalCoefficient"] = coefficient,
                },
            text =>
            {
                text.WriteEdges(vine);
                text.WriteFacts(
                    ("correlations", string.Join(", ", correlations.Select(rho => Fixed(rho, 3)))),
                    ("condition", Short(scaling.Condition())),
                    ("smallest block", Short(scaling.SmallestBlock(), 15)),
                    ("extremal coefficient", Fixed(coefficient, 4))
                );
            }
        );
    }
}

namespace VineFunctional.Core

/// How a family's parameters are found.
[<RequireQualifiedAccess>]
type Estimator =
    /// Maximum likelihood, one pair at a time.
    | MaximumLikelihood
    /// From Kendall's tau, with the t copula's nu by likelihood. It leaves out the BB and Tawn families.
    | TauInversion

/// What each tree maximises the sum of.
[<RequireQualifiedAccess>]
type EdgeWeight =
    /// The absolute value of Kendall's tau.
    | Tau
    /// The absolute value of Spearman's rho.
    | Rho
    /// The negated AIC of the best pair, which takes a fit of every candidate edge.
    | Aic
    /// Hoeffding's D, which also sees dependence that is not monotone.
    | Hoeffding
    /// Chatterjee's xi in the direction in which it is larger: how nearly one variable is a function of the other.
    | Chatterjee

/// Which structures a fit may choose.
[<RequireQualifiedAccess>]
type Shape =
    /// Any regular vine.
    | RVine
    /// Any regular vine in which these variables form a vine of their own, so that simulation given them is exact.
    | RVineAround of int list
    /// Each tree is a star.
    | CVine
    /// Each tree is a path.
    | DVine
    /// This structure, with its diagonal and no more trees than it has.
    | Given of Structure

/// Start from `FitOptions.defaults`.
type FitOptions = {
    /// The candidates. Independence is one only if it is listed.
    Families: Family list
    /// What chooses among them.
    Criterion: Criterion
    /// How their parameters are found.
    Estimator: Estimator
    /// Whether families may be rotated.
    Rotations: bool
    /// A pair is independent unless Kendall's test rejects that at this level.
    IndependenceLevel: float option
    /// A pair is independent when |tau| is below this; |rho| when that is the edge weight.
    Threshold: float
    /// Which structures may be chosen.
    Shape: Shape
    /// What each tree maximises.
    EdgeWeight: EdgeWeight
    /// The most trees to fit.
    Truncation: int option
    /// mBICv's prior probability that a pair of tree 1 is dependent. Tree m has its mth power.
    DependencePrior: float
    /// When false, a conditional pair's tau may be a smooth function of its conditioning variables.
    Simplified: bool
    /// Whether to choose the number of trees by mBICv, up to `Truncation`.
    ChooseTruncation: bool
    /// Whether to choose `Threshold` by mBICv.
    ChooseThreshold: bool
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module FitOptions =
    /// Every parametric family and rotation, by maximum likelihood and AIC, on all trees of an R-vine chosen by tau.
    let defaults: FitOptions = {
        Families = Family.parametric
        Criterion = Criterion.Aic
        Estimator = Estimator.MaximumLikelihood
        Rotations = true
        IndependenceLevel = None
        Threshold = 0.0
        Shape = Shape.RVine
        EdgeWeight = EdgeWeight.Tau
        Truncation = None
        DependencePrior = 0.9
        Simplified = true
        ChooseTruncation = false
        ChooseThreshold = false
    }

    /// The families to try, simplest first, so that a tie goes to the simpler.
    let internal candidates (options: FitOptions) : Family list =
        (if options.Estimator.IsTauInversion then Family.classic else Family.all)
        |> List.filter (fun family -> List.contains family options.Families)

    /// For the methods that make no choice by mBICv, which are all but `Fit.vine`.
    let internal check (options: FitOptions) : Result<unit, VineError> =
        seq {
            if options.ChooseTruncation || options.ChooseThreshold then
                "only a plain fit can choose its truncation or threshold by mBICv"

            if options.Families.IsEmpty then
                "the list of families is empty"

            if options.Families |> List.forall _.IsHurdle then
                "the hurdle family fits only some pairs, so it needs another family beside it"

            if (candidates options).IsEmpty then
                "tau inversion cannot estimate the BB, Tawn and tll families; add another family or use maximum likelihood"

            if not options.Simplified && options.Estimator.IsTauInversion then
                "a non-simplified fit needs maximum likelihood, not tau inversion"

            if
                not options.Simplified
                && not (options.Families |> List.exists (fun family -> List.contains family Variation.families))
            then
                "a non-simplified fit needs one of the families " + Variation.familyNames "and"

            if
                not (options.Simplified || options.Rotations)
                && Variation.families
                   |> List.forall (fun family -> Family.rotates family || not (List.contains family options.Families))
            then
                "without rotations, only the tau of gaussian, student and frank can vary; add one of them"

            for level in Option.toList options.IndependenceLevel do
                if not (level > 0.0 && level < 1.0) then
                    $"the level of the independence test must be strictly between 0 and 1, not {show level}"

            if not (options.Threshold >= 0.0 && options.Threshold <= 1.0) then
                $"the threshold must be between 0 and 1, not {show options.Threshold}"

            for trees in Option.toList options.Truncation do
                if trees < 0 then
                    $"the truncation level must be at least 0, not {trees}"

            if not (options.DependencePrior > 0.0 && options.DependencePrior < 1.0) then
                $"the prior of mBICv must be strictly between 0 and 1, not {show options.DependencePrior}"
        }
        |> requireNone ErrorKind.InvalidOption

    let internal withoutChoices (options: FitOptions) : FitOptions = {
        options with
            ChooseTruncation = false
            ChooseThreshold = false
    }

    let internal checkWithChoices (options: FitOptions) : Result<unit, VineError> =
        require
            (not options.ChooseThreshold || options.Threshold = defaults.Threshold)
            ErrorKind.InvalidOption
            (fun () -> "set a threshold or let mBICv choose it, not both")
        |> Result.bind (fun () -> check (withoutChoices options))

    /// -2 ln of mBICv's prior for one pair of a tree, counted from 0.
    let internal priorPenalty (prior: float) (tree: int) (isIndependent: bool) : float =
        let logPrior = float (tree + 1) * log prior
        -2.0 * (if isIndependent then Scalar.log1p -(exp logPrior) else logPrior)

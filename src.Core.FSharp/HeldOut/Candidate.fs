namespace VineFunctional.Core

/// Where a recipe's structure came from. It changes no fit.
[<RequireQualifiedAccess>]
type internal Origin =
    | Greedy of EdgeWeight
    | Random
    | Changed

/// One way to fit a vine, which a search or an ensemble judges on held-out rows.
type internal Recipe = {
    Options: FitOptions
    /// If set, pairs are shrunk towards t pairs, and another family must beat those by this log-likelihood.
    Margin: float option
    Origin: Origin
}

/// How a recipe did on the rows that one fold held out.
[<NoEquality; NoComparison>]
type internal Trial = {
    /// The log-likelihood with no trees, with one, and so on.
    ByDepth: float[]
    /// Each row's log density with all the recipe's trees.
    Rows: float[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Recipe =
    let create (margin: float option) (options: FitOptions) : Recipe = {
        Options = options
        Margin = margin
        Origin = Origin.Greedy options.EdgeWeight
    }

    let withDepth (trees: int) (recipe: Recipe) : Recipe = { recipe with Options.Truncation = Some trees }

    let private trees (execution: Execution) (recipe: Recipe) (variables: Dissmann.Group) : Dissmann.FittedTree[] =
        match recipe.Margin with
        | None -> Dissmann.run execution recipe.Options variables
        | Some margin ->
            let prior = ref Shrinkage.flat

            variables
            |> Dissmann.runWith execution recipe.Options (fun tree edges ->
                let fits, next =
                    Shrinkage.fitTree (Execution.silent execution) recipe.Options margin tree prior.Value edges

                let byNodes =
                    Seq.map2 (fun (a: Dissmann.Member, b: Dissmann.Member) fit -> (a.Node, b.Node), fit) edges fits
                    |> readOnlyDict

                prior.Value <- next
                fun a b -> byNodes[(a.Node, b.Node)])

    /// The diagonal that a fit's vine is written with, as far as its trees allow.
    let diagonal (recipe: Recipe) (dimension: int) : int[] =
        match recipe.Options.Shape with
        | Shape.Given structure -> structure.Order
        | _ -> Array.init dimension id

    let fit (execution: Execution) (recipe: Recipe) (data: CopulaData) : Vine =
        Dissmann.variables execution data
        |> trees execution recipe
        |> Dissmann.assemble data.GivenNames (diagonal recipe data.Dimension)

    let trial (execution: Execution) (recipe: Recipe) (fold: Fold) : Trial =
        let vine, held = fit execution recipe fold.Training, fold.HeldOut

        match Evaluation.logitsFor vine held with
        | Ok logits ->
            let byTree = Array.zeroCreate<float> vine.Structure.TreeCount

            let rows =
                Stepwise.sumOverPairs vine logits (fun _ step values ->
                    byTree[step.Tree] <- byTree[step.Tree] + Evaluation.weightedSum held values)

            { ByDepth = Array.scan (+) 0.0 byTree; Rows = rows }
        // A non-simplified vine is not taken pair by pair.
        | Error _ ->
            let byDepth = [|
                for depth in 0 .. vine.Structure.TreeCount ->
                    certain (Evaluation.pairwise execution (Mixture.ofVine (certain (Vine.truncate depth vine))) held)
            |]

            { ByDepth = Array.map Array.sum byDepth; Rows = Array.last byDepth }

    /// A recipe's pairs and structure, in a few words.
    let describe (recipe: Recipe) : string =
        let families = FitOptions.candidates recipe.Options

        let named =
            [
                Family.all, "all"
                Family.parametric, "parametric"
                Family.classic, "classic"
                Family.classic @ [ Family.Tll ], "classic and tll"
            ]
            |> List.tryFind (fst >> (=) families)
            |> Option.map (fun (_, name) -> $"{name} families")
            |> Option.defaultWith (fun () -> (families |> List.map Family.name |> String.concat ", ") + " pairs")

        String.concat "" [
            named
            if recipe.Margin.IsSome then
                ", shrunk"
            elif recipe.Options.Criterion.IsBic then
                ", by BIC"
            if not recipe.Options.Simplified then
                ", non-simplified"
            match recipe.Origin with
            | Origin.Random -> "; random structure"
            | Origin.Changed -> "; locally changed structure"
            | Origin.Greedy EdgeWeight.Tau -> "; structure by tau"
            | Origin.Greedy EdgeWeight.Rho -> "; structure by rho"
            | Origin.Greedy EdgeWeight.Aic -> "; structure by AIC"
            | Origin.Greedy EdgeWeight.Hoeffding -> "; structure by Hoeffding's D"
            | Origin.Greedy EdgeWeight.Chatterjee -> "; structure by Chatterjee's xi"
        ]

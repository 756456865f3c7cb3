namespace VineFunctional.Core

/// Where a candidate's structure came from. It changes no fit.
[<RequireQualifiedAccess>]
type internal Origin =
    | Greedy of EdgeWeight
    | Random
    | Changed

/// One way to fit a vine, which a search or an ensemble judges on held-out rows.
type internal Candidate = {
    Options: FitOptions
    /// If set, pairs are shrunk towards t pairs, and another family must beat those by this log-likelihood.
    ShrinkageThreshold: float option
    Origin: Origin
}

/// How a candidate did on the rows that one fold held out.
[<NoEquality; NoComparison>]
type internal FoldScore = {
    /// The log-likelihood with no trees, with one, and so on.
    ByDepth: float[]
    /// Each row's log density with all the candidate's trees.
    Rows: float[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Candidate =
    let create (threshold: float option) (options: FitOptions) : Candidate = {
        Options = options
        ShrinkageThreshold = threshold
        Origin = Origin.Greedy options.EdgeWeight
    }

    let withDepth (trees: int) (candidate: Candidate) : Candidate = { candidate with Options.Truncation = Some trees }

    let private trees
        (execution: Execution)
        (candidate: Candidate)
        (variables: Dissmann.Group)
        : Dissmann.FittedTree seq =
        match candidate.ShrinkageThreshold with
        | None -> Dissmann.run execution candidate.Options variables
        | Some threshold ->
            let prior = ref Shrinkage.flat

            variables
            |> Dissmann.runWith execution candidate.Options (fun tree edges ->
                let fits, next =
                    Shrinkage.fitTree (Execution.silent execution) candidate.Options threshold tree prior.Value edges

                let byNodes =
                    Seq.map2 (fun (a: Dissmann.Member, b: Dissmann.Member) fit -> (a.Node, b.Node), fit) edges fits
                    |> readOnlyDict

                prior.Value <- next
                fun a b -> byNodes[(a.Node, b.Node)])

    /// The diagonal that a fit's vine is written with, as far as its trees allow.
    let diagonal (candidate: Candidate) (dimension: int) : int[] =
        match candidate.Options.Shape with
        | Shape.Given structure -> structure.Order
        | _ -> Array.init dimension id

    let fit (execution: Execution) (candidate: Candidate) (data: CopulaData) : Vine =
        Dissmann.variables execution data
        |> trees execution candidate
        |> Seq.toArray
        |> Dissmann.assemble data.GivenNames (diagonal candidate data.Dimension)

    /// Each held-out row's log density with no trees, with one, and so on. A tree is fitted when it is asked for.
    let byDepth (execution: Execution) (candidate: Candidate) (fold: Fold) : float[] seq =
        let add (sums: float[], groups: Dissmann.Group[]) (tree: Dissmann.FittedTree) : float[] * Dissmann.Group[] =
            let edges = Dissmann.givenEdges tree.Links groups

            let fits =
                Array.map2 (fun (a: Dissmann.Member, b: Dissmann.Member) fit -> (a.Node, b.Node), fit) edges tree.Fits
                |> readOnlyDict

            Execution.map execution edges.Length (fun edge ->
                let a, b = edges[edge]
                LogitColumn.logDensities tree.Fits[edge].Pair a.Conditional b.Conditional)
            |> Array.fold (Array.map2 (+)) sums,
            snd (Dissmann.fitEdges execution (fun a b -> fits[(a.Node, b.Node)]) false edges)

        Dissmann.variables execution fold.Training
        |> trees execution candidate
        |> Seq.scan add (Array.zeroCreate fold.HeldOut.Rows, [| Dissmann.variables execution fold.HeldOut |])
        |> Seq.map fst

    let onFold (execution: Execution) (candidate: Candidate) (fold: Fold) : FoldScore =
        let vine, held = fit execution candidate fold.Training, fold.HeldOut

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

    /// A candidate's pairs and structure, in a few words.
    let describe (candidate: Candidate) : string =
        let families = FitOptions.candidates candidate.Options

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
            if candidate.ShrinkageThreshold.IsSome then
                ", shrunk"
            elif candidate.Options.Criterion.IsBic then
                ", by BIC"
            if not candidate.Options.Simplified then
                ", non-simplified"
            match candidate.Origin with
            | Origin.Random -> "; random structure"
            | Origin.Changed -> "; locally changed structure"
            | Origin.Greedy EdgeWeight.Tau -> "; structure by tau"
            | Origin.Greedy EdgeWeight.Rho -> "; structure by rho"
            | Origin.Greedy EdgeWeight.Aic -> "; structure by AIC"
            | Origin.Greedy EdgeWeight.Hoeffding -> "; structure by Hoeffding's D"
            | Origin.Greedy EdgeWeight.Chatterjee -> "; structure by Chatterjee's xi"
        ]

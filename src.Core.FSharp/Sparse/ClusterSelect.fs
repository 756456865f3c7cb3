namespace VineFunctional.Core

/// Start from `ClusterSelect.defaults`.
type ClusterSelectOptions = {
    /// The threshold dimension: the graph is the densest on the lasso's path with no larger component. With none,
    /// held-out rows choose the graph, and components of more than 100 variables are split.
    MaxCluster: int option
    /// With `MaxCluster`: take the most modular graph if that is denser, and split its larger components, each by a
    /// stronger penalty on it alone.
    Split: bool
    /// The trees in which pairs between components are fitted, as far as the depth reaches. With none, held-out
    /// rows choose.
    Fill: int option
    /// The candidates between components. With none, the same as inside them.
    FillFamilies: Family list option
}

/// A sparse vine, with the graph that it was built on.
[<Sealed>]
type ClusterFit internal (fit: VineFit, graph: GaussianGraph, choice: ClusterChoice, path: struct (float * int * int)[])
    =
    /// The vine, and how well it fits.
    member _.Fit: VineFit = fit

    /// The components, and the Gaussian graphical model's own fit, without the penalty where that exists.
    member _.Graph: GaussianGraph = graph

    /// The trees in which pairs between components were fitted.
    member _.Fill: int = choice.Fill

    /// The trees that were fitted, as held-out rows chose. The vine has fewer if the last ones came out independent.
    member _.Depth: int = choice.Depth

    /// The threshold dimension, given or chosen. A chosen one goes with `Split`. None when the most modular graph won.
    member _.MaxCluster: int option =
        if choice.Threshold.IsModular then None else Some(Threshold.limit choice.Threshold)

    /// How many rows were held out for the choice: 0 when there were fewer than 10. The vine is fitted to all rows.
    member _.HeldOutRows: int = choice.Rows

    /// Their mean log density at each depth that was tried, from 0. The best one flatters a little, since it was
    /// chosen.
    member _.HeldOutByDepth: float list = choice.Scores

    /// Each penalty of the lasso's path, with the number of its components and the size of the largest, before any
    /// split.
    member internal _.Path: struct (float * int * int)[] = path

    member internal _.With(other: VineFit) : ClusterFit = ClusterFit(other, graph, choice, path)

    override _.ToString() : string =
        Display.lines [
            graph.ToString()
            $"{choice.Depth} trees fitted, with pairs between components in {choice.Fill}"
            fit.ToString()
        ]

/// RVineClusterSelect (Mueller and Czado 2017): a vine for each component of the graphical lasso, joined into one.
[<RequireQualifiedAccess>]
module ClusterSelect =
    /// Held-out rows choose the graph and the fill.
    let defaults: ClusterSelectOptions = { MaxCluster = None; Split = false; Fill = None; FillFamilies = None }

    let private check
        (cluster: ClusterSelectOptions)
        (options: FitOptions)
        (data: CopulaData)
        : Result<unit, VineError> =
        seq {
            for limit in Option.toList cluster.MaxCluster do
                if limit < 1 then
                    $"the largest cluster must have at least 1 variable, not {limit}"

            for fill in Option.toList cluster.Fill do
                if fill < 0 then
                    $"the fill level must be at least 0, not {fill}"

            if not options.Shape.IsRVine then
                "cluster selection chooses an R-vine of its own, so it takes no other shape or structure"
        }
        |> requireNone ErrorKind.InvalidOption
        |> Result.bind (fun () -> Fit.checkWidth data)
        |> Result.bind (fun () -> Fit.checkData data)

    let private choose
        (execution: Execution)
        (cluster: ClusterSelectOptions)
        (inside: FitOptions, between: FitOptions)
        (most: int)
        (data: CopulaData)
        : Result<ClusterChoice * string list, VineError> =
        let threshold =
            cluster.MaxCluster |> Option.map (if cluster.Split then Threshold.SplitAbove else Threshold.Within)

        if data.Rows >= ClusterChoice.FewestRows then
            ClusterChoice.choose execution (inside, between) (threshold, cluster.Fill, most) data
            |> Result.map (fun choice -> choice, [])
        else
            let choice = {
                Threshold = defaultArg threshold Threshold.Modular
                Depth = min 1 most
                Fill = List.min [ 1; most; defaultArg cluster.Fill 1 ]
                Rows = 0
                Scores = []
            }

            Ok(choice, [ $"{data.Rows} rows are too few to hold any out, so no tree after the first was fitted" ])

    let private grow
        (execution: Execution)
        (data: CopulaData)
        (variables: Dissmann.Group)
        (depth: int)
        (settings: ClusterTrees.Settings)
        : Dissmann.FittedTree[] =
        let truncated = { settings with Inside = { settings.Inside with Truncation = Some depth } }

        // On one machine the components grow together, so that the largest does not keep one thread alone at work.
        if execution.Runner.IsNone then
            ClusterTrees.run execution truncated variables
        else
            // A depth that cuts no component stays out of the tasks, whose bytes name them in a checkpoint.
            let own = if depth < settings.Components[0].Length - 1 then truncated else settings
            let solved = ComponentTasks.solve (Execution.part 0.0 0.5 execution) data own
            ClusterTrees.run (Execution.part 0.5 1.0 execution) { truncated with Known = solved.Known } variables

    let private ofRows
        (execution: Execution)
        (cluster: ClusterSelectOptions)
        (options: FitOptions)
        (data: CopulaData)
        : Result<ClusterFit, VineError> =
        let d = data.Dimension
        let between = { options with Families = defaultArg cluster.FillFamilies options.Families }

        result {
            do! FitOptions.check options
            do! FitOptions.check between |> within "between clusters"
            do! check cluster options data
            let most = min (d - 1) (defaultArg options.Truncation d)

            Tasks.start execution "cluster selection" (fun out ->
                (Wire.option Wire.int).Write out cluster.MaxCluster
                out.Write cluster.Split
                (Wire.option Wire.int).Write out cluster.Fill
                List.iter (FitWire.options.Write out) [ options; between ]
                VineWire.data.Write out data)

            let! choice, tooFew = choose (Execution.part 0.0 0.7 execution) cluster (options, between) most data
            let table = Threshold.screen (Execution.part 0.7 0.72 execution) data
            let! blocks = Threshold.solve (Execution.part 0.72 0.73 execution) table choice.Threshold
            let graph, noRefit = GraphicalLasso.refitted (Execution.part 0.73 0.75 execution) data table.Scores blocks

            let fitted =
                { ClusterTrees.settingsOf options between blocks with Fill = choice.Fill }
                |> grow (Execution.part 0.75 0.99 execution) data table.Variables choice.Depth
                |> Fit.ofTrees options data (Array.init d id) table.Variables

            let warnings = fitted.Warnings @ tooFew @ Threshold.splitWarnings table choice.Threshold @ noRefit
            let warned = VineFit(fitted.Vine, data.Rows, fitted.LogLikelihood, options.DependencePrior, warnings)
            execution.Progress 1.0
            return ClusterFit(warned, graph, choice, Screening.sizes table.Linkage)
        }

    /// Inside a component, a pair that the graph separates is independent, and the others are fitted. Between
    /// components, pairs are shortlisted by Kendall's tau. Every tree is weighed by AIC, whatever `options.EdgeWeight`.
    /// Held-out rows choose the depth, up to `options.Truncation`, and the graph and the fill unless they are given.
    let fit
        (execution: Execution)
        (cluster: ClusterSelectOptions)
        (options: FitOptions)
        (data: CopulaData)
        : Result<ClusterFit, VineError> =
        let last (share: Execution) (rows: CopulaData) : Result<ClusterFit, VineError> =
            ofRows share cluster options (rows.WithSeen [||])

        data
        |> Fit.observing
            execution
            StochasticEm.Effort.Quick
            (fun share -> last share >> Result.map _.Fit.Vine)
            last
            (fun observed found -> found.With(Fit.scoredOn execution observed found.Fit))

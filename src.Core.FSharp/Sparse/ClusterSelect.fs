namespace VineFunctional.Core

/// Start from `ClusterSelect.defaults`.
type ClusterSelectOptions = {
    /// The threshold dimension: the graph is the densest on the lasso's path with no larger component. With none, the
    /// data chooses the graph, and components of more than 100 variables are split.
    MaxCluster: int option
    /// With `MaxCluster`: take the data's graph if that is denser, and split its larger components, each by a stronger
    /// penalty on it alone.
    Split: bool
    /// The trees in which pairs between components are fitted. With none, ln d rounded up.
    Fill: int option
    /// The candidates between components. With none, the same as inside them.
    FillFamilies: Family list option
}

/// A sparse vine, with the graph that it was built on.
[<Sealed>]
type ClusterFit internal (fit: VineFit, graph: GaussianGraph, fill: int, path: struct (float * int * int)[]) =
    /// The vine, and how well it fits.
    member _.Fit: VineFit = fit

    /// The components, and the Gaussian graphical model's own fit.
    member _.Graph: GaussianGraph = graph

    /// The trees in which pairs between components were fitted.
    member _.Fill: int = fill

    /// Each penalty of the lasso's path, with the number of its components and the size of the largest, before any split.
    member internal _.Path: struct (float * int * int)[] = path

/// RVineClusterSelect (Mueller and Czado 2017): a vine for each component of the graphical lasso, joined into one.
[<RequireQualifiedAccess>]
module ClusterSelect =
    /// The data chooses the graph, and ln d trees are filled.
    let defaults: ClusterSelectOptions = { MaxCluster = None; Split = false; Fill = None; FillFamilies = None }

    /// A component's cost grows with the square of its size, and the vine's file with d times the largest.
    [<Literal>]
    let private DefaultLimit = 100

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

    let private chooseGraph
        (execution: Execution)
        (cluster: ClusterSelectOptions)
        (data: CopulaData)
        (variables: Dissmann.Group)
        : Result<GaussianGraph * Linkage, VineError> =
        let scores = variables |> Array.map (_.Series >> Scores.standardised)
        let linkage = Screening.ofScores (Execution.part 0.0 0.8 execution) scores

        let step =
            match cluster.MaxCluster with
            | None -> Screening.mostModular data.Rows linkage
            | Some limit when cluster.Split ->
                max (Screening.mostModular data.Rows linkage) (Screening.lastWithin limit linkage)
            | Some limit -> Screening.lastWithin limit linkage

        Screening.splitAbove (defaultArg cluster.MaxCluster DefaultLimit) step linkage
        |> Lasso.solve (Execution.part 0.8 1.0 execution) (GraphicalLasso.sampleOf scores) [||]
        |> Result.map (fun solved -> GraphicalLasso.graphOf data solved, linkage)

    /// Inside a component, a pair that the graph separates is independent, and the others are fitted. Between
    /// components, pairs are shortlisted by Kendall's tau. Every tree is weighed by AIC, whatever `options.EdgeWeight`.
    let fit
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
            let fill = min most (defaultArg cluster.Fill (int (ceil (log (float d)))))

            Tasks.start execution "cluster selection" (fun out ->
                (Wire.option Wire.int).Write out cluster.MaxCluster
                out.Write cluster.Split
                out.Write fill
                List.iter (FitWire.options.Write out) [ options; between ]
                VineWire.data.Write out data)

            let variables = Dissmann.variables execution data
            let! graph, linkage = chooseGraph (Execution.part 0.0 0.1 execution) cluster data variables

            let settings: ClusterTrees.Settings = {
                Inside = options
                Between = between
                Fill = fill
                Components = graph.Clusters |> Array.map _.Variables
                Edges = Array.ofList graph.Edges
                Known = None
            }

            // On one machine the components grow together, so that the largest does not keep one thread alone at work.
            let trees =
                if execution.Runner.IsNone then
                    ClusterTrees.run (Execution.part 0.1 0.99 execution) settings variables
                else
                    let solved = ComponentTasks.solve (Execution.part 0.1 0.6 execution) data settings
                    ClusterTrees.run (Execution.part 0.6 0.99 execution) solved variables

            let fitted = Fit.ofTrees options data (Array.init d id) variables trees
            execution.Progress 1.0
            return ClusterFit(fitted, graph, fill, Screening.sizes linkage)
        }

namespace VineFunctional.Core

/// How large a sparse vine its rows can carry.
[<NoEquality; NoComparison>]
type internal ClusterChoice = {
    Threshold: Threshold
    Depth: int
    Fill: int
    /// How many rows were held out, and their mean log density at each depth that was tried, from 0.
    Rows: int
    Scores: float list
}

/// Chooses the threshold, the depth and the fill by cross-validation.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ClusterChoice =
    /// A fold's vine has fewer rows than the final one, and so carries fewer trees. A short table feels that most.
    let private foldCount (rows: int) : int = if rows < 100 then 10 else 5

    /// No further fold is fitted once this many rows, and this many values, have been held out.
    [<Literal>]
    let private EnoughRows = 50.0

    [<Literal>]
    let private EnoughValues = 100_000.0

    /// A smaller table has no rows to spare.
    [<Literal>]
    let FewestRows = 10

    let private foldsOf (data: CopulaData) : Fold[] =
        let folds = foldCount data.Rows
        let division, dealt = Folds.dealt folds (CopulaData(None, data.Columns))
        let wanted = max EnoughRows (EnoughValues / float data.Dimension)
        let count = min folds (int (ceil (wanted * float folds / float data.Rows)))
        Array.init count (fun fold -> Folds.take division fold dealt)

    let private share (index: int) (count: int) : Execution -> Execution = Execution.nth index count

    /// Graphs are compared by Gaussian pairs from Kendall's tau, which need no search.
    let gaussian (options: FitOptions) : FitOptions = {
        options with
            Families = Family.Gaussian :: List.filter _.IsIndependence options.Families
            Estimator = Estimator.TauInversion
            Simplified = true
    }

    /// The first candidate, or the best of those that beat it by two standard errors of the rows' differences.
    let private winner (scored: ('T * float[])[]) : 'T =
        let first = snd scored[0]

        let lead (_: 'T, logDensities: float[]) : float =
            let gain = Folds.mean (Array.create first.Length 1.0) (Array.map2 (-) logDensities first)
            if gain.Value > 2.0 * gain.Error then gain.Value else 0.0

        fst (Array.maxBy lead scored)

    /// The depth is at most `most`. The threshold and the fill are chosen only where none is given.
    let choose
        (execution: Execution)
        (inside: FitOptions, between: FitOptions)
        (threshold: Threshold option, fill: int option, most: int)
        (data: CopulaData)
        : Result<ClusterChoice, VineError> =
        let quiet = Execution.silent execution

        let training, heldOut =
            foldsOf data
            |> Array.map (fun fold -> Threshold.screen quiet fold.Training, Dissmann.variables quiet fold.HeldOut)
            |> Array.unzip

        let sizes
            (part: Execution)
            (change: FitOptions -> FitOptions)
            (graphs: LassoBlock[][])
            : HeldOutTrees.Size list =
            graphs
            |> Array.mapi (fun fold blocks ->
                let settings = ClusterTrees.settingsOf (change inside) (change between) blocks
                let level = ClusterTrees.start settings training[fold].Variables
                ({ Settings = settings; Level = level; HeldOut = [| heldOut[fold] |] }: HeldOutTrees.Growth))
            |> HeldOutTrees.sizes part most fill

        let graphsOf (rule: Threshold) : Result<LassoBlock[][], VineError> =
            training |> traverse (fun table -> Threshold.solve quiet table rule)

        let candidates =
            threshold
            |> Option.map List.singleton
            |> Option.defaultValue Threshold.candidates
            |> List.distinctBy (fun rule -> training |> Array.map (fun table -> Threshold.clusters table rule))
            |> Array.ofList

        let split = if candidates.Length > 1 then 0.4 else 0.0

        let score (index: int, rule: Threshold) : Result<Threshold * float[], VineError> =
            let part = execution |> Execution.part 0.0 split |> share index candidates.Length

            graphsOf rule
            |> Result.map (fun graphs -> rule, (HeldOutTrees.best (sizes part gaussian graphs)).LogDensities)

        result {
            let! chosen =
                if candidates.Length > 1 then
                    Array.indexed candidates |> traverse score |> Result.map winner
                else
                    Ok candidates[0]

            let! graphs = graphsOf chosen
            let tried = sizes (Execution.part split 1.0 execution) id graphs
            let size = HeldOutTrees.best tried

            return {
                Threshold = chosen
                Depth = size.Depth
                Fill = size.Fill
                Rows = size.LogDensities.Length
                Scores = tried |> List.map (_.LogDensities >> Array.average)
            }
        }

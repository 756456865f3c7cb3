namespace VineFunctional.Core

/// The data of a search, without its names, and its folds.
[<NoEquality; NoComparison>]
type internal Contest = {
    Data: CopulaData
    Folds: Folds
    /// The weights of each fold's held-out rows.
    Weights: float[][]
}

/// A recipe with its trials on the first folds, or on all.
[<NoEquality; NoComparison>]
type internal Entry = { Recipe: Recipe; Trials: Trial[] }

/// Compares recipes by cross-validation, on the same folds.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Contest =
    /// The folds after which hopeless recipes are dropped.
    let firstFolds (contest: Contest) : int = contest.Folds.Count / 2

    let create (count: int) (options: SearchOptions) (data: CopulaData) : Contest =
        let stream = RandomStream.ofSeed options.Seed |> RandomStream.child -1
        let folds = { Count = count; Consecutive = options.InTimeOrder; Stream = stream }

        {
            Data = CopulaData(None, data.Columns, data.GivenLimits, data.GivenWeights)
            Folds = folds
            Weights = Array.init count (fun fold -> Folds.weightsOf (Folds.take folds fold data).HeldOut)
        }

    let private byDepth (entry: Entry) : float[] = entry.Trials |> Array.map _.ByDepth |> Array.reduce (Array.map2 (+))

    /// The held-out log-likelihood at the best depth. A fit that gives some row no density is last.
    let score (entry: Entry) : float =
        byDepth entry |> Array.fold (fun best sum -> if sum > best then sum else best) -infinity

    /// The fewest trees that reach the score.
    let depth (entry: Entry) : int = Array.findIndex ((=) (score entry)) (byDepth entry)

    let rows (entry: Entry) : float[] = Array.collect _.Rows entry.Trials

    let onFirst (folds: int) (entry: Entry) : Entry = { entry with Trials = Array.take folds entry.Trials }

    /// The weights of the rows that the first folds hold out.
    let weightsOf (folds: int) (contest: Contest) : float[] = Array.concat (Array.take folds contest.Weights)

    let fitsOf (entries: Entry list) : int = entries |> List.sumBy _.Trials.Length

    /// By how many standard errors one entry is ahead of another, on the folds that both have.
    let lead (contest: Contest) (first: Entry) (second: Entry) : float =
        let count = min first.Trials.Length second.Trials.Length
        let a, b, weights = onFirst count first, onFirst count second, weightsOf count contest
        let error = (Folds.heldOutMean contest.Data weights (Array.map2 (-) (rows a) (rows b))).Error
        (score a - score b) / Array.sum weights / max 1e-12 error

    /// The entries with their trials up to this many folds.
    let private extend (execution: Execution) (contest: Contest) (folds: int) (entries: Entry list) : Entry list =
        let tasks = [|
            for entry in entries do
                for fold in entry.Trials.Length .. folds - 1 -> entry.Recipe, fold
        |]

        let trials = Tasks.run execution RecipeTasks.trials (contest.Data, contest.Folds) tasks

        let complete (next: int) (entry: Entry) : Entry * int =
            let count = folds - entry.Trials.Length
            { entry with Trials = Array.append entry.Trials (Array.sub trials next count) }, next + count

        List.mapFold complete 0 entries |> fst

    /// Entries without trials, for the recipes that would fit something new.
    let private entriesOf (known: Entry list) (recipes: Recipe list) : Entry list =
        List.map _.Recipe known @ recipes
        |> List.indexed
        |> List.distinctBy (fun (_, recipe) -> recipe.Options, recipe.Margin)
        |> List.filter (fun (place, _) -> place >= known.Length)
        |> List.map (fun (_, recipe) -> { Recipe = recipe; Trials = [||] })

    /// The known entries, and after them the new recipes on the first folds.
    let sample (execution: Execution) (contest: Contest) (known: Entry list) (recipes: Recipe list) : Entry list =
        known @ extend execution contest (firstFolds contest) (entriesOf known recipes)

    /// The entries on all folds.
    let finish (execution: Execution) (contest: Contest) (entries: Entry list) : Entry list =
        extend execution contest contest.Folds.Count entries

    /// The known entries, and after them the new recipes on all folds.
    let enter (execution: Execution) (contest: Contest) (known: Entry list) (recipes: Recipe list) : Entry list =
        known @ finish execution contest (entriesOf known recipes)

    let isComplete (contest: Contest) (entry: Entry) : bool = entry.Trials.Length = contest.Folds.Count

    /// The best of the entries that ran on all folds. A tie goes to the earlier.
    let best (contest: Contest) (entries: Entry list) : Entry =
        entries |> List.filter (isComplete contest) |> List.maxBy score

    /// As `enter`, but of the new recipes only the `most` best go on after the first folds, and none that is two
    /// standard errors behind another.
    let race
        (execution: Execution)
        (contest: Contest)
        (most: int)
        (known: Entry list)
        (recipes: Recipe list)
        : Entry list =
        let started =
            extend (Execution.part 0.0 0.6 execution) contest (firstFolds contest) (entriesOf known recipes)
            |> List.sortByDescending score

        let leaders = List.truncate 1 started @ (if known.IsEmpty then [] else [ best contest known ])

        let hopeful =
            started
            |> List.filter (fun entry -> leaders |> List.forall (fun leader -> not (lead contest leader entry > 2.0)))
            |> List.truncate most

        let dropped =
            started
            |> List.filter (fun entry -> hopeful |> List.forall (fun other -> other.Recipe <> entry.Recipe))

        known @ finish (Execution.part 0.6 1.0 execution) contest hopeful @ dropped

    /// The recipes' vines on all rows, without names.
    let fitAll (execution: Execution) (contest: Contest) (recipes: Recipe list) : Vine list =
        Tasks.run execution RecipeTasks.fits (Folds.untied contest.Folds contest.Data) (Array.ofList recipes)
        |> List.ofArray

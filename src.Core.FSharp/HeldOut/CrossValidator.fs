namespace VineFunctional.Core

/// The data of a search, without its names, and its folds.
[<NoEquality; NoComparison>]
type internal CrossValidator = {
    Data: CopulaData
    Folds: Folds
    /// The weights of each fold's held-out rows.
    Weights: float[][]
}

/// A candidate with its scores on the first folds, or on all.
[<NoEquality; NoComparison>]
type internal CandidateScores = { Candidate: Candidate; ByFold: FoldScore[] }

/// Compares candidates by cross-validation, on the same folds.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal CrossValidator =
    /// The folds after which hopeless candidates are dropped.
    let firstFolds (validator: CrossValidator) : int = validator.Folds.Count / 2

    let create (count: int) (options: SearchOptions) (data: CopulaData) : CrossValidator =
        let stream = RandomStream.ofSeed options.Seed |> RandomStream.child -1
        let folds = { Count = count; Consecutive = options.InTimeOrder; Stream = stream }

        {
            Data = CopulaData(None, data.Columns, data.GivenLimits, data.GivenWeights)
            Folds = folds
            Weights = Array.init count (fun fold -> Folds.weightsOf (Folds.take folds fold data).HeldOut)
        }

    let private byDepth (scores: CandidateScores) : float[] =
        scores.ByFold |> Array.map _.ByDepth |> Array.reduce (Array.map2 (+))

    /// The held-out log-likelihood at the best depth. A fit that gives some row no density is last.
    let score (scores: CandidateScores) : float =
        byDepth scores |> Array.fold (fun best sum -> if sum > best then sum else best) -infinity

    /// The fewest trees that reach the score.
    let depth (scores: CandidateScores) : int = Array.findIndex ((=) (score scores)) (byDepth scores)

    let rows (scores: CandidateScores) : float[] = Array.collect _.Rows scores.ByFold

    let onFirst (folds: int) (scores: CandidateScores) : CandidateScores = {
        scores with
            ByFold = Array.take folds scores.ByFold
    }

    /// The weights of the rows that the first folds hold out.
    let weightsOf (folds: int) (validator: CrossValidator) : float[] = Array.concat (Array.take folds validator.Weights)

    let fitsOf (entries: CandidateScores list) : int = entries |> List.sumBy _.ByFold.Length

    /// By how many standard errors one candidate is ahead of another, on the folds that both have.
    let lead (validator: CrossValidator) (first: CandidateScores) (second: CandidateScores) : float =
        let count = min first.ByFold.Length second.ByFold.Length
        let a, b, weights = onFirst count first, onFirst count second, weightsOf count validator
        let error = (Folds.heldOutMean validator.Data weights (Array.map2 (-) (rows a) (rows b))).Error
        (score a - score b) / Array.sum weights / max 1e-12 error

    /// The candidates with their scores up to this many folds.
    let private extend
        (execution: Execution)
        (validator: CrossValidator)
        (folds: int)
        (entries: CandidateScores list)
        : CandidateScores list =
        let tasks = [|
            for scores in entries do
                for fold in scores.ByFold.Length .. folds - 1 -> scores.Candidate, fold
        |]

        let foldScores = Tasks.run execution CandidateTasks.foldScores (validator.Data, validator.Folds) tasks

        let complete (next: int) (scores: CandidateScores) : CandidateScores * int =
            let count = folds - scores.ByFold.Length
            { scores with ByFold = Array.append scores.ByFold (Array.sub foldScores next count) }, next + count

        List.mapFold complete 0 entries |> fst

    /// Empty scores for the candidates that would fit something new.
    let private entriesOf (known: CandidateScores list) (candidates: Candidate list) : CandidateScores list =
        List.map _.Candidate known @ candidates
        |> List.indexed
        |> List.distinctBy (fun (_, candidate) -> candidate.Options, candidate.ShrinkageThreshold)
        |> List.filter (fun (place, _) -> place >= known.Length)
        |> List.map (fun (_, candidate) -> { Candidate = candidate; ByFold = [||] })

    /// The known candidates, and after them the new candidates on the first folds.
    let sample
        (execution: Execution)
        (validator: CrossValidator)
        (known: CandidateScores list)
        (candidates: Candidate list)
        : CandidateScores list =
        known @ extend execution validator (firstFolds validator) (entriesOf known candidates)

    /// The candidates on all folds.
    let finish
        (execution: Execution)
        (validator: CrossValidator)
        (entries: CandidateScores list)
        : CandidateScores list =
        extend execution validator validator.Folds.Count entries

    /// The known candidates, and after them the new candidates on all folds.
    let enter
        (execution: Execution)
        (validator: CrossValidator)
        (known: CandidateScores list)
        (candidates: Candidate list)
        : CandidateScores list =
        known @ finish execution validator (entriesOf known candidates)

    let isComplete (validator: CrossValidator) (scores: CandidateScores) : bool =
        scores.ByFold.Length = validator.Folds.Count

    /// The best of the candidates that ran on all folds. A tie goes to the earlier.
    let best (validator: CrossValidator) (entries: CandidateScores list) : CandidateScores =
        entries |> List.filter (isComplete validator) |> List.maxBy score

    /// As `enter`, but of the new candidates only the `most` best go on after the first folds, and none that is two
    /// standard errors behind another.
    let race
        (execution: Execution)
        (validator: CrossValidator)
        (most: int)
        (known: CandidateScores list)
        (candidates: Candidate list)
        : CandidateScores list =
        let started =
            extend (Execution.part 0.0 0.6 execution) validator (firstFolds validator) (entriesOf known candidates)
            |> List.sortByDescending score

        let leaders = List.truncate 1 started @ (if known.IsEmpty then [] else [ best validator known ])

        let hopeful =
            started
            |> List.filter (fun scores ->
                leaders |> List.forall (fun leader -> not (lead validator leader scores > 2.0)))
            |> List.truncate most

        let dropped =
            started
            |> List.filter (fun scores -> hopeful |> List.forall (fun other -> other.Candidate <> scores.Candidate))

        known @ finish (Execution.part 0.6 1.0 execution) validator hopeful @ dropped

    /// The candidates' vines on all rows, without names.
    let fitAll (execution: Execution) (validator: CrossValidator) (candidates: Candidate list) : Vine list =
        Tasks.run execution CandidateTasks.fits (Folds.untied validator.Folds validator.Data) (Array.ofList candidates)
        |> List.ofArray

/// Chooses the members of a mixture of vines. Vines on different structures err in different ways, so their mixture is
/// better than any one of them, and it needs no simplifying assumption.
module internal VineFunctional.Core.Ensemble

/// Weights need less precision than the choice of one vine, and fewer folds leave time for more members.
[<Literal>]
let FoldCount = 3

/// The least weight of a member that is kept.
[<Literal>]
let private LeastWeight = 0.01

/// The candidates that are worth a weight on their first folds, heaviest first.
let private stacked
    (validator: CrossValidator)
    (folds: int)
    (entries: CandidateScores list)
    : (float * CandidateScores) list =
    entries
    |> List.map (CrossValidator.onFirst folds >> CrossValidator.rows)
    |> Array.ofList
    |> Stacking.weights LeastWeight (CrossValidator.weightsOf folds validator)
    |> Array.map (fun (place, weight) -> weight, entries[place])
    |> List.ofArray
    |> List.sortByDescending fst

/// Deals out turns in proportion to the shares, largest first (the method of Sainte-Lague).
let private deal (count: int) (shares: (float * 'T) list) : 'T list =
    [
        for share, item in shares do
            for turn in 0 .. count - 1 -> share / (float turn + 0.5), item
    ]
    |> List.sortByDescending fst
    |> List.take count
    |> List.map snd

/// `Effort` candidates on further structures. Each kind of pairs gets a share of them that follows its weight.
let private onStructures
    (options: SearchOptions)
    (dimension: int)
    (weighted: (float * CandidateScores) list)
    : Candidate list =
    // Unshrunk parametric pairs are much like slightly shrunk ones, and far slower.
    let isQuick (_: float, scores: CandidateScores) : bool =
        scores.Candidate.ShrinkageThreshold.IsSome || scores.Candidate.Options.Families = [ Family.Tll ]

    let stream = RandomStream.ofSeed options.Seed
    let greedy = List.tail (StructureChoice.edgeWeights dimension) |> List.truncate (options.Effort / 4)

    (if List.exists isQuick weighted then List.filter isQuick weighted else weighted)
    |> deal options.Effort
    |> List.mapi (fun index scores ->
        match List.tryItem index greedy with
        | Some weight -> StructureChoice.byWeight weight scores.Candidate
        | None -> StructureChoice.random dimension (RandomStream.child index stream) scores.Candidate)

/// The members' weights and candidates, and the number of fits that were made.
let run (execution: Execution) (options: SearchOptions) (validator: CrossValidator) : (float * Candidate) list * int =
    let pairs = PairChoice.forEnsemble (Execution.part 0.0 0.2 execution) options validator
    let useful = stacked validator (CrossValidator.firstFolds validator) pairs |> List.map snd
    let known = CrossValidator.finish (Execution.part 0.2 0.3 execution) validator useful
    let leader = CrossValidator.best validator known
    let depth = CrossValidator.depth leader

    // A vine that is best with fewer trees joins with those, beside the full one.
    let further = [
        Candidate.withDepth depth leader.Candidate
        if depth > 0 && validator.Data.Dimension > 2 then
            yield! onStructures options validator.Data.Dimension (stacked validator FoldCount known)
    ]

    let all = CrossValidator.enter (Execution.part 0.3 1.0 execution) validator known further
    let spent = CrossValidator.fitsOf all + CrossValidator.fitsOf pairs - CrossValidator.fitsOf useful
    [ for weight, scores in stacked validator FoldCount all -> weight, scores.Candidate ], spent

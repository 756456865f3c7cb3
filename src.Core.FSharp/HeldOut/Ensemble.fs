/// Chooses the members of a mixture of vines. Vines on different structures err in different ways, so their mixture is
/// better than any one of them, and it needs no simplifying assumption.
module internal VineFunctional.Core.Ensemble

/// Weights need less precision than the choice of one vine, and fewer folds leave time for more members.
[<Literal>]
let FoldCount = 3

/// The least weight of a member that is kept.
[<Literal>]
let private LeastWeight = 0.01

/// The entries that are worth a weight on their first folds, heaviest first.
let private stacked (contest: Contest) (folds: int) (entries: Entry list) : (float * Entry) list =
    entries
    |> List.map (Contest.onFirst folds >> Contest.rows)
    |> Array.ofList
    |> Stacking.weights LeastWeight (Contest.weightsOf folds contest)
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

/// `Effort` recipes on further structures. Each kind of pairs gets a share of them that follows its weight.
let private onStructures (options: SearchOptions) (dimension: int) (weighted: (float * Entry) list) : Recipe list =
    // Unshrunk parametric pairs are much like slightly shrunk ones, and far slower.
    let isQuick (_: float, entry: Entry) : bool =
        entry.Recipe.Margin.IsSome || entry.Recipe.Options.Families = [ Family.Tll ]

    let stream = RandomStream.ofSeed options.Seed
    let greedy = List.tail (StructureChoice.edgeWeights dimension) |> List.truncate (options.Effort / 4)

    (if List.exists isQuick weighted then List.filter isQuick weighted else weighted)
    |> deal options.Effort
    |> List.mapi (fun index entry ->
        match List.tryItem index greedy with
        | Some weight -> StructureChoice.byWeight weight entry.Recipe
        | None -> StructureChoice.random dimension (RandomStream.child index stream) entry.Recipe)

/// The members' weights and recipes, and the number of fits that were made.
let run (execution: Execution) (options: SearchOptions) (contest: Contest) : (float * Recipe) list * int =
    let pairs = PairChoice.forEnsemble (Execution.part 0.0 0.2 execution) options contest
    let useful = stacked contest (Contest.firstFolds contest) pairs |> List.map snd
    let known = Contest.finish (Execution.part 0.2 0.3 execution) contest useful
    let leader = Contest.best contest known
    let depth = Contest.depth leader

    // A vine that is best with fewer trees joins with those, beside the full one.
    let further = [
        Recipe.withDepth depth leader.Recipe
        if depth > 0 && contest.Data.Dimension > 2 then
            yield! onStructures options contest.Data.Dimension (stacked contest FoldCount known)
    ]

    let all = Contest.enter (Execution.part 0.3 1.0 execution) contest known further
    let spent = Contest.fitsOf all + Contest.fitsOf pairs - Contest.fitsOf useful
    [ for weight, entry in stacked contest FoldCount all -> weight, entry.Recipe ], spent

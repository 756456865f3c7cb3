/// Chooses the members of a mixture of vines. Vines on different structures err in different ways, so their mixture is
/// better than any one of them, and it needs no simplifying assumption.
module internal VineFunctional.Core.Ensemble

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
    [ for share, item in shares do for turn in 0 .. count - 1 -> share / (float turn + 0.5), item ]
    |> List.sortByDescending fst
    |> List.take count
    |> List.map snd

/// The members' weights and recipes, and the number of fits that were made.
let run (execution: Execution) (options: SearchOptions) (contest: Contest) : (float * Recipe) list * int =
    let pairs = PairChoice.forEnsemble (Execution.part 0.0 0.25 execution) options contest
    let useful = stacked contest Contest.FirstFolds pairs

    // Unshrunk parametric pairs are much like slightly shrunk ones, and are not tried on further structures too.
    let explored =
        match useful |> List.filter (fun (_, entry) -> entry.Recipe.Margin.IsSome || entry.Recipe.Options.Families = [ Family.Tll ]) with
        | [] -> useful
        | some -> some

    let stream = RandomStream.ofSeed options.Seed
    let greedy = List.truncate (options.Effort / 4) (List.tail StructureChoice.edgeWeights)

    let onStructures =
        deal options.Effort explored
        |> List.mapi (fun index entry ->
            match List.tryItem index greedy with
            | Some weight -> StructureChoice.byWeight weight entry.Recipe
            | None -> StructureChoice.random contest.Data.Dimension (RandomStream.child index stream) entry.Recipe)

    // A vine that is best with fewer trees joins with those, beside the full one.
    let shallow = [ for _, entry in useful -> Recipe.withDepth (Contest.depth entry) entry.Recipe ]

    let all =
        Contest.finish (Execution.part 0.25 0.3 execution) contest (List.map snd useful)
        |> fun known -> Contest.enter (Execution.part 0.3 1.0 execution) contest known (List.truncate 1 shallow @ onStructures)

    let spent = Contest.fitsOf all + Contest.fitsOf pairs - Contest.fitsOf (List.map snd useful)
    [ for weight, entry in stacked contest Contest.FoldCount all -> weight, entry.Recipe ], spent

namespace VineFunctional.Core

open System

/// A pair's formulas in some rows, and the same after a small step in each parameter that it depends on.
[<NoEquality; NoComparison>]
type internal ChainLink = { Pair: Oriented; Nudged: (int * Oriented)[] }

/// The D-vine of each subject's visits, ready for a pass.
[<NoEquality; NoComparison>]
type internal Chain = {
    /// How many earlier visits a visit depends on.
    Memory: int
    IsGaussian: bool
    /// Subjects may share a strip if they are of one group.
    GroupOf: int -> int
    /// For a subject, a tree and a first visit, the correlation of the Gaussian pair with the same tau.
    Partial: int -> int -> int -> float
    /// Takes each row's subject, each visit's values, a tree and a first visit. None is an independent pair.
    Link: int[] -> (int -> float[]) -> int -> int -> ChainLink option
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Chain =
    /// Each subject has the smallest of the vines that reaches its last visit. `nudged` has them after a small step in
    /// each parameter.
    let ofVines (panel: Panel) (vines: Vine[]) (nudged: Vine[][]) : Chain =
        let groups =
            panel
            |> Array.map (fun visits -> vines |> Array.findIndex (fun vine -> vine.Dimension >= Panel.reach visits))

        let isAbsent (pair: PairCopula) : bool = pair.Family.IsIndependence

        let depth (vine: Vine) : int =
            1 + defaultArg (Array.tryFindIndexBack (Array.exists (isAbsent >> not)) vine.Pairs) -1

        let linksOf (group: int) (vine: Vine) : (PairCopula * (int * PairCopula)[]) option[][] =
            vine.Pairs
            |> Array.mapi (fun tree ->
                Array.mapi (fun start pair ->
                    if isAbsent pair then
                        None
                    else
                        let others = nudged |> Array.map (fun own -> own[group].Pairs[tree][start])
                        Some(pair, Array.indexed others |> Array.filter (snd >> (<>) pair))))

        let links = Array.mapi linksOf vines

        let find (subject: int) (tree: int) (start: int) : (PairCopula * (int * PairCopula)[]) option =
            let own = links[groups[subject]]
            if tree < own.Length && start < own[tree].Length then own[tree][start] else None

        let isGaussian (pair: PairCopula) : bool = isAbsent pair || (pair.Family.IsGaussian && pair.Variation.IsNone)

        {
            Memory = vines |> Array.map depth |> Array.max
            IsGaussian = vines |> Array.forall (_.Pairs >> Array.forall (Array.forall isGaussian))
            GroupOf = Array.get groups
            Partial =
                fun subject tree start ->
                    match find subject tree start with
                    | Some(pair, _) -> (PairCopula.matchedGaussian pair).Parameters[0]
                    | None -> 0.0
            Link =
                fun subjects valuesOf tree start ->
                    find subjects[0] tree start
                    |> Option.map (fun (pair, others) -> {
                        Pair = pair.Given valuesOf
                        Nudged = others |> Array.map (fun (index, other) -> index, other.Given valuesOf)
                    })
        }

    /// Each subject's taus, by tree and first visit.
    let tausOf (execution: Execution) (trees: int) (times: float[][]) (fading: Fading) : float[][][] =
        Execution.map (Execution.silent execution) times.Length (fun subject ->
            Fading.partials fading trees times[subject] |> Array.map (Array.map Fading.tau))

    /// From each tree's family and each subject's taus; and from the same after a small step in each parameter.
    let ofTaus (trees: PairCopula[], taus: float[][][]) (nudged: (PairCopula[] * float[][][])[]) : Chain =
        let prepare (shapes: PairCopula[], own: float[][][]) : int[] -> int -> int -> Oriented =
            let byTau = shapes |> Array.map (fun shape -> Variation.byTau shape.Family shape.Parameters)

            fun subjects tree start ->
                let values = Strip.init subjects.Length (fun row -> own[subjects[row]].[tree].[start])
                let inner, shape = byTau[tree] values, shapes[tree]

                {
                    Straight = fun () -> Variation.rotated shape.Rotation (Fading.negative shape) values inner
                    Swapped =
                        fun () -> Variation.rotated shape.Rotation (Rotate.swapped (Fading.negative shape)) values inner
                }

        let pairAt, othersAt = prepare (trees, taus), Array.map prepare nudged

        let moves (tree: int) (index: int) : bool =
            let shapes, own = nudged[index]
            shapes[tree] <> trees[tree] || not (Object.ReferenceEquals(own, taus))

        {
            Memory = min trees.Length taus[0].Length
            IsGaussian = trees |> Array.forall _.Family.IsGaussian
            GroupOf = fun _ -> 0
            Partial = fun subject tree start -> sin (0.5 * Math.PI * taus[subject].[tree].[start])
            Link =
                fun subjects _ tree start ->
                    Some {
                        Pair = pairAt subjects tree start
                        Nudged = [|
                            for index in Seq.filter (moves tree) (seq { 0 .. nudged.Length - 1 }) ->
                                index, othersAt[index] subjects tree start
                        |]
                    }
        }

    let ofFading (execution: Execution) (times: float[][]) (fading: Fading) (nudged: Fading[]) : Chain =
        let taus = tausOf execution fading.Trees.Length times fading

        let variant (other: Fading) : PairCopula[] * float[][][] =
            other.Trees,
            (if { other with Trees = fading.Trees } = fading then
                 taus
             else
                 tausOf execution fading.Trees.Length times other)

        ofTaus (fading.Trees, taus) (Array.map variant nudged)

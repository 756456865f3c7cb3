namespace VineFunctional.Core

open System.Collections.Generic

/// A vine copula: a structure, a pair copula on each edge, and the variables' names. Beyond its trees it is
/// independent. Two are equal when all three parts are.
[<Sealed>]
type Vine
    private
    (
        names: string[] option,
        structure: Structure,
        pairs: Lazy<PairCopula[][]>,
        atoms: Atoms option[],
        form: FactorForm option
    ) =
    let plan = lazy (Plan.create structure pairs.Value atoms)
    let isSimplified = lazy (form.IsSome || pairs.Value |> Array.forall (Array.forall _.Variation.IsNone))

    let quickPlan =
        match form with
        | None -> plan
        | Some own ->
            lazy
                (let order, roots = structure.Order, own.RootPairs.Length
                 let head = Plan.create (Structure.OfRoots(order, roots)) (Factors.pairs own order roots) atoms

                 {
                     head with
                         StepCount = head.StepCount + order.Length * (1 + Factors.count own.Factors / 8)
                         Hidden = Some(FactorPlan.create own.Factors order[.. order.Length - 1 - roots])
                 })

    internal new(names: string[] option, structure: Structure, pairs: PairCopula[][]) =
        Vine(names, structure, Lazy<PairCopula[][]>.CreateFromValue pairs, [||], None)

    /// The C-vine with all trees that a factor form stands for. Its pairs are written out only when they are read.
    static member internal OfFactors
        (names: string[] option, order: int[], form: FactorForm, atoms: Atoms option[])
        : Vine =
        let trees = order.Length - 1
        Vine(names, Structure.OfRoots(order, trees), lazy (Factors.pairs form order trees), atoms, Some form)

    /// The structure.
    member _.Structure: Structure = structure

    /// The number of variables.
    member _.Dimension: int = structure.Dimension

    /// The variables' names; V1, V2 and so on when they have none.
    member _.Names: string list = Names.shown structure.Dimension names |> List.ofArray

    /// Whether the variables were given names. Without them, they meet data and other vines by position.
    member _.HasNames: bool = names.IsSome

    /// The number of hidden factors, which is 0 unless it is a factor vine.
    member _.FactorCount: int = form |> Option.fold (fun _ own -> Factors.count own.Factors) 0

    member internal _.GivenNames: string[] option = names
    member internal _.Form: FactorForm option = form
    member internal _.Named(own: string[] option) : Vine = Vine(own, structure, pairs, [||], form)

    /// By tree and column. The column's variable is a pair's first argument.
    member internal _.Pairs: PairCopula[][] = pairs.Value

    /// Whether no pair's tau depends on its conditioning variables.
    member internal _.IsSimplified: bool = isSimplified.Value

    /// Has a step for every dependent pair.
    member internal _.Plan: Plan = plan.Value

    /// Gives a `Pass` the same results, and takes a factor vine through its factors.
    member internal _.QuickPlan: Plan = quickPlan.Value

    /// By variable, or empty. Only the copy that a joint model runs has any, and it is never handed out.
    member internal _.Atoms: Atoms option[] = atoms

    /// Only pairs can condition on a wide interval, so one among the factors' variables loses the form.
    member internal _.WithAtoms(own: Atoms option[]) : Vine =
        let isKept (kept: FactorForm) : bool =
            structure.Order[.. structure.Dimension - 1 - kept.RootPairs.Length]
            |> Array.forall (fun variable ->
                Array.tryItem variable own |> Option.flatten |> Option.forall (fun all -> Atoms.hidden all < 0.08))

        Vine(names, structure, pairs, own, Option.filter isKept form)

    override _.Equals(other: objnull) : bool =
        match other with
        | :? Vine as that when form.IsSome || that.Form.IsSome ->
            that.GivenNames = names && that.Structure.Order = structure.Order && that.Form = form
        | :? Vine as that -> that.GivenNames = names && that.Structure = structure && that.Pairs = pairs.Value
        | _ -> false

    override _.GetHashCode() : int =
        if form.IsSome then hash (names, form) else hash (names, structure, pairs.Value)

    /// A table of the first pairs that are not independent.
    override _.ToString() : string =
        match form with
        | Some own -> $"factor vine of {structure.Dimension} variables: {Factors.describe own}"
        | None -> VineText.table (Names.shown structure.Dimension names) structure pairs.Value

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Vine =
    /// The vine with `pairOf edge` on each edge, as the copula of (edge.First, edge.Second).
    let create (structure: Structure) (pairOf: Edge -> PairCopula) : Vine =
        let pairAt (tree: int) (column: int) : PairCopula = pairOf (Structure.edgeAt structure tree column)
        Vine(None, structure, Columns.table structure.Dimension structure.TreeCount pairAt)

    /// The vine of these edges, in any order, each with the copula of (edge.First, edge.Second). Edges that do not form
    /// a regular vine are refused, with the rule that they break.
    let ofEdges (dimension: int) (edges: (Edge * PairCopula) seq) : Result<Vine, VineError> =
        let listed = Seq.toArray edges

        Structure.ofEdges dimension (Seq.map fst listed)
        |> Result.map (fun structure ->
            let byPair = Dictionary<int * int, PairCopula>()

            for edge, pair in listed do
                byPair[(edge.First, edge.Second)] <- pair
                byPair[(edge.Second, edge.First)] <- PairCopula.swap pair

            create structure (fun edge -> byPair[(edge.First, edge.Second)]))

    /// Every edge with its copula, by tree and then by column. A pair whose tau varies is given at its mean tau.
    let edges (vine: Vine) : (Edge * PairCopula) list =
        List.zip (Structure.edges vine.Structure) [ for pair in Seq.concat vine.Pairs -> pair.WithVariation None ]

    /// Those of `edges` whose pair is not independent. A sparse vine has far fewer.
    let dependentEdges (vine: Vine) : (Edge * PairCopula) list = [
        for tree, pairs in Array.indexed vine.Pairs do
            for column in 0 .. pairs.Length - 1 do
                if not pairs[column].Family.IsIndependence then
                    Structure.edgeAt vine.Structure tree column, pairs[column].WithVariation None
    ]

    /// Whether it is a t copula, perhaps truncated: tree m has nu + m - 1 degrees of freedom, in at least two trees.
    let private hasOneNu (vine: Vine) : bool =
        let nuOf (tree: int) (pair: PairCopula) : float =
            if pair.Family.IsStudent && pair.Variation.IsNone then
                pair.Parameters[1] - float tree
            else
                nan

        let byTree (tree: int) : PairCopula[] -> float seq = Seq.filter (_.IsIndependent >> not) >> Seq.map (nuOf tree)
        let all = Seq.mapi byTree vine.Pairs |> Seq.filter (Seq.isEmpty >> not)

        match Seq.tryItem 1 all |> Option.map Seq.head with
        | Some nu -> Seq.concat all |> Seq.forall (fun own -> abs (own - nu) <= 1e-9 * nu)
        | None -> false

    /// The number of parameters of all its pairs; for a smooth fit, the effective number.
    /// A t copula counts its nu once, and a factor vine the parameters of its factors.
    let parameterCount (vine: Vine) : float =
        match vine.Form with
        | Some form -> Factors.parameterCount form
        | None when hasOneNu vine ->
            1.0
            + Array.sumBy (Array.sumBy (fun (pair: PairCopula) -> if pair.IsIndependent then 0.0 else 1.0)) vine.Pairs
        | None -> vine.Pairs |> Array.sumBy (Array.sumBy PairCopula.parameterCount)

    /// The factor vine that goes on from a truncated C-vine, whose roots end its diagonal.
    let internal withFactors (factors: Factors) (head: Vine) : Vine =
        let byVariable (pairs: PairCopula[]) : PairCopula[] =
            Columns.inverse head.Structure.Order
            |> Array.map (fun column -> defaultArg (Array.tryItem column pairs) PairCopula.independence)

        let form = { RootPairs = Array.map byVariable head.Pairs; Factors = factors }
        Vine.OfFactors(head.GivenNames, head.Structure.Order, form, [||])

    /// The same vine with these names, or with none if there are none. Otherwise there must be one for each variable,
    /// none empty and no two the same.
    let withNames (names: string seq) (vine: Vine) : Result<Vine, VineError> =
        Names.check vine.Dimension names |> Result.map vine.Named

    /// Replaces each pair. Unlike `mapPairs`, it passes a non-simplified pair with its tau function.
    let internal mapStored (change: PairCopula -> PairCopula) (vine: Vine) : Vine =
        Vine(vine.GivenNames, vine.Structure, Array.map (Array.map change) vine.Pairs)

    /// The simplified vine with the same structure and each pair replaced.
    let mapPairs (change: PairCopula -> PairCopula) (vine: Vine) : Vine =
        mapStored (fun pair -> change (pair.WithVariation None)) vine

    let private withConditionsAt (place: int -> int) : Vine -> Vine =
        mapStored (fun pair -> pair.WithVariation(Option.map (Variation.relabel place) pair.Variation))

    /// The vine with the same structure and Kendall's taus, and only Gaussian pairs.
    let matchedGaussian (vine: Vine) : Vine =
        match vine.Form with
        | Some form ->
            let matched = {
                RootPairs = Array.map (Array.map PairCopula.matchedGaussian) form.RootPairs
                Factors = { form.Factors with Degrees = Factors.Gaussian }
            }

            Vine.OfFactors(vine.GivenNames, vine.Structure.Order, matched, [||])
        | None -> mapPairs PairCopula.matchedGaussian vine

    /// Only the first trees. With none, the variables are independent. A negative number of trees is refused.
    let truncate (trees: int) (vine: Vine) : Result<Vine, VineError> =
        match vine.Form, vine.Structure.Order with
        | Some _, order when trees >= order.Length - 1 -> Ok vine
        | Some form, order when trees >= 0 ->
            Ok(Vine(vine.GivenNames, Structure.OfRoots(order, trees), Factors.pairs form order trees))
        | _ ->
            Structure.truncate trees vine.Structure
            |> Result.map (fun structure -> Vine(vine.GivenNames, structure, Array.truncate trees vine.Pairs))

    /// The trees that a vine is stored with: for a factor vine, those of its roots.
    let internal head (vine: Vine) : Vine =
        match vine.Form, vine.Structure.Order with
        | Some form, order ->
            let roots = form.RootPairs.Length
            Vine(vine.GivenNames, Structure.OfRoots(order, roots), Factors.pairs form order roots)
        | None, _ -> vine

    /// The same variables and diagonal with no dependence.
    let matchedIndependence (vine: Vine) : Vine = certain (truncate 0 vine)

    /// The same distribution with variable i, and its name, moved to place `labels[i]`. `labels` must list each place
    /// from 0 once.
    let relabel (labels: int seq) (vine: Vine) : Result<Vine, VineError> =
        let places, stored = Seq.toArray labels, head vine

        Structure.relabel places stored.Structure
        |> Result.map (fun structure ->
            let moved = Vine(vine.GivenNames |> Option.map (Array.permute (Array.get places)), structure, stored.Pairs)

            match vine.Form with
            | Some form -> withFactors (Factors.relabel vine.Dimension places form.Factors) moved
            | None -> withConditionsAt (Array.get places) moved)

    /// Drops the first `columns` diagonal variables, and returns the vine of the rest. They keep their order and names.
    let trim (columns: int) (vine: Vine) : Result<Vine, VineError> =
        let stored = head vine

        Structure.trim columns stored.Structure
        |> Result.map (fun structure ->
            let kept = Array.sort vine.Structure.Order[columns..]
            let pairs = Array.init structure.TreeCount (fun tree -> stored.Pairs[tree][columns..])

            let rest =
                Vine(vine.GivenNames |> Option.map (fun names -> Array.map (Array.get names) kept), structure, pairs)

            match vine.Form with
            | Some form when kept.Length > form.RootPairs.Length + 1 ->
                withFactors (Factors.only kept form.Factors) rest
            | _ -> withConditionsAt (fun variable -> System.Array.BinarySearch(kept, variable)) rest)

    /// Puts pairs on a structure that was built from their edges.
    /// `firstOf tree edge` is the variable that is that pair's first argument.
    let internal ofPeeled
        (names: string[] option)
        (firstOf: int -> int -> int)
        (pairs: PairCopula[][])
        (structure: Structure, origins: int[][])
        : Vine =
        let place (tree: int) (column: int) (edge: int) : PairCopula =
            if firstOf tree edge = structure.Order[column] then
                pairs[tree][edge]
            else
                PairCopula.swap (pairs[tree][edge])

        Vine(names, structure, origins |> Array.mapi (place >> Array.mapi))

    let internal rewritten (vine: Vine) (peeled: Structure * int[][]) : Vine =
        (ofPeeled vine.GivenNames (fun _ column -> vine.Structure.Order[column]) vine.Pairs peeled).WithAtoms vine.Atoms

    /// The vine with the `late` variables as far right on its diagonal as they go. The last of them always gets to the
    /// end, because a vine has at least two variables that can be taken next.
    let internal endingWith (late: int list) (vine: Vine) : Vine =
        let preferred = List.except late [ 0 .. vine.Dimension - 1 ] @ late

        match vine.Form with
        // Factors take their variables in any order, but a factor vine's roots keep the end.
        | Some form ->
            let roots = vine.Structure.Order[vine.Dimension - form.RootPairs.Length ..]

            Vine.OfFactors(
                vine.GivenNames,
                Array.append (Array.except roots (Array.ofList preferred)) roots,
                form,
                vine.Atoms
            )
        | None ->
            Peeling.ofStructure vine.Structure
            |> Peeling.toStructure (Array.ofList preferred)
            |> certain
            |> rewritten vine

    /// The same distribution written with another diagonal, where its trees allow that one.
    let withDiagonal (diagonal: int seq) (vine: Vine) : Result<Vine, VineError> =
        Peeling.withDiagonal (Seq.toArray diagonal) vine.Structure |> Result.map (rewritten vine)

    /// The vine with its variables in the places that `reference` gives them.
    let internal alignedWith (reference: Vine) (vine: Vine) : Result<Vine, VineError> =
        result {
            do!
                require (vine.Dimension = reference.Dimension) ErrorKind.Mismatch (fun () ->
                    $"the vines have {reference.Dimension} and {vine.Dimension} variables")

            let! places =
                Names.locate
                    "the other vine"
                    (reference.Dimension, reference.GivenNames)
                    (vine.Dimension, vine.GivenNames)

            return! relabel (Columns.inverse places) vine
        }

    /// The vine's structure, with its variables in the places that the data gives them: for a fit to that data.
    let structureFor (data: CopulaData) (vine: Vine) : Result<Structure, VineError> =
        result {
            let! places = Names.locate "the data" (vine.Dimension, vine.GivenNames) (data.Dimension, data.GivenNames)

            do!
                require (vine.Dimension = data.Dimension) ErrorKind.Mismatch (fun () ->
                    $"the structure has {vine.Dimension} variables and the data {data.Dimension}")

            return! Structure.relabel places vine.Structure
        }

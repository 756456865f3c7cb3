/// Dissmann's algorithm (Dissmann, Brechmann, Czado and Kurowicka 2013): choose a tree, fit its pairs, condition on
/// them, and go on to the next tree.
module internal VineFunctional.Core.Dissmann

/// A node of the tree being built, with the column that it offers at one end of the edge that it was.
[<NoEquality; NoComparison>]
type Member = {
    Node: int
    Variable: int
    /// The variable's probability, conditional on `Given`.
    Conditional: LogitColumn
    /// Its plain values.
    Values: float[]
    Given: AdditiveModel.Covariate list
}

/// Nodes that may be joined to each other: all variables in the first tree, and later the edges that meet at a node.
/// A spanning tree of the whole is one of each group.
type Group = Member[]

[<NoEquality; NoComparison>]
type FittedTree = { Links: Link[]; Fits: PairFit[] }

/// Sorts on the thread that made the column, so that those that read it do not wait for each other.
let private rankNow (conditional: LogitColumn) : unit =
    if not conditional.HasGaps && conditional.Bins.IsNone then
        ignore conditional.Ranking

let private weigh
    (execution: Execution)
    (options: FitOptions)
    (tree: int)
    (first: LogitColumn)
    (second: LogitColumn)
    : float =
    let a, b = LogitColumn.shared first second

    // A measure that rests on few observed rows loses about a standard error, so that its chance does not shape the tree.
    let doubt = if a.Seen.IsSome then 1.0 / sqrt (max 1.0 (LogitColumn.seenShare a b * a.Size)) else 0.0

    match options.EdgeWeight with
    | _ when a.Rows < min first.Rows PairSelection.FewestRows -> 0.0
    | EdgeWeight.Tau -> abs (Concordance.nearTau a b) - doubt
    | EdgeWeight.Rho -> abs (Concordance.rhoOfColumns a b) - doubt
    | EdgeWeight.Hoeffding -> Association.hoeffding a.Counts a.Ranking b.Ranking - doubt
    | EdgeWeight.Chatterjee -> Association.chatterjee a.Counts a.Ranking b.Ranking - doubt
    | EdgeWeight.Aic ->
        PairSelection.select execution options tree a b
        |> PairSelection.score { options with Criterion = Criterion.Aic } tree a.Size
        |> (~-)

/// The edges that exact taus give, from `weights` that `Concordance.nearTau` gave. They are moved by their errors against
/// the choice, and any that then changes it is made exact.
let private settled (span: (int -> int -> float) -> (int * int)[]) (group: Group) (weights: float[][]) : (int * int)[] =
    let edgesBy (weight: int -> int -> float) : Set<int * int> =
        span weight |> Array.map (fun (a, b) -> max a b, min a b) |> Set

    let rec settle (exact: Set<int * int>) : (int * int)[] =
        let plain (a: int) (b: int) : float = weights[max a b][min a b]
        let chosen = edgesBy plain

        let adverse (a: int) (b: int) : float =
            let edge, error = (max a b, min a b), EvenBins.error group[0].Conditional.Rows (plain a b)

            plain a b
            + (if exact.Contains edge then 0.0
               elif chosen.Contains edge then -error
               else error)

        let other = edgesBy adverse
        let doubtful = (chosen - other) + (other - chosen) - exact

        for a, b in doubtful do
            weights[a][b] <- abs (Concordance.tauOfColumns group[a].Conditional group[b].Conditional)

        if doubtful.IsEmpty then span plain else settle (exact + doubtful)

    settle Set.empty

let chooseEdges (execution: Execution) (options: FitOptions) (tree: int) (groups: Group[]) : (Member * Member)[] =
    // Two nodes leave no choice, and need no weight.
    let rows = [|
        for index, group in Array.indexed groups do
            if group.Length > 2 then
                for row in group.Length - 1 .. -1 .. 1 -> index, row
    |]

    let weights = groups |> Array.map (fun group -> Array.create group.Length [| 0.0 |])

    Execution.iter execution rows.Length (fun task ->
        let index, row = rows[task]
        let group = groups[index]

        weights[index][row] <-
            Array.init row (fun other -> weigh execution options tree group[row].Conditional group[other].Conditional))

    let isInner (entry: Member) : bool =
        match options.Shape with
        | Shape.RVineAround inner ->
            entry.Variable :: List.map (fun (own: AdditiveModel.Covariate) -> own.Variable) entry.Given
            |> List.forall (fun variable -> List.contains variable inner)
        | _ -> false

    let span =
        match options.Shape with
        | Shape.CVine -> Spanning.star
        | Shape.DVine -> Spanning.path
        | _ -> Spanning.tree

    (groups, weights)
    ||> Array.map2 (fun group weight ->
        let inner = Array.map isInner group
        // More than any two weights differ by, so that the inner nodes are joined among themselves first.
        let bonus =
            if Array.contains true inner then
                1.0 + 2.0 * (weight |> Seq.concat |> Seq.map abs |> Seq.max)
            else
                0.0

        let spanBy (own: int -> int -> float) : (int * int)[] =
            span group.Length (fun a b -> own a b + (if inner[a] && inner[b] then bonus else 0.0))

        (if options.EdgeWeight.IsTau && group.Length > 2 && group |> Array.exists _.Conditional.Bins.IsSome then
             settled spanBy group weight
         else
             spanBy (fun a b -> weight[max a b][min a b]))
        |> Array.map (fun (a, b) -> group[a], group[b]))
    |> Array.concat

let givenEdges (links: Link[]) (groups: Group[]) : (Member * Member)[] =
    let offered = groups |> Seq.concat |> Seq.map (fun entry -> (entry.Node, entry.Variable), entry) |> readOnlyDict

    links
    |> Array.map (fun link -> offered[(link.FirstNode, link.First)], offered[(link.SecondNode, link.Second)])

/// `free` given `given` as well, as a member for the edge's node. `orient` takes the formulas with `given` first.
let private conditioned
    (node: int)
    (pair: PairCopula)
    (orient: Oriented -> Formulas)
    (given: Member)
    (free: Member)
    : Member =
    let formulasAt (start: int) (count: int) : Formulas =
        let valuesOf (variable: int) : float[] =
            Array.sub (free.Given |> List.find (fun covariate -> covariate.Variable = variable)).Values start count

        orient (pair.Given valuesOf)

    let conditional =
        if pair.IsIndependent then
            free.Conditional
        else
            LogitColumn.conditioned formulasAt given.Conditional free.Conditional

    rankNow conditional

    {
        free with
            Node = node
            Conditional = conditional
            Given = { Variable = given.Variable; Values = given.Values } :: free.Given
    }

/// `fitEdges`, but it empties the array, so that a column can be freed once the next tree's have been made from it.
let private useUp
    (execution: Execution)
    (select: Member -> Member -> PairFit)
    (isLast: bool)
    (edges: (Member * Member)[])
    : FittedTree * Group[] =
    let degree = edges |> Seq.collect (fun (a, b) -> [ a.Node; b.Node ]) |> Seq.countBy id |> readOnlyDict

    let link (a: Member, b: Member) : Link = {
        FirstNode = a.Node
        SecondNode = b.Node
        First = a.Variable
        Second = b.Variable
    }

    let links = Array.map link edges
    let fits = edges |> Array.map (fun (a, b) -> lazy (select a b))

    let offersOf (index: int) : (int * Member) list =
        let a, b = edges[index]
        System.Array.Clear(edges, index, 1)

        let offer (orient: Oriented -> Formulas) (given: Member) (free: Member) : (int * Member) list = [
            if not isLast && degree[given.Node] > 1 then
                given.Node, conditioned index fits[index].Value.Pair orient given free
        ]

        offer (_.Straight()) a b @ offer (_.Swapped()) b a

    // Conditioning, which is short, comes after all the fits, so that threads have some to do while the last ones end.
    let offers =
        Execution.map execution (2 * edges.Length) (fun task ->
            if task < edges.Length then
                ignore fits[task].Value
                []
            else
                offersOf (task - edges.Length))

    let groups = offers |> Seq.concat |> Seq.groupBy fst |> Seq.map (snd >> Seq.map snd >> Seq.toArray)
    { Links = links; Fits = fits |> Array.map _.Value }, Seq.toArray groups

/// Fits one tree's edges and gives the groups of the next. An edge offers its second variable, given the rest, to the
/// edges that share its first node, and the reverse.
let fitEdges
    (execution: Execution)
    (select: Member -> Member -> PairFit)
    (isLast: bool)
    (edges: (Member * Member)[])
    : FittedTree * Group[] =
    useUp execution select isLast (Array.copy edges)

/// The first tree's one group.
let variables (execution: Execution) (data: CopulaData) : Group =
    Execution.map (Execution.silent execution) data.Dimension (fun variable ->
        let conditional = LogitColumn.OfData(data, variable)
        rankNow conditional

        {
            Node = variable
            Variable = variable
            Conditional = conditional
            Values = data.Columns[variable]
            Given = []
        })

/// The trees, each fitted when it is asked for. `selectFor tree edges` is called for one tree after the other, and gives each edge's fit.
let runWith
    (execution: Execution)
    (options: FitOptions)
    (selectFor: int -> (Member * Member)[] -> Member -> Member -> PairFit)
    (first: Group)
    : FittedTree seq =
    let d = first.Length

    let given =
        match options.Shape with
        | Shape.Given structure -> Some(Link.ofStructure structure)
        | _ -> None

    let trees =
        min (defaultArg options.Truncation d) (given |> Option.map Array.length |> Option.defaultValue (d - 1))

    let edgesBefore (tree: int) : float = float tree * (float d - 0.5 * float (tree + 1))

    let fitTree (groups: Group[]) (tree: int) : FittedTree * Group[] =
        let share =
            execution
            |> Execution.part (edgesBefore tree / edgesBefore trees) (edgesBefore (tree + 1) / edgesBefore trees)

        let edges =
            match given with
            | Some links -> givenEdges links[tree] groups
            | None -> chooseEdges (Execution.part 0.0 0.3 share) options tree groups

        Array.iter (fun (group: Group) -> System.Array.Clear group) groups
        useUp (Execution.part 0.3 1.0 share) (selectFor tree (Array.copy edges)) (tree = trees - 1) edges

    if trees = 0 then
        execution.Progress 1.0

    // Only the latest tree's columns are kept.
    let groups = ref [| Array.copy first |]

    Seq.cache (
        seq {
            for tree in 0 .. trees - 1 do
                let fitted, next = fitTree groups.Value tree
                groups.Value <- next
                fitted
        }
    )

/// The same, with each pair chosen on its own.
let run (execution: Execution) (options: FitOptions) (first: Group) : FittedTree seq =
    first
    |> runWith execution options (fun tree _ a b ->
        VaryingSelection.select execution options tree a.Given a.Conditional b.Conditional)

/// The diagonal that a shape asks for, as far as the trees allow.
let preferredOrder (shape: Shape) (dimension: int) : int[] =
    match shape with
    | Shape.Given structure -> structure.Order
    | Shape.RVineAround inner -> Array.ofList (List.except inner [ 0 .. dimension - 1 ] @ List.distinct inner)
    | _ -> Array.init dimension id

/// The vine of fitted trees, with its diagonal as close to `preferred` as they allow.
let assemble (names: string[] option) (preferred: int[]) (trees: FittedTree[]) : Vine =
    Peeling(preferred.Length, Link.pairs (Seq.map _.Links trees))
    |> Peeling.toStructure preferred
    |> certain
    |> Vine.ofPeeled
        names
        (fun tree edge -> trees[tree].Links[edge].First)
        (trees |> Array.map (_.Fits >> Array.map _.Pair))

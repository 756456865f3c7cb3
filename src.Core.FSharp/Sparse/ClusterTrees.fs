/// The trees of RVineClusterSelect (Mueller and Czado 2017, Algorithm 1). All components grow together, tree by tree:
/// in each group, the members that lie wholly in one component are spanned first, which makes that component's own
/// vine, and the rest are joined to them. So every tree is valid by construction.
module internal VineFunctional.Core.ClusterTrees

open System.Collections.Generic
open VineFunctional.Core.Dissmann

[<NoEquality; NoComparison>]
type Settings = {
    Inside: FitOptions
    Between: FitOptions
    /// The trees in which pairs between components are fitted.
    Fill: int
    /// The graph's components, largest first, and its edges.
    Components: int[][]
    Edges: (int * int)[]
    /// The edges of the components' own vines, by tree and pair, if they were fitted beforehand.
    Known: IReadOnlyDictionary<struct (int * int * int), PairFit> option
}

/// The nodes of a tree, counted from 0, before it is fitted.
[<NoEquality; NoComparison>]
type Level = {
    Tree: int
    Groups: Group[]
    /// Each node's component.
    ComponentOf: int[]
    /// Each variable's neighbours in the graph.
    Neighbours: int[][]
}

/// The settings for the lasso's graph, with no tree filled.
let settingsOf (inside: FitOptions) (between: FitOptions) (blocks: LassoBlock[]) : Settings = {
    Inside = inside
    Between = between
    Fill = 0
    Components = blocks |> Array.map _.Cluster.Variables
    Edges = Lasso.edges blocks
    Known = None
}

/// The component of a node whose variables lie in several.
[<Literal>]
let private Mixed = -1

/// Whether a path leads from one variable to another that avoids `given`. It remembers what it has explored.
let private connectedWithout (neighbours: int[][]) (given: int seq) : int -> int -> bool =
    let reachedFrom = Dictionary<int, int>()

    for variable in given do
        reachedFrom[variable] <- -1

    let origin (start: int) : int =
        if reachedFrom.TryAdd(start, start) then
            let waiting = Stack [ start ]

            while waiting.Count > 0 do
                for next in neighbours[waiting.Pop()] do
                    if reachedFrom.TryAdd(next, start) then
                        waiting.Push next

        reachedFrom[start]

    fun a b -> origin a = origin b

let private spanGroup
    (execution: Execution)
    (settings: Settings)
    (neighbours: int[][])
    (tree: int)
    (componentOf: int[])
    (group: Group)
    : (Member * Member * PairFit)[] =
    let forest = Forest group.Length
    let places = Array.init group.Length id

    let candidate (left: int) (right: int) (chosen: PairFit) : FittedEdge =
        let aic =
            PairSelection.score
                { settings.Inside with Criterion = Criterion.Aic }
                tree
                group[left].Conditional.Size
                chosen

        { Left = left; Right = right; Fit = chosen; Aic = aic }

    let fit (options: FitOptions) (left: int) (right: int) : FittedEdge =
        let a, b = group[left], group[right]
        candidate left right (VaryingSelection.select execution options tree a.Given a.Conditional b.Conditional)

    let candidates (pairs: (int * int)[]) : FittedEdge[] =
        match settings.Known with
        | None -> Execution.map execution pairs.Length (fun index -> pairs[index] ||> fit settings.Inside)
        | Some known -> [|
            for left, right in pairs do
                match known.TryGetValue(struct (tree, group[left].Variable, group[right].Variable)) with
                | true, chosen -> candidate left right chosen
                | _ -> ()
          |]

    // In the first tree a member's place is its variable.
    let unseparated (members: int[]) : (int * int)[] =
        if tree = 0 then
            [|
                for a in members do
                    for b in neighbours[a] do
                        if a < b then
                            a, b
            |]
        else
            let connected = connectedWithout neighbours (group[members[0]].Given |> Seq.map _.Variable)

            [|
                for a in members do
                    for b in members do
                        if a < b && connected group[a].Variable group[b].Variable then
                            a, b
            |]

    let inside = places |> Array.filter (fun place -> componentOf[group[place].Node] <> Mixed)

    if inside.Length > 1 then
        let components = inside |> Array.groupBy (fun place -> componentOf[group[place].Node]) |> Array.map snd
        forest.OfferBestFirst(candidates (Array.collect unseparated components))
        Array.iter forest.Chain components

    if tree < settings.Fill then
        let level = defaultArg settings.Between.IndependenceLevel 0.05
        Fill.complete execution level (fit settings.Between) (Array.map _.Conditional group) forest
    else
        forest.Chain places

    [| for edge in forest.Edges -> group[edge.Left], group[edge.Right], edge.Fit |]

/// The nodes of the first tree, which are the variables.
let start (settings: Settings) (first: Group) : Level =
    let adjacent = Array.init first.Length (fun _ -> ResizeArray<int>())
    let componentOf = Array.zeroCreate<int> first.Length

    for a, b in settings.Edges do
        adjacent[a].Add b
        adjacent[b].Add a

    for index, cluster in Array.indexed settings.Components do
        for variable in cluster do
            componentOf[variable] <- index

    {
        Tree = 0
        Groups = [| first |]
        ComponentOf = componentOf
        Neighbours = adjacent |> Array.map _.ToArray()
    }

/// Whether all of a node's variables lie in one component.
let isInside (level: Level) (node: int) : bool = level.ComponentOf[node] <> Mixed

/// Fits the tree on a level's nodes. Its edges are the nodes of the next level.
let next (execution: Execution) (settings: Settings) (isLast: bool) (level: Level) : FittedTree * Level =
    let { Tree = tree; Groups = groups; ComponentOf = componentOf; Neighbours = neighbours } = level
    let quiet = Execution.silent execution

    let span (inner: Execution) : Group -> (Member * Member * PairFit)[] =
        spanGroup inner settings neighbours tree componentOf
    // In the order of their variables, a component's members are spanned as they would be without the others.
    // A large group shares its own work among the threads.
    let large, small =
        groups |> Array.map (Array.sortBy _.Variable) |> Array.partition (fun group -> group.Length > 16)

    let edges =
        Execution.map quiet small.Length (Array.get small >> span (Execution.serial quiet))
        |> Array.append (Array.map (span quiet) large)
        |> Array.concat

    let fits = edges |> Seq.map (fun (a, b, fit) -> struct (a.Node, b.Node), fit) |> readOnlyDict
    // Once nothing is left to fit, the next tree needs its nodes but not their data.
    let needsData = settings.Known.IsNone || tree + 1 < settings.Fill

    let select (a: Member) (b: Member) : PairFit =
        if needsData then fits[struct (a.Node, b.Node)] else PairSelection.independent

    let fitted, offered = fitEdges quiet select isLast (edges |> Array.map (fun (a, b, _) -> a, b))

    let shared (link: Link) : int =
        if componentOf[link.FirstNode] = componentOf[link.SecondNode] then
            componentOf[link.FirstNode]
        else
            Mixed

    { fitted with Fits = edges |> Array.map (fun (_, _, fit) -> fit) },
    {
        level with
            Tree = tree + 1
            Groups = offered
            ComponentOf = Array.map shared fitted.Links
    }

/// Every tree in which a pair may be dependent.
let grow (execution: Execution) (settings: Settings) (first: Group) : FittedTree[] =
    let d, clusters = first.Length, settings.Components
    let depth = max settings.Fill (clusters[0].Length - 1) |> min (defaultArg settings.Inside.Truncation d)

    let work (tree: int) : float =
        if tree < settings.Fill then
            float (d - tree)
        else
            clusters |> Array.sumBy (fun c -> float (max 0 (c.Length - 1 - tree)))

    let workBefore = Array.init depth work |> Array.scan (+) 0.0

    let fitTree (level: Level) (tree: int) : FittedTree * Level =
        let grown = next execution settings (tree = depth - 1) level
        execution.Progress(workBefore[tree + 1] / workBefore[depth])
        grown

    Array.mapFold fitTree (start settings first) [| 0 .. depth - 1 |] |> fst

/// The fitted trees, up to the last that has a dependent pair.
let run (execution: Execution) (settings: Settings) (first: Group) : FittedTree[] =
    let trees = grow execution settings first

    let last =
        trees
        |> Array.tryFindIndexBack (_.Fits >> Array.exists (fun fit -> not fit.Pair.Family.IsIndependence))

    Array.take (defaultArg last -1 + 1) trees

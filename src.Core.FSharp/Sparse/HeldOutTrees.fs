/// Grows a sparse vine on each fold's training rows, and scores each tree on the rows held out. A component's own vine
/// does not depend on the filling, and a tree not on later ones, so one growth scores every depth and fill.
module internal VineFunctional.Core.HeldOutTrees

open VineFunctional.Core.Dissmann

/// A fold's vine so far, with its held-out rows conditioned on the same pairs.
[<NoEquality; NoComparison>]
type Growth = { Settings: ClusterTrees.Settings; Level: ClusterTrees.Level; HeldOut: Group[] }

/// A depth and a fill, with each held-out row's log density under them.
[<NoEquality; NoComparison>]
type Size = { Depth: int; Fill: int; LogDensities: float[] }

/// What one tree adds to each held-out row's log density, by its pairs inside components and by those between them.
[<NoEquality; NoComparison>]
type private Gain = { Inside: float[]; Between: float[] }

/// The search ends when this many trees in a row have not raised the score.
[<Literal>]
let private Patience = 2

let private add (a: float[]) (b: float[]) : float[] = Array.map2 (+) a b

let private logDensities (pair: PairCopula) (a: Member) (b: Member) : float[] =
    let values = Array.zeroCreate a.Conditional.Rows

    Strip.iter 0 values.Length (fun start count ->
        let oriented =
            pair.Given(fun variable ->
                Array.sub (a.Given |> List.find (fun given -> given.Variable = variable)).Values start count)

        Cell.logDensity
            (oriented.Straight())
            (lazy (oriented.Swapped()))
            (a.Conditional.Cells(start, count))
            (b.Conditional.Cells(start, count))
        |> Strip.store values start count)

    values

let private growTree (execution: Execution) (fill: int) (growth: Growth) : Gain * Growth =
    let fitted, level = ClusterTrees.next execution { growth.Settings with Fill = fill } false growth.Level
    let edges = givenEdges fitted.Links growth.HeldOut

    let fits =
        Array.map2 (fun (a: Member, b: Member) fit -> struct (a.Node, b.Node), fit) edges fitted.Fits
        |> readOnlyDict

    let sum (inside: bool) : float[] =
        let chosen =
            Array.init edges.Length id
            |> Array.filter (fun edge ->
                ClusterTrees.isInside level edge = inside && not fitted.Fits[edge].Pair.IsIndependent)

        Execution.map execution chosen.Length (fun task ->
            edges[chosen[task]] ||> logDensities fitted.Fits[chosen[task]].Pair)
        |> Array.fold add (Array.zeroCreate (fst edges[0]).Conditional.Rows)

    let _, heldOut = fitEdges execution (fun a b -> fits[struct (a.Node, b.Node)]) false edges
    { Inside = sum true; Between = sum false }, { growth with Level = level; HeldOut = heldOut }

/// The size with the highest score. A tie goes to the earlier.
let best (sizes: Size list) : Size = sizes |> List.maxBy (_.LogDensities >> Array.sum)

/// Each depth that was tried, from 0 to at most `most`, with its best fill, or with the given one as far as it reaches.
let sizes (execution: Execution) (most: int) (given: int option) (folds: Growth[]) : Size list =
    let quiet = Execution.silent execution

    // `filled` sums the pairs between components in all trees so far, and `between` is the best number of those trees.
    let rec search
        (folds: Growth[])
        (inside: float[])
        (filled: float[])
        (between: Size)
        (tried: Size list)
        : Size list =
        let tree = tried.Length - 1

        if tree = most || tree >= (best tried).Depth + Patience then
            tried
        else
            let fill = defaultArg given (between.Fill + Patience)
            let gains, grown = folds |> Array.map (growTree quiet fill) |> Array.unzip
            let inside = add inside (Array.collect _.Inside gains)
            let filled = add filled (Array.collect _.Between gains)
            let further = { Depth = tree + 1; Fill = min fill (tree + 1); LogDensities = filled }
            let between = if given.IsSome then further else best [ between; further ]
            let size = { between with Depth = tree + 1; LogDensities = add inside between.LogDensities }
            // The last tree is not known beforehand, so each one takes a share of what is left.
            execution.Progress(1.0 - pown 0.8 (tree + 1))
            search grown inside filled between (tried @ [ size ])

    let zeros = folds |> Array.collect (fun fold -> Array.zeroCreate (fold.HeldOut[0][0]).Conditional.Rows)
    let independence = { Depth = 0; Fill = 0; LogDensities = zeros }
    search folds zeros zeros independence [ independence ]

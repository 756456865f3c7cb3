namespace VineFunctional.Core

/// Turns trees into columns. A variable can take the next column when it is in the pair of just one edge in every tree
/// that is left; removing those edges leaves a vine on the other variables. `trees` lists each edge's pair.
[<Sealed>]
type internal Peeling(dimension: int, trees: (int * int)[][]) =
    let incident = Array.init dimension (fun _ -> ResizeArray<struct (int * int)>())
    let edgesLeft = Array2D.zeroCreate<int> trees.Length dimension
    let crowdedTrees = Array.zeroCreate<int> dimension
    let removed = Array.create dimension false
    let order = ResizeArray<int>()
    let origins = Columns.table dimension trees.Length (fun _ _ -> -1)

    let other (variable: int) (tree: int) (edge: int) : int =
        let first, second = trees[tree][edge]
        if first = variable then second else first

    let count (change: int) (tree: int) (variable: int) : unit =
        let before = edgesLeft[tree, variable]
        edgesLeft[tree, variable] <- before + change

        if min before (before + change) = 1 then
            crowdedTrees[variable] <- crowdedTrees[variable] + change

    do
        for tree in 0 .. trees.Length - 1 do
            for edge in 0 .. trees[tree].Length - 1 do
                let first, second = trees[tree][edge]

                for variable in [ first; second ] do
                    incident[variable].Add(struct (tree, edge))
                    count 1 tree variable

    member _.CanTake(variable: int) : bool = not removed[variable] && crowdedTrees[variable] = 0

    /// False when the variable's edges are not one in each tree, so that the trees are no vine.
    member _.Take(variable: int) : bool =
        let live = incident[variable] |> Seq.filter (fun struct (tree, edge) -> not removed[other variable tree edge])
        let edges = Seq.toArray live
        let treesLeft = min trees.Length (dimension - 1 - order.Count)
        let oneInEachTree = Array.map (fun struct (tree, _) -> tree) edges = Array.init treesLeft id

        if oneInEachTree then
            for struct (tree, edge) in edges do
                origins[tree][order.Count] <- edge
                count -1 tree (other variable tree edge)

            removed[variable] <- true
            order.Add variable

        oneInEachTree

    /// Once every variable is taken: the structure, and for each tree and column the index of its edge in `trees`.
    member _.Finish() : Result<Structure * int[][], VineError> =
        let partners = origins |> Array.mapi (fun tree -> Array.mapi (fun column -> other order[column] tree))
        Columns.create (order.ToArray()) partners |> Result.map (fun structure -> structure, origins)

[<RequireQualifiedAccess>]
module internal Peeling =
    let ofStructure (structure: Structure) : Peeling =
        let pairs =
            structure.Partners
            |> Array.map (Array.mapi (fun column partner -> structure.Order[column], partner))

        Peeling(structure.Dimension, pairs)

    /// Finds one diagonal for several vines. Each column takes the first variable of `preferred` that all allow.
    /// Taking a variable early never blocks another, so this finds a common diagonal whenever there is one.
    let together (preferred: int[]) (vines: Peeling list) : bool =
        let waiting = ResizeArray preferred

        let rec peel () : bool =
            match waiting.FindIndex(fun variable -> vines |> List.forall (fun vine -> vine.CanTake variable)) with
            | -1 -> waiting.Count = 0
            | index ->
                let variable = waiting[index]
                waiting.RemoveAt index
                if vines |> List.forall (fun vine -> vine.Take variable) then peel () else false

        peel ()

    let toStructure (preferred: int[]) (peeling: Peeling) : Result<Structure * int[][], VineError> =
        if together preferred [ peeling ] then
            peeling.Finish()
        else
            refuse ErrorKind.InvalidStructure "the edges do not form a regular vine"

    /// The structure with exactly this diagonal, and the old column of each edge.
    let withDiagonal (diagonal: int[]) (structure: Structure) : Result<Structure * int[][], VineError> =
        let peeling = ofStructure structure

        Columns.checkPermutation "the diagonal" structure.Dimension diagonal
        |> Result.bind (fun () ->
            match
                diagonal
                |> Array.tryFindIndex (fun variable -> not (peeling.CanTake variable && peeling.Take variable))
            with
            | None -> peeling.Finish()
            | Some column ->
                refuse
                    ErrorKind.InvalidStructure
                    $"variable {diagonal[column]} cannot be at place {column} of the diagonal: an edge among the variables after it is conditioned on it")

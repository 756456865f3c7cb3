namespace VineFunctional.Core

open System.Collections.Generic

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Structure =
    let internal edgeAt (structure: Structure) (tree: int) (column: int) : Edge = {
        Tree = tree + 1
        First = structure.Order[column]
        Second = structure.Partners[tree][column]
        Given = List.init tree (fun earlier -> structure.Partners[earlier][column])
    }

    /// Every edge, by tree and then by column. The column's variable is first in its pair.
    let edges (structure: Structure) : Edge list =
        Columns.table structure.Dimension structure.TreeCount (edgeAt structure) |> Seq.concat |> Seq.toList

    /// Each tree as links between nodes. The nodes of tree 1 are variables; those of a later tree are the edges of the
    /// tree before it, by their place in its list.
    let trees (structure: Structure) : (int * int) list list = [
        for tree in Link.ofStructure structure -> [ for link in tree -> link.FirstNode, link.SecondNode ]
    ]

    /// The structure with these trees, given as `trees` gives them. Fewer trees make a truncated structure.
    let ofTrees (dimension: int) (trees: #seq<int * int> seq) : Result<Structure, VineError> =
        let links = ResizeArray<Link[]>()

        let addTree (edges: #seq<int * int>) : Result<unit, VineError> =
            if links.Count >= dimension - 1 then
                refuse ErrorKind.InvalidStructure $"{dimension} variables have at most {dimension - 1} trees"
            else
                Link.checkTree (links.Count + 1) (dimension - links.Count) (Seq.tryLast links) (Seq.toArray edges)
                |> Result.map links.Add

        result {
            do! require (dimension > 0) ErrorKind.InvalidStructure (fun () -> "a vine needs at least one variable")
            let! _ = traverse addTree trees
            let! structure, _ = Peeling.toStructure [| 0 .. dimension - 1 |] (Peeling(dimension, Link.pairs links))
            return structure
        }

    /// The structure with these edges, in any order. Variables count from 0. Edges that do not form a regular vine are
    /// refused, with the rule that they break.
    let ofEdges (dimension: int) (edges: Edge seq) : Result<Structure, VineError> =
        let all = Seq.toArray edges
        let describe (edge: Edge) : string = $"edge {edge.First},{edge.Second} given %A{edge.Given}"
        let inTree (tree: int) : Edge[] = all |> Array.filter (fun edge -> edge.Tree = tree)

        let malformed (edge: Edge) : string option =
            let variables = edge.First :: edge.Second :: edge.Given

            if variables |> List.exists (fun variable -> variable < 0 || variable >= dimension) then
                Some $"{describe edge} names a variable outside 0 to {dimension - 1}"
            elif List.distinct variables <> variables then
                Some $"{describe edge} names a variable twice"
            elif edge.Given.Length <> edge.Tree - 1 then
                Some $"{describe edge} belongs in tree {edge.Given.Length + 1}, not {edge.Tree}"
            else
                None

        let linksOf (tree: int) : Result<(int * int)[], VineError> =
            let nodes = Dictionary<int list, int>(HashIdentity.Structural)

            inTree (tree - 1)
            |> Array.iteri (fun node edge -> nodes[List.sort (edge.First :: edge.Second :: edge.Given)] <- node)

            let nodeOf (edge: Edge) (variable: int) : Result<int, VineError> =
                let variables = List.sort (variable :: edge.Given)

                match nodes.TryGetValue variables with
                | _ when tree = 1 -> Ok variable
                | true, node -> Ok node
                | _ ->
                    refuse
                        ErrorKind.InvalidStructure
                        $"{describe edge} needs an edge on %A{variables} in tree {tree - 1} (the proximity condition)"

            inTree tree
            |> traverse (fun edge ->
                result {
                    let! first = nodeOf edge edge.First
                    let! second = nodeOf edge edge.Second
                    return first, second
                })

        result {
            do! requireNone ErrorKind.InvalidStructure (Seq.choose malformed all)
            let! links = traverse linksOf (seq { 1 .. Array.fold (fun top edge -> max top edge.Tree) 0 all })
            return! ofTrees dimension links
        }

    let private ofOrder (order: int[]) (trees: int) (partner: int -> int -> int) : Result<Structure, VineError> =
        Columns.checkPermutation "the order" order.Length order
        |> Result.bind (fun () -> Columns.create order (Columns.table order.Length trees partner))

    /// The D-vine whose first tree is this path, with only its first trees. The path is also its diagonal.
    let truncatedDVine (trees: int) (path: int seq) : Result<Structure, VineError> =
        let order = Seq.toArray path

        require (trees >= 0) ErrorKind.InvalidOption (fun () -> $"cannot keep {trees} trees")
        |> Result.bind (fun () -> ofOrder order trees (fun tree column -> order[column + tree + 1]))

    /// The D-vine whose first tree is this path. The path is also its diagonal. It must list each variable from 0 once.
    let dVine (path: int seq) : Result<Structure, VineError> = truncatedDVine System.Int32.MaxValue path

    /// The C-vine whose trees have these roots, in order. They must list each variable from 0 once.
    let cVine (roots: int seq) : Result<Structure, VineError> =
        let listed = Seq.toArray roots
        ofOrder (Array.rev listed) listed.Length (fun tree _ -> listed[tree])

    /// The structure in which variable i is called `labels[i]`.
    let relabel (labels: int seq) (structure: Structure) : Result<Structure, VineError> =
        let renamed = Seq.toArray labels
        let rename = Array.map (Array.get renamed)

        Columns.checkPermutation "the labels" structure.Dimension renamed
        |> Result.map (fun () ->
            Structure(rename structure.Order, Array.map rename structure.Partners, structure.Sources))

    /// Only the first trees. Asking for more than there are keeps them all.
    let truncate (trees: int) (structure: Structure) : Result<Structure, VineError> =
        require (trees >= 0) ErrorKind.InvalidOption (fun () -> $"cannot keep {trees} trees")
        |> Result.map (fun () ->
            Structure(structure.Order, Array.truncate trees structure.Partners, Array.truncate trees structure.Sources))

    /// Drops the first `columns` diagonal variables, and returns the structure of the rest. They keep their order,
    /// and are renumbered from 0.
    let trim (columns: int) (structure: Structure) : Result<Structure, VineError> =
        require (columns >= 0 && columns < structure.Dimension) ErrorKind.InvalidOption (fun () ->
            $"cannot trim {columns} of {structure.Dimension} columns")
        |> Result.bind (fun () ->
            let kept = structure.Order[columns..]
            let label = Array.zeroCreate structure.Dimension
            Array.sort kept |> Array.iteri (fun index variable -> label[variable] <- index)

            Columns.table kept.Length structure.TreeCount (fun tree column ->
                label[structure.Partners[tree][columns + column]])
            |> Columns.create (Array.map (Array.get label) kept))

    /// A structure with all its trees, which keeps the diagonal and the trees that there are.
    let internal complete (structure: Structure) : Structure =
        let d, order = structure.Dimension, structure.Order
        let partners, sources = ResizeArray structure.Partners, ResizeArray structure.Sources

        for tree in structure.TreeCount .. d - 2 do
            // By the proximity condition, a column's next edge must share its last node. It takes the edge in that
            // node's own column, or else any later edge at that node.
            let next (column: int) : int * int =
                match if tree = 0 then None else Some(sources[tree - 1][column]) with
                | None -> order[column + 1], column + 1
                | Some node when node < d - tree -> partners[tree - 1][node], node
                | Some node ->
                    let edge = Array.findIndexBack ((=) node) sources[tree - 1]
                    order[edge], edge

            let variables, nodes = Array.unzip (Array.init (d - 1 - tree) next)
            partners.Add variables
            sources.Add nodes

        certain (Columns.create order (partners.ToArray()))

    /// The same vine written with another diagonal, where its trees allow that one. Any other is refused.
    let withDiagonal (diagonal: int seq) (structure: Structure) : Result<Structure, VineError> =
        Peeling.withDiagonal (Seq.toArray diagonal) structure |> Result.map fst

    /// Whether two structures have the same trees, whatever their diagonals.
    let internal sameVine (first: Structure) (second: Structure) : bool = withDiagonal first.Order second = Ok first

namespace VineFunctional.Core

/// An edge as a link between two nodes, which are variables in the first tree and edges of the tree before in others.
/// `First` is the variable of its pair that comes from `FirstNode`.
type internal Link = { FirstNode: int; SecondNode: int; First: int; Second: int }

[<RequireQualifiedAccess>]
module internal Link =
    let ofVariables (first: int) (second: int) : Link = {
        FirstNode = first
        SecondNode = second
        First = first
        Second = second
    }

    let touches (node: int) (link: Link) : bool = link.FirstNode = node || link.SecondNode = node

    /// Joins two edges of `previous`, if they share a node: each gives the variable that the shared node lacks.
    let tryJoin (previous: Link[]) (firstNode: int) (secondNode: int) : Link option =
        let a, b = previous[firstNode], previous[secondNode]
        let away (shared: int) (link: Link) : int = if link.FirstNode = shared then link.Second else link.First

        [ a.FirstNode; a.SecondNode ]
        |> List.tryFind (fun node -> touches node b)
        |> Option.map (fun shared -> {
            FirstNode = firstNode
            SecondNode = secondNode
            First = away shared a
            Second = away shared b
        })

    let pairs (trees: Link[] seq) : (int * int)[][] =
        trees |> Seq.map (Array.map (fun link -> link.First, link.Second)) |> Seq.toArray

    /// A structure's trees, with nodes numbered by column, except that the first tree links variables.
    let ofStructure (structure: Structure) : Link[][] =
        Columns.table structure.Dimension structure.TreeCount (fun tree column ->
            let link = ofVariables structure.Order[column] (structure.Partners[tree][column])

            if tree = 0 then
                link
            else
                { link with FirstNode = column; SecondNode = structure.Sources[tree][column] })

    /// Checks that the links form a spanning tree whose edges obey the proximity condition.
    let checkTree
        (tree: int)
        (nodes: int)
        (previous: Link[] option)
        (edges: (int * int)[])
        : Result<Link[], VineError> =
        let parent = Array.init nodes id

        let root (start: int) : int =
            let mutable node = start

            while parent[node] <> node do
                parent[node] <- parent[parent[node]]
                node <- parent[node]

            node

        let checkEdge (a: int, b: int) : Result<Link, VineError> =
            let fail (cause: string) = refuse ErrorKind.InvalidStructure $"tree {tree}, edge ({a}, {b}) {cause}"

            if min a b < 0 || max a b >= nodes then
                fail $"names a node outside 0 to {nodes - 1}"
            elif root a = root b then
                fail "closes a cycle"
            else
                parent[root a] <- root b

                match previous |> Option.map (fun links -> tryJoin links a b) with
                | None -> Ok(ofVariables a b)
                | Some(Some link) -> Ok link
                | Some None -> fail $"joins two edges of tree {tree - 1} that share no node (the proximity condition)"

        require (edges.Length = nodes - 1) ErrorKind.InvalidStructure (fun () ->
            $"tree {tree} has {edges.Length} edges, but its {nodes} nodes need {nodes - 1}")
        |> Result.bind (fun () -> traverse checkEdge edges)

/// The orders in which a structure's variables can stand on the diagonal of its matrix.
module internal VineFunctional.Testing.Diagonals

open VineFunctional.Core

let private joins (variable: int) (edge: Edge) : bool = edge.First = variable || edge.Second = variable

/// A variable can come next when it is conditioned in at most one edge of each tree.
let private isLeaf (edges: Edge list) (variable: int) : bool =
    edges
    |> List.filter (joins variable)
    |> List.countBy _.Tree
    |> List.forall (fun (_, count) -> count = 1)

/// The variables that a diagonal can start with.
let starts (structure: Structure) : int list = List.filter (isLeaf (Structure.edges structure)) structure.Diagonal

/// The diagonal that takes, at each step, the first variable of `preferred` that can come next.
let nearest (preferred: int list) (structure: Structure) : int list =
    let next (left: int list, edges: Edge list) : (int * (int list * Edge list)) option =
        List.tryFind (isLeaf edges) left
        |> Option.map (fun leaf -> leaf, (List.except [ leaf ] left, List.filter (joins leaf >> not) edges))

    List.unfold next (preferred, Structure.edges structure)

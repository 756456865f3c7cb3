/// A simplified vine at one row, by the textbook recursion over its edges.
module internal VineFunctional.Testing.Textbook

open VineFunctional.Core

/// F(variable | given), by the variable and the set that is given.
type private Conditionals = Map<int * Set<int>, float>

let private arguments (known: Conditionals) (edge: Edge) : float * float =
    known[(edge.First, set edge.Given)], known[(edge.Second, set edge.Given)]

/// An edge (a, b | D) gives F(a | b, D) = h2(F(a | D), F(b | D)), and F(b | a, D) = h1 of the same arguments.
let private conditionals (code: Implementation) (vine: Vine) (row: float[]) : Conditionals =
    let add (known: Conditionals) (edge: Edge, pair: PairCopula) : Conditionals =
        let u1, u2 = arguments known edge

        known
        |> Map.add (edge.First, set (edge.Second :: edge.Given)) (code.H2 pair u1 u2)
        |> Map.add (edge.Second, set (edge.First :: edge.Given)) (code.H1 pair u1 u2)

    Vine.edges vine
    |> List.sortBy (fun (edge, _) -> edge.Tree)
    |> List.fold add (row |> Seq.mapi (fun variable u -> (variable, Set.empty), u) |> Map)

/// The sum of ln c(F(a | D), F(b | D)) over the edges (a, b | D) to keep.
let logDensity (code: Implementation) (keep: Edge -> bool) (vine: Vine) (row: float[]) : float =
    let known = conditionals code vine row

    Vine.edges vine
    |> List.filter (fst >> keep)
    |> List.sumBy (fun (edge, pair) -> arguments known edge ||> code.LogDensity pair)

/// Each variable's distribution function, given its partners in its column of the matrix.
let rosenblatt (code: Implementation) (vine: Vine) (row: float[]) : float[] =
    let known, edges = conditionals code vine row, Structure.edges vine.Structure

    Array.init vine.Dimension (fun variable ->
        let partners = edges |> List.filter (fun edge -> edge.First = variable) |> List.map _.Second
        known[(variable, set partners)])

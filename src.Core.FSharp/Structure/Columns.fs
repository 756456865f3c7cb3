namespace VineFunctional.Core

/// Builds a structure from its columns, checking Definition 2.1 of Killiches (2017) in time linear in its size.
module internal Columns =
    let inverse (permutation: int[]) : int[] =
        let position = Array.zeroCreate permutation.Length
        permutation |> Array.iteri (fun index item -> position[item] <- index)
        position

    /// `onDiagonal column` and `below tree column` say where an entry is, in the caller's terms.
    /// Messages give variables as a matrix does, from 1.
    let build
        (onDiagonal: int -> string)
        (below: int -> int -> string)
        (order: int[])
        (partners: int[][])
        : Result<Structure, VineError> =
        let d = order.Length
        let position = Array.create d -1
        let lastSeenIn = Array.create d -1
        let sources = partners |> Array.map (fun tree -> Array.zeroCreate<int> tree.Length)

        let placeDiagonal (column: int) : string option =
            let variable = order[column]

            if variable < 0 || variable >= d then
                Some $"{onDiagonal column} is {variable + 1}, but entries run from 1 to {d}"
            elif position[variable] >= 0 then
                let first = onDiagonal position[variable]

                Some
                    $"{onDiagonal column} repeats the {variable + 1} of {first}; a diagonal entry may not appear further right (rule 2)"
            else
                position[variable] <- column
                None

        let checkEntry (column: int) (tree: int) : string option =
            let variable = partners[tree][column]

            if variable < 0 || variable >= d then
                Some $"is {variable + 1}, but entries run from 1 to {d}"
            elif position[variable] < column then
                Some
                    $"is {variable + 1}, the diagonal entry of an earlier column, which may not appear further right (rule 2)"
            elif position[variable] = column || lastSeenIn[variable] = column then
                Some
                    $"repeats {variable + 1} in its column, which must hold each entry of the columns to its right (rule 1)"
            else
                lastSeenIn[variable] <- column
                None

        // The proximity condition: the two nodes of an edge must share a node of the tree before.
        let link (column: int) (tree: int) : string option =
            let variable = partners[tree][column]
            let own = position[variable]
            let previous = if tree = 0 then own else sources[tree - 1][column]
            let source = min own previous
            sources[tree][column] <- source

            if
                tree = 0
                || (if own < previous then
                        sources[tree - 1][own] = previous
                    else
                        partners[tree - 1][previous] = variable)
            then
                None
            else
                let given =
                    [ for earlier in 0 .. tree - 1 -> string (partners[earlier][column] + 1) ] |> String.concat ","

                Some
                    $"pairs {order[column] + 1} with {variable + 1} given {given}, but tree {tree} has no edge with {variable + 1} in its pair and {given} as its other variables (rule 3, the proximity condition)"

        let firstFault (check: int -> int -> string option) : string option =
            seq { d - 2 .. -1 .. 0 }
            |> Seq.tryPick (fun column ->
                seq { 0 .. min partners.Length (d - 1 - column) - 1 }
                |> Seq.tryPick (fun tree ->
                    check column tree |> Option.map (fun fault -> $"{below tree column} {fault}")))

        let fault =
            (if d = 0 then Some "a vine needs at least one variable" else None)
            |> Option.orElseWith (fun () -> Seq.tryPick placeDiagonal (seq { 0 .. d - 1 }))
            |> Option.orElseWith (fun () -> firstFault checkEntry)
            |> Option.orElseWith (fun () -> firstFault link)

        match fault with
        | Some message -> refuse ErrorKind.InvalidStructure message
        | None -> Ok(Structure(order, partners, sources))

    /// Builds a structure whose errors name an entry by its tree and column.
    let create (order: int[]) (partners: int[][]) : Result<Structure, VineError> =
        build
            (fun column -> $"diagonal entry {column + 1}")
            (fun tree column -> $"tree {tree + 1}, column {column + 1}")
            order
            partners

    /// The `Partners` array of a structure with this many trees.
    let table (dimension: int) (trees: int) (entry: int -> int -> 'T) : 'T[][] =
        Array.init (max 0 (min trees (dimension - 1))) (fun tree -> Array.init (dimension - 1 - tree) (entry tree))

    let checkPermutation (what: string) (dimension: int) (items: int[]) : Result<unit, VineError> =
        require (dimension > 0 && Array.sort items = Array.init dimension id) ErrorKind.InvalidStructure (fun () ->
            if dimension = 0 then
                $"{what} is empty"
            else
                $"{what} must list each variable from 0 to {dimension - 1} once")

namespace VineFunctional.Core

/// The set of all regular vines on d variables.
[<RequireQualifiedAccess>]
module StructureSpace =
    let private checkDimension (dimension: int) : Result<unit, VineError> =
        require (dimension > 0) ErrorKind.InvalidOption (fun () ->
            $"a vine needs at least one variable, not {dimension}")

    /// How many there are: d! / 2 * 2^((d - 2) (d - 3) / 2) (Morales-Napoles 2011).
    let count (dimension: int) : Result<bigint, VineError> =
        result {
            do! checkDimension dimension

            do!
                require (dimension <= 20000) ErrorKind.TooLarge (fun () ->
                    "vines are counted for up to 20000 variables")

            let halfFactorial = seq { 3..dimension } |> Seq.fold (fun product k -> product * bigint k) 1I
            return if dimension < 3 then 1I else halfFactorial <<< ((dimension - 2) * (dimension - 3) / 2)
        }

    /// Fills columns from the right. A new column starts at the top edge of the vine so far, takes one variable of its
    /// pair, and goes down to the node without it; `choose tree column` says which. Each matrix with this diagonal comes
    /// from one set of choices.
    let private ofChoices (order: int[]) (choose: int -> int -> bool) : int[][] =
        let d = order.Length
        let partners = Columns.table d d (fun _ _ -> 0)
        let sources = Columns.table d d (fun _ _ -> 0)

        for column in d - 2 .. -1 .. 0 do
            let mutable node = column + 1

            for tree in d - 2 - column .. -1 .. 0 do
                sources[tree][column] <- node

                if tree > 0 && choose tree column then
                    partners[tree][column] <- partners[tree - 1][node]
                else
                    partners[tree][column] <- order[node]
                    node <- if tree > 0 then sources[tree - 1][node] else node

        partners

    /// One drawn uniformly. Every vine has the same number of matrices, so a uniform matrix is a uniform vine.
    let random (dimension: int) (seed: int64) : Result<Structure, VineError> =
        checkDimension dimension
        |> Result.bind (fun () ->
            let stream = RandomStream.ofSeed seed
            let order = RandomStream.permutation dimension (RandomStream.child 0 stream)
            let coins = RandomStream.child 1 stream

            let toss (tree: int) (column: int) : bool =
                RandomStream.uniform (int64 tree * int64 dimension + int64 column) coins < 0.5

            Columns.create order (ofChoices order toss))

    let rec private permutations (items: int list) : int list seq =
        if items.IsEmpty then
            Seq.singleton []
        else
            items
            |> Seq.collect (fun head -> permutations (List.except [ head ] items) |> Seq.map (fun rest -> head :: rest))

    /// Every one, each once, for up to 7 variables. They are made as they are read.
    let all (dimension: int) : Result<Structure seq, VineError> =
        // Either variable of a column's top edge could stand on the diagonal: keep the matrix with the smaller ones.
        let isCanonical (order: int[]) (partners: int[][]) : bool =
            partners
            |> Array.indexed
            |> Array.forall (fun (tree, row) -> order[dimension - 2 - tree] < Array.last row)

        let withOrder (order: int[]) : Structure seq =
            seq { 0 .. (1 <<< ((dimension - 1) * (dimension - 2) / 2)) - 1 }
            |> Seq.map (fun choices ->
                ofChoices order (fun tree column ->
                    let below = dimension - 2 - column
                    (choices >>> (below * (below - 1) / 2 + tree - 1)) &&& 1 = 1))
            |> Seq.filter (isCanonical order)
            |> Seq.map (Columns.create order >> certain)

        result {
            do! checkDimension dimension

            do!
                require (dimension <= 7) ErrorKind.TooLarge (fun () ->
                    "vines are listed for up to 7 variables; 8 have 660,602,880")

            return permutations [ 0 .. dimension - 1 ] |> Seq.collect (List.toArray >> withOrder)
        }

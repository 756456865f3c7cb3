namespace VineFunctional.Core

/// An edge of a vine: two variables, given some others. Variables count from 0 and trees from 1.
type Edge = { Tree: int; First: int; Second: int; Given: int list }

/// The trees of a regular vine, held as a structure matrix with a particular diagonal. A truncated structure holds
/// only its first trees. Two are equal when their matrices are.
[<Sealed>]
type Structure private (order: int[], trees: int, tables: Lazy<int[][] * int[][]>) =
    internal new(order: int[], partners: int[][], sources: int[][]) =
        Structure(order, partners.Length, Lazy<int[][] * int[][]>.CreateFromValue(partners, sources))

    /// The first trees of the C-vine with this diagonal. Its tables are made only when they are read.
    static member internal OfRoots(order: int[], trees: int) : Structure =
        let d = order.Length

        let table (ofRoot: int -> int) : int[][] =
            Array.init trees (fun tree -> Array.create (d - 1 - tree) (ofRoot (d - 1 - tree)))

        Structure(order, trees, lazy (table (Array.get order), table id))

    /// The number of variables.
    member _.Dimension: int = order.Length

    /// The number of trees held, at most one less than the dimension.
    member _.TreeCount: int = trees

    /// The variable of each column, from the left.
    member _.Diagonal: int list = List.ofArray order

    member internal _.Order: int[] = order

    /// `Partners[tree][column]` is paired with the column's variable, given the column's partners in earlier trees.
    member internal _.Partners: int[][] = fst tables.Value

    /// The column of the edge's other node: an edge of the tree before, or in the first tree a variable.
    member internal _.Sources: int[][] = snd tables.Value

    override this.Equals(other: objnull) : bool =
        match other with
        | :? Structure as that -> that.Order = order && that.Partners = this.Partners
        | _ -> false

    override _.GetHashCode() : int = hash (order, trees)

    override this.ToString() : string =
        let d, partners = order.Length, this.Partners
        let start = max 0 (d - Display.Most)

        let entry (row: int) (column: int) : string =
            let tree = d - 1 - row

            if column = row then string (order[column] + 1)
            elif tree < partners.Length then string (partners[tree][column] + 1)
            else "0"

        Display.lines [
            $"structure of {d} variables and {partners.Length} trees"
            if start > 0 then
                $"the last {Display.Most} rows and columns of its matrix:"
            for row in start .. d - 1 do
                String.concat " " [ for column in start..row -> (entry row column).PadLeft (string d).Length ]
        ]

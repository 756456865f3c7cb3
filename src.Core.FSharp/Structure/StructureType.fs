namespace VineFunctional.Core

/// An edge of a vine: two variables, given some others. Variables count from 0 and trees from 1.
type Edge = { Tree: int; First: int; Second: int; Given: int list }

/// The trees of a regular vine, held as a structure matrix with a particular diagonal. A truncated structure holds
/// only its first trees. Two are equal when their matrices are; `Structure.sameVine` ignores the diagonal.
[<Sealed>]
type Structure internal (order: int[], partners: int[][], sources: int[][]) =
    /// The number of variables.
    member _.Dimension: int = order.Length

    /// The number of trees held, at most one less than the dimension.
    member _.TreeCount: int = partners.Length

    /// The variable of each column, from the left.
    member _.Diagonal: int list = List.ofArray order

    member internal _.Order: int[] = order

    /// `Partners[tree][column]` is paired with the column's variable, given the column's partners in earlier trees.
    member internal _.Partners: int[][] = partners

    /// The column of the edge's other node: an edge of the tree before, or in the first tree a variable.
    member internal _.Sources: int[][] = sources

    override _.Equals(other: objnull) : bool =
        match other with
        | :? Structure as that -> that.Order = order && that.Partners = partners
        | _ -> false

    override _.GetHashCode() : int = hash (order, partners)
    override _.ToString() : string = $"structure of {order.Length} variables and {partners.Length} trees"

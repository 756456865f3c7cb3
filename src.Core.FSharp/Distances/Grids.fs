namespace VineFunctional.Core

open MathNet.Numerics.Distributions

/// Weighted points in the cube of a column's conditioning variables, before the reference vine's inverse Rosenblatt
/// transform maps them.
[<NoEquality; NoComparison>]
type internal Grid = {
    Size: int
    /// `Level point axis`, where axis 0 is the next column.
    Level: int -> int -> float
    Weight: int -> float
}

/// The grids of Killiches (2017), section 3.2, with the conventions that reproduce its tables (docs/reference/tests.md).
/// `coverage` is the thesis's beta, `n` the points on an axis or diagonal, and `k` the number of axes.
[<RequireQualifiedAccess>]
module internal Grids =
    let private spaced (n: int) (margin: float) : float[] =
        Array.init n (fun index -> margin + float index * (1.0 - 2.0 * margin) / float (n - 1))

    /// n^k points, whose hull has the volume `coverage`.
    let full (coverage: float) (n: int) (k: int) : Grid =
        let levels = spaced n (0.5 * (1.0 - coverage ** (1.0 / float k)))
        let strides = Array.init k (pown n)
        let size = pown n k

        {
            Size = size
            Level = (fun point axis -> levels[point / strides[axis] % n])
            Weight = fun _ -> 1.0 / float size
        }

    let plainLine (coverage: float) (n: int) : Rule = {
        Nodes = spaced n (0.5 * (1.0 - coverage))
        Weights = Array.create n (1.0 / float n)
    }

    /// Points drawn towards the ends by appendix A.2.2's Psi with a = 4. The weights are Psi' / n, not renormalised.
    let tailLine (coverage: float) (n: int) : Rule =
        let a = 4.0
        let outside = Normal.CDF(0.0, 1.0, -a)
        let inside = 1.0 - 2.0 * outside
        let first = Normal.InvCDF(0.0, 1.0, outside + inside * 0.5 * (1.0 - coverage))
        let scores = spaced n (0.5 + first / (2.0 * a)) |> Array.map (fun s -> 2.0 * a * (s - 0.5))

        {
            Nodes = scores |> Array.map (fun z -> (Normal.CDF(0.0, 1.0, z) - outside) / inside)
            Weights = scores |> Array.map (fun z -> 2.0 * a * Normal.PDF(0.0, 1.0, z) / inside / float n)
        }

    /// The mean over diagonals; `falls diagonal axis` says whether that axis runs from 1 to 0.
    let alongDiagonals (line: Rule) (diagonals: int) (falls: int -> int -> bool) : Grid =
        let n = line.Nodes.Length

        {
            Size = n * diagonals
            Level = fun point axis -> line.Nodes[if falls (point / n) axis then n - 1 - point % n else point % n]
            Weight = fun point -> line.Weights[point % n] / float diagonals
        }

    /// All 2^(k - 1) diagonals.
    let diagonals (coverage: float) (n: int) (k: int) : Grid =
        let line = if k = 1 then plainLine coverage n else tailLine coverage n
        alongDiagonals line (1 <<< (k - 1)) (fun diagonal axis -> (diagonal >>> axis) &&& 1 = 1)

    /// The levels of one strip of points, for a column after `column`.
    let levels (grid: Grid) (column: int) (later: int) (start: int) (count: int) : Prob =
        Prob.ofUniform (Strip.init count (fun row -> grid.Level (start + row) (later - column - 1)))

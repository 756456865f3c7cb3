namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// A cubic B-spline on [0, 1] in each of some variables, with equal intervals. It has intervals + 3 coefficients along
/// each axis, and the last variable's index runs fastest.
type internal Spline = { Variables: int[]; Intervals: int; Coefficients: float[] }

[<RequireQualifiedAccess>]
module internal Spline =
    let isWhole (spline: Spline) : bool =
        spline.Intervals >= 1
        && float spline.Coefficients.Length = pown (float spline.Intervals + 3.0) spline.Variables.Length

    /// The first of the four basis functions that reach u, and their values.
    let basis (intervals: int) (u: float) : struct (int * float * float * float * float) =
        let scaled = u * float intervals
        let first = min (intervals - 1) (int scaled)
        let t = scaled - float first
        let s = 1.0 - t

        struct (first,
                s * s * s / 6.0,
                (0.5 * t - 1.0) * t * t + 2.0 / 3.0,
                (0.5 * s - 1.0) * s * s + 2.0 / 3.0,
                t * t * t / 6.0)

    /// One row for each point, and one column for each basis function.
    let design (intervals: int) (points: float[]) : Matrix<float> =
        let matrix = Matrix<float>.Build.Dense(points.Length, intervals + 3)

        for row in 0 .. points.Length - 1 do
            let struct (first, a, b, c, d) = basis intervals points[row]
            matrix[row, first] <- a
            matrix[row, first + 1] <- b
            matrix[row, first + 2] <- c
            matrix[row, first + 3] <- d

        matrix

    /// `columns` has the values of each of the spline's variables.
    let at (spline: Spline) (columns: float[][]) (row: int) : float =
        let rec along (axis: int) (offset: int) : float =
            let struct (first, a, b, c, d) = basis spline.Intervals (columns[axis][row])
            let start = offset * (spline.Intervals + 3) + first

            let inline part (k: int) : float =
                if axis = columns.Length - 1 then
                    spline.Coefficients[start + k]
                else
                    along (axis + 1) (start + k)

            a * part 0 + b * part 1 + c * part 2 + d * part 3

        along 0 0

    /// The spline through a function's values on an even grid. It is exact for a function that is cubic in each variable.
    let interpolate (variables: int[]) (intervals: int) (f: float[] -> float) : Spline =
        let size, axes = intervals + 3, variables.Length
        // The knots, and the middles of the two outer intervals.
        let nodes =
            Array.sort [| 0.5; float intervals - 0.5; yield! [ 0.0 .. float intervals ] |]
            |> Array.map (fun x -> x / float intervals)

        let solver = (design intervals nodes).LU()

        let pointOf (index: int) : float[] =
            Array.init axes (fun axis -> nodes[index / pown size (axes - 1 - axis) % size])

        // Solves along the fastest axis, which then becomes the slowest.
        let solveAxis (values: float[]) (_: int) : float[] =
            solver.Solve(Matrix<float>.Build.Dense(size, values.Length / size, values)).ToRowMajorArray()

        {
            Variables = variables
            Intervals = intervals
            Coefficients = Array.fold solveAxis (Array.init (pown size axes) (pointOf >> f)) variables
        }

/// Newton's method in a box, for a function of several parameters that gives its own gradient. The curvature comes
/// from differences of the gradient, and is damped in the manner of Levenberg and Marquardt.
module internal VineFunctional.Core.BoxNewton

open System

[<NoEquality; NoComparison>]
type Outcome = { Point: float[]; Value: float; Converged: bool }

[<Literal>]
let private MostRounds = 150

/// A round that gains less than this ends the search.
[<Literal>]
let private Tolerance = 1e-5

/// The second derivatives along the free coordinates, negated.
let private curvature
    (gradientAt: float[] -> float[])
    (upper: float[])
    (free: int[])
    (point: float[])
    (gradient: float[])
    : float[,] =
    let columns =
        free
        |> Array.map (fun i ->
            let step = if point[i] + 1e-6 > upper[i] then -1e-6 else 1e-6
            let moved = gradientAt (Array.updateAt i (point[i] + step) point)
            free |> Array.map (fun j -> (gradient[j] - moved[j]) / step))

    Array2D.init free.Length free.Length (fun a b -> 0.5 * (columns[a][b] + columns[b][a]))

/// A coordinate whose bounds are equal is held there.
let maximise (f: float[] -> float * float[]) (lower: float[]) (upper: float[]) (start: float[]) : Outcome =
    let boxed: float[] -> float[] = Array.mapi (fun i x -> Math.Clamp(x, lower[i], upper[i]))

    let rec climb (round: int) (damping: float) (point: float[]) (value: float, gradient: float[]) : Outcome =
        let free =
            [| 0 .. point.Length - 1 |]
            |> Array.filter (fun i -> if gradient[i] > 0.0 then point[i] < upper[i] else point[i] > lower[i])

        let stop (converged: bool) : Outcome = { Point = point; Value = value; Converged = converged }

        if round = MostRounds || not (Double.IsFinite(value + Array.sum gradient)) then
            stop false
        else
            let matrix = curvature (f >> snd) upper free point gradient
            let slope = Array.map (Array.get gradient) free
            let sizes = Array.init free.Length (fun i -> sqrt (1.0 + abs matrix[i, i]))
            let scaled = matrix |> Array2D.mapi (fun a b entry -> entry / (sizes[a] * sizes[b]))
            let scaledSlope = Array.map2 (/) slope sizes

            let rec attempt (shift: float) : Outcome =
                let stronger = max 1e-4 (4.0 * shift)

                match Optimiser.solveShifted scaled shift scaledSlope with
                | _ when shift > 1e8 -> stop false
                | None -> attempt stronger
                | Some step when shift <= 0.1 && Array.sum (Array.map2 (*) step scaledSlope) < Tolerance -> stop true
                | Some step ->
                    let moved = Array.copy point
                    free |> Array.iteri (fun index i -> moved[i] <- point[i] + step[index] / sizes[index])
                    let next = boxed moved
                    let reached = f next

                    if fst reached > value then
                        climb (round + 1) (if shift <= 1e-4 then 0.0 else shift / 8.0) next reached
                    else
                        attempt stronger

            attempt damping

    climb 0 0.0 (boxed start) (f (boxed start))

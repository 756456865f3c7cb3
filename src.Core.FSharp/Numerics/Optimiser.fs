namespace VineFunctional.Core

type internal Optimum = { Point: float[]; Value: float }

/// Newton's method in a box, for the few, well-scaled parameters of a pair. Derivatives come from differences, so a
/// family needs no second formula, and a good start costs two or three rounds.
[<RequireQualifiedAccess>]
module internal Optimiser =
    [<Literal>]
    let private Difference = 1e-4

    /// Solves (matrix + shift I) x = right by Cholesky's method; None when that is not positive definite.
    let solveShifted (matrix: float[,]) (shift: float) (right: float[]) : float[] option =
        let size = right.Length
        let factor = Array2D.zeroCreate<float> size size
        let x = Array.copy right

        for i in 0 .. size - 1 do
            for j in 0..i do
                let mutable entry = matrix[i, j] + (if i = j then shift else 0.0)

                for k in 0 .. j - 1 do
                    entry <- entry - factor[i, k] * factor[j, k]

                factor[i, j] <- if i = j then sqrt entry else entry / factor[j, j]
                x[i] <- if i = j then x[i] / factor[i, i] else x[i] - factor[i, j] * x[j]

        for i in size - 1 .. -1 .. 0 do
            for j in i + 1 .. size - 1 do
                x[i] <- x[i] - factor[j, i] * x[j]

            x[i] <- x[i] / factor[i, i]

        if Array.forall System.Double.IsFinite x then Some x else None

    let private length (step: float[]) : float = step |> Array.fold (fun longest x -> max longest (abs x)) 0.0

    /// Newton's step, bent towards the gradient until it goes uphill and is no longer than `radius`.
    /// Also says whether it is the unbent step.
    let private dampedStep (curvature: float[,]) (gradient: float[]) (radius: float) : float[] * bool =
        let rec attempt (shift: float) : float[] * bool =
            match solveShifted curvature shift gradient with
            | Some step when length step <= radius -> step, shift = 0.0
            | _ when shift > 1e30 -> Array.zeroCreate gradient.Length, false
            | _ -> attempt (max (1.5 * shift) (0.01 * length gradient / radius + 1e-12))

        attempt 0.0

    /// The coordinates that a bound does not hold, with their gradient and negated Hessian.
    let private differentiate
        (f: float[] -> float)
        (lower: float[])
        (upper: float[])
        (at: Optimum)
        : int[] * float[] * float[,] =
        let x = at.Point

        let first =
            Array.init x.Length (fun i -> if x[i] + 2.0 * Difference > upper[i] then -Difference else Difference)

        let moved (i: int) (by: float) (point: float[]) : float[] = Array.updateAt i (point[i] + by) point
        let rise = Array.init x.Length (fun i -> f (moved i first[i] x) - at.Value)

        let free =
            [| 0 .. x.Length - 1 |]
            |> Array.filter (fun i -> not (rise[i] <= 0.0 && (x[i] <= lower[i] || x[i] >= upper[i])))

        let gradient = Array.zeroCreate<float> free.Length
        let curvature = Array2D.zeroCreate<float> free.Length free.Length

        for row in 0 .. free.Length - 1 do
            let i = free[row]
            let a = first[i]
            let b = if x[i] - a < lower[i] || x[i] - a > upper[i] then 2.0 * a else -a
            let bend = ((f (moved i b x) - at.Value) / b - rise[i] / a) / (b - a)
            gradient[row] <- rise[i] / a - bend * a
            curvature[row, row] <- -2.0 * bend

            for column in 0 .. row - 1 do
                let j = free[column]
                let both = f (x |> moved i a |> moved j first[j]) - at.Value
                curvature[row, column] <- -(both - rise[i] - rise[j]) / (a * first[j])
                curvature[column, row] <- curvature[row, column]

        free, gradient, curvature

    /// The nearest point of the box.
    let within (lower: float[]) (upper: float[]) (point: float[]) : float[] =
        point |> Array.mapi (fun i x -> min upper[i] (max lower[i] x))

    /// As `maximise`, but it stops short once its steps show that the maximum is below `needed`.
    let maximiseIfAbove
        (needed: float)
        (f: float[] -> float)
        (lower: float[])
        (upper: float[])
        (start: Optimum)
        : Optimum =
        let evaluated (point: float[]) : Optimum =
            let boxed = within lower upper point
            { Point = boxed; Value = f boxed }

        // Along a curved ridge a search can gain many times what its next step promises.
        let fallsShort (value: float) (promised: float) : bool = value + 4.0 * float lower.Length * promised < needed

        let rec climb (at: Optimum) (radius: float) (roundsLeft: int) : Optimum =
            let free, gradient, curvature = differentiate f lower upper at

            let rec tryStep (radius: float) : Optimum =
                let step, isNewton = dampedStep curvature gradient radius
                let target = Array.copy at.Point
                free |> Array.iteri (fun row i -> target[i] <- target[i] + step[row])
                let expected = 0.5 * Array.sum (Array.map2 (*) step gradient)

                if not (expected > 1e-8) || (isNewton && fallsShort at.Value expected) then
                    at
                else
                    let next = evaluated target
                    let gain = next.Value - at.Value
                    // Where the quadratic model holds, what is left after a step is far less than its gain.
                    let settled = isNewton && gain < 0.01 && abs (gain - expected) < 0.02 * expected

                    if not (gain > 0.0) then
                        tryStep (0.25 * length step)
                    elif
                        settled || gain < 1e-6 || roundsLeft = 0 || fallsShort next.Value (2.0 * max gain expected)
                    then
                        next
                    else
                        climb next (min 2.0 (2.0 * radius)) (roundsLeft - 1)

            tryStep radius

        climb start 1.0 60

    /// The local maximum uphill from `start`, to about 1e-6 in value. A point where `f` is NaN is never taken.
    let maximise (f: float[] -> float) (lower: float[]) (upper: float[]) (start: float[]) : Optimum =
        let boxed = within lower upper start
        maximiseIfAbove -infinity f lower upper { Point = boxed; Value = f boxed }

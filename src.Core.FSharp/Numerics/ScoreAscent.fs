/// Maximises a sum of log densities in a box. The curvature starts as the scores' outer product (Berndt, Hall, Hall and
/// Hausman 1974) and learns from each step as in BFGS.
module internal VineFunctional.Core.ScoreAscent

open MathNet.Numerics.LinearAlgebra

[<NoEquality; NoComparison>]
type Problem = {
    Total: float[] -> float
    /// Each row's derivative in each parameter.
    Scores: float[] -> Matrix<float>
    Weights: float[]
    Lower: float[]
    Upper: float[]
    /// A round that gains less ends the search.
    Tolerance: float
    /// The share by which the first curvature's diagonal is raised, for when there are few rows.
    Ridge: float
}

/// Raising the diagonal holds back a step along nearly collinear parameters. With `isEven`, damping scales the whole
/// curvature instead.
let private ascend (execution: Execution) (isEven: bool) (start: float[]) (problem: Problem) : float[] =
    let weighting = Vector<float>.Build.Dense problem.Weights

    let rec climb
        (values: Vector<float>)
        (height: float)
        (last: (Matrix<float> * Vector<float> * Vector<float>) option)
        (round: int)
        : Vector<float> =
        let rows = problem.Scores(values.ToArray())
        let gradient = rows.TransposeThisAndMultiply weighting
        execution.Progress(1.0 - 0.85 ** float round)

        let curvature =
            match last with
            | Some(known, moved, before) ->
                let change, pushed = before - gradient, known * moved

                if change * moved > 0.0 then
                    known + change.OuterProduct change / (change * moved)
                    - pushed.OuterProduct pushed / (pushed * moved)
                else
                    known
            | None ->
                rows
                    .TransposeThisAndMultiply(rows.MapIndexed((fun row _ x -> weighting[row] * x), Zeros.Include))
                    .MapIndexed((fun i j x -> if i = j then x * (1.0 + problem.Ridge) else x), Zeros.Include)

        let isHeld (index: int) : bool =
            if gradient[index] > 0.0 then
                values[index] >= problem.Upper[index]
            else
                values[index] <= problem.Lower[index]

        let boxed (index: int) (x: float) : float = min problem.Upper[index] (max problem.Lower[index] x)

        let rec tryStep (damping: float) : Vector<float> =
            let entry (i: int) (j: int) (x: float) : float =
                if i = j then x * (1.0 + damping) + 1e-9
                elif isHeld i || isHeld j then 0.0
                elif isEven then x * (1.0 + damping)
                else x

            let step =
                curvature
                    .MapIndexed(entry, Zeros.Include)
                    .Solve(gradient.MapIndexed((fun index x -> if isHeld index then 0.0 else x), Zeros.Include))

            let next = (values + step).MapIndexed(boxed, Zeros.Include)

            if not (step * gradient > 0.1 * problem.Tolerance) || damping > 1e8 then
                values
            else
                let reached = problem.Total(next.ToArray())

                if not (reached > height) then tryStep (max 0.01 (5.0 * damping))
                elif reached - height < problem.Tolerance || round = 200 then next
                else climb next reached (Some(curvature, next - values, gradient)) (round + 1)

        tryStep 1e-6

    let best =
        if start.Length = 0 then
            start
        else
            (climb (Vector<float>.Build.DenseOfArray start) (problem.Total start) None 0).ToArray()

    execution.Progress 1.0
    best

/// After a search with a ridge, one without it goes on along the directions that the ridge hid.
let maximise (execution: Execution) (start: float[]) (problem: Problem) : float[] =
    let found = ascend execution false start problem

    if problem.Ridge > 0.0 then
        ascend (Execution.silent execution) true found { problem with Ridge = 1e-12 }
    else
        found

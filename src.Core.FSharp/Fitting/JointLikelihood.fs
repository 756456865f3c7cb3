/// Maximum likelihood over all of a vine's parameters at once, with the families held.
module internal VineFunctional.Core.JointLikelihood

open MathNet.Numerics.LinearAlgebra

/// One parameter of one pair, with the range that a fit searches, widened to hold its present value.
[<NoEquality; NoComparison>]
type Free = { Tree: int; Column: int; Index: int; Axis: Axis; Value: float }

/// The parameters that a criterion counts: a Tawn pair keeps its psi of 1, and a tll pair its grid.
let private freeParametersAt (size: float) (vine: Vine) : Free[] = [|
    for tree, pairs in Array.indexed vine.Pairs do
        for column, pair in Array.indexed pairs do
            for index, axis in Array.indexed (ParameterSearch.axesOf size pair) do
                let value = pair.Parameters[index]

                if axis.Lower < axis.Upper then
                    {
                        Tree = tree
                        Column = column
                        Index = index
                        Axis = { axis with Lower = min axis.Lower value; Upper = max axis.Upper value }
                        Value = value
                    }
|]

/// The same, with the ranges of a sample of any size.
let freeParameters (vine: Vine) : Free[] = freeParametersAt infinity vine

let withValues (vine: Vine) (free: Free[]) (values: float[]) : Vine =
    let pairs = Array.map Array.copy vine.Pairs

    for parameter, value in Array.zip free values do
        let pair = pairs[parameter.Tree][parameter.Column]

        if pair.Parameters[parameter.Index] <> value then
            pairs[parameter.Tree][parameter.Column] <-
                PairCopula(pair.Family, Array.updateAt parameter.Index value pair.Parameters, pair.Rotation)

    Vine(vine.GivenNames, vine.Structure, pairs)

/// Each row's derivative in each parameter, by differences that stay inside the range.
let scores (execution: Execution) (rowsOf: Free -> Vine -> float[]) (vine: Vine) (free: Free[]) : Matrix<float> =
    Execution.map execution free.Length (fun index ->
        let parameter = free[index]

        let nudged (by: float) : float =
            parameter.Axis.OfCoordinate(parameter.Axis.ToCoordinate parameter.Value + by)
            |> Axis.bounded parameter.Axis

        let low, high = nudged -1e-5, nudged 1e-5
        let at (value: float) : float[] = rowsOf parameter (withValues vine [| parameter |] [| value |])
        Array.map2 (fun above below -> (above - below) / (high - low)) (at high) (at low))
    |> Matrix<float>.Build.DenseOfColumnArrays

/// Climbs from the given vine, so the likelihood never falls. The curvature starts as the scores' outer product
/// (Berndt, Hall, Hall and Hausman 1974) and learns from each step as in BFGS. `rowsOf` gives each row's log density.
let maximise (execution: Execution) (rowsOf: Vine -> float[]) (weights: float[]) (start: Vine) : Vine =
    let total (vine: Vine) : float = Array.sum (Array.map2 (*) weights (rowsOf vine))
    let weighting = Vector<float>.Build.Dense weights
    let layout = freeParametersAt (LogitColumn(weights, None, Some weights).DistinctSize) start

    let rec climb
        (values: Vector<float>)
        (height: float)
        (last: (Matrix<float> * Vector<float> * Vector<float>) option)
        (round: int)
        : Vector<float> =
        let free = layout |> Array.mapi (fun index parameter -> { parameter with Value = values[index] })

        let rows =
            scores (Execution.silent execution) (fun _ -> rowsOf) (withValues start layout (values.ToArray())) free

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
            | None -> rows.TransposeThisAndMultiply(rows.MapIndexed((fun row _ x -> weights[row] * x), Zeros.Include))

        let isHeld (index: int) : bool =
            if gradient[index] > 0.0 then
                values[index] >= free[index].Axis.Upper
            else
                values[index] <= free[index].Axis.Lower

        let rec tryStep (damping: float) : Vector<float> =
            let entry (i: int) (j: int) (x: float) : float =
                if i = j then x * (1.0 + damping) + 1e-9
                elif isHeld i || isHeld j then 0.0
                else x

            let step =
                curvature
                    .MapIndexed(entry, Zeros.Include)
                    .Solve(gradient.MapIndexed((fun index x -> if isHeld index then 0.0 else x), Zeros.Include))

            let next = (values + step).MapIndexed((fun index x -> Axis.bounded free[index].Axis x), Zeros.Include)

            if not (step * gradient > 1e-7) || damping > 1e8 then
                values
            else
                let reached = total (withValues start layout (next.ToArray()))

                if not (reached > height) then tryStep (max 0.01 (5.0 * damping))
                elif reached - height < 1e-6 || round = 200 then next
                else climb next reached (Some(curvature, next - values, gradient)) (round + 1)

        tryStep 1e-6

    let best =
        if layout.Length = 0 then
            [||]
        else
            (climb (Vector<float>.Build.Dense(Array.map _.Value layout)) (total start) None 0).ToArray()

    execution.Progress 1.0
    withValues start layout best

/// Maximum likelihood over all of a vine's parameters at once, with the families held.
module internal VineFunctional.Core.JointLikelihood

open MathNet.Numerics.LinearAlgebra

/// One parameter of one pair, with the range that a fit searches, widened to hold its present value.
[<NoEquality; NoComparison>]
type Free = { Tree: int; Column: int; Index: int; Axis: Axis; Value: float }

/// The parameters that a criterion counts: a Tawn pair keeps its psi of 1, and a tll pair its grid.
let freeParametersAt (size: float) (vine: Vine) : Free[] = [|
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

/// Climbs from the given vine, so the likelihood never falls. `rowsOf` gives each row's log density.
let maximise (execution: Execution) (rowsOf: Vine -> float[]) (weights: float[]) (start: Vine) : Vine =
    let layout = freeParametersAt (LogitColumn(weights, None, Some weights).DistinctSize) start

    let scoresAt (values: float[]) : Matrix<float> =
        Array.map2 (fun (parameter: Free) value -> { parameter with Value = value }) layout values
        |> scores (Execution.silent execution) (fun _ -> rowsOf) (withValues start layout values)

    ScoreAscent.maximise execution (Array.map _.Value layout) {
        Total = withValues start layout >> rowsOf >> Array.map2 (*) weights >> Array.sum
        Scores = scoresAt
        Weights = weights
        Lower = layout |> Array.map _.Axis.Lower
        Upper = layout |> Array.map _.Axis.Upper
        Tolerance = 1e-6
        Ridge = 0.0
    }
    |> withValues start layout

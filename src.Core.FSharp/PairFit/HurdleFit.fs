/// Fits a hurdle pair where an outermost value of one column nearly always comes with one of the other.
module internal VineFunctional.Core.HurdleFit

/// The share of a column's lowest value, or with `side` -1 its highest, and the rows that have it. After conditioning
/// that share differs from row to row, and there is none.
let private outermost (column: LogitColumn) (side: float) : (float * bool[]) option =
    column.Lower
    |> Option.bind (fun limits ->
        let outer, inner = if side > 0.0 then limits, column.Logits else column.Logits, limits
        let marks = outer |> Array.map (fun logit -> side * logit < -700.0)

        match Seq.zip marks inner |> Seq.filter fst |> Seq.distinct |> Seq.truncate 2 |> Seq.toList with
        | [ _, logit ] -> Some(1.0 / (1.0 + exp (-side * logit)), marks)
        | _ -> None)

/// Each pair that could be, with its log-likelihood. The columns have no gaps.
let candidates (sample: PairSample) (first: LogitColumn) (second: LogitColumn) : (PairCopula * float) list = [
    for one, other in List.allPairs [ 1.0; -1.0 ] [ 1.0; -1.0 ] do
        match outermost first one, outermost second other with
        | Some(a, inFirst), Some(b, inSecond) ->
            let p = 0.5 * (a + b)
            let apart = Array.map3 (fun count x y -> if x = y then 0.0 else count) first.Counts inFirst inSecond
            // Independent rows are apart with probability 2 p (1 - p).
            let leak = (Array.sum apart + 0.5) / first.Size / (2.0 * p * (1.0 - p))

            let rotations =
                if one <> other then [ Rotation.By90; Rotation.By270 ]
                elif one > 0.0 then [ Rotation.None ]
                else [ Rotation.By180 ]

            for rotation in (if leak < 0.25 then rotations else []) do
                let start = [| p; 0.0; leak |]

                let parameters, value =
                    ParameterSearch.run (fun own -> sample.LogLikelihood(Family.Hurdle, rotation, own)) {
                        Axes = Hurdle.axes start
                        Start = start
                    }

                PairCopula(Family.Hurdle, parameters, rotation), value
        | _ -> ()
]

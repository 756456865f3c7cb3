/// Ties weaken the dependence that a fit finds. Replicates drawn from that fit and then tied would be weakened twice.
module internal VineFunctional.Core.Attenuation

/// Each round shrinks the error by about the share of the dependence that ties take away.
[<Literal>]
let private Rounds = 4

/// A round draws samples until they have this many rows together, or are 20.
[<Literal>]
let private RowsOfARound = 4000

/// The vine of the same families whose tied samples are fitted as this one, by indirect inference (Gourieroux, Monfort
/// and Renault 1993). Each sample is fitted with and without its ties, so that little but their effect is left.
/// Parameters stay within the ranges of a fit, and a tll pair stays as it is.
let undo (execution: Execution) (resampling: Resampling) (stream: RandomStream) (rows: int) (fitted: Vine) : Vine =
    let free = JointLikelihood.freeParameters fitted

    let coordinates (vine: Vine) : float[] = [|
        for parameter in free do
            let value = (vine.Pairs[parameter.Tree][parameter.Column]).Parameters[parameter.Index]
            parameter.Axis.ToCoordinate(Axis.bounded parameter.Axis value)
    |]

    let valueAt (axis: Axis) (coordinate: float) : float =
        if coordinate <= axis.ToCoordinate axis.Lower then axis.Lower
        elif coordinate >= axis.ToCoordinate axis.Upper then axis.Upper
        else Axis.bounded axis (axis.OfCoordinate coordinate)

    let shift (source: Vine) (index: int) : float[] =
        let serial = Execution.serial execution

        let refit (how: Resampling) : float[] =
            let sample =
                certain (Resampling.draw serial how (stream, index) rows (Mixture.ofVine source))
                |> StochasticEm.under serial (Mixture.ofVine source)

            coordinates (PairByPair.refit serial fitted (LogitColumn.ofTable sample))

        Array.map2 (-) (refit resampling) (refit { resampling with Ties = [||] })

    let improve (source: Vine) (_: int) : Vine =
        Execution.map (Execution.silent execution) (min 20 (1 + RowsOfARound / rows)) (shift source)
        |> Array.transpose
        |> Array.map3
            (fun (parameter: JointLikelihood.Free) target shifts ->
                valueAt parameter.Axis (target - Array.average shifts))
            free
            (coordinates fitted)
        |> JointLikelihood.withValues fitted free

    if resampling.Ties.Length = 0 then fitted else List.fold improve fitted [ 1..Rounds ]

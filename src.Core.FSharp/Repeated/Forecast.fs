/// The distribution of one subject's visits, given that subject's earlier responses, on the copula scale.
module internal VineFunctional.Core.Forecast

open System

/// A D-vine turned so that a pass meets the visits in their order, with how many earlier visits a visit depends on.
[<NoEquality; NoComparison>]
type Timeline = { Vine: Vine; Memory: int }

let timeline (vine: Vine) : Timeline = {
    Vine = certain (Vine.withDiagonal [ vine.Dimension - 1 .. -1 .. 0 ] vine)
    Memory =
        1
        + defaultArg (vine.Pairs |> Array.tryFindIndexBack (Array.exists (fun pair -> not pair.IsIndependent))) -1
}

/// Paths through the visits before `stop`: the known ones held, and the others drawn with `level visit`. Gives each
/// visit's logits, and ln of each path's weight, which is the density of the known visits that follow a drawn one.
let private paths (line: Timeline) (known: float[]) (stop: int) (rows: int) (level: int -> Prob) : float[][] * float[] =
    Strip.scoped (fun () ->
        let pass = Pass(line.Vine.Plan, rows)

        let step (visit: int) : float[] =
            Strip.scoped (fun () ->
                let column = line.Vine.Dimension - 1 - visit

                if visit < known.Length && not (Double.IsNaN known[visit]) then
                    pass.Forward(column, Prob.ofLogit (constant known[visit]), Wanted.Handover ||| Wanted.Density)
                    |> ignore

                    Array.create rows known[visit]
                else
                    Strip.toArray (pass.Inverse(column, level visit, Wanted.Handover).Logit))

        let logits = Array.init stop step
        logits, Strip.toArray pass.LogDensity)

/// Whether the visit after `known` depends on no visit that is missing.
let private isDirect (line: Timeline) (known: float[]) : bool =
    known[max 0 (known.Length - line.Memory) ..] |> Array.forall (Double.IsNaN >> not)

/// Weighted paths that stand for the unknown visits before `stop`. The weights sum to 1.
let private weightedPaths
    (line: Timeline)
    (known: float[])
    (stop: int)
    (count: int)
    (level: int -> int -> int -> Prob)
    : float[][] * float[] =
    let strips, logWeights =
        Array.init (Strip.count count) (fun strip ->
            let start = strip * Strip.Rows
            let rows = min Strip.Rows (count - start)
            paths line known stop rows (fun visit -> level visit start rows))
        |> Array.unzip

    let peak = Array.max (Array.concat logWeights)
    let weights = Array.concat logWeights |> Array.map (fun x -> exp (x - peak))
    let total = Array.sum weights
    Array.transpose strips |> Array.map Array.concat, weights |> Array.map (fun weight -> weight / total)

/// The places at which the running sum of some weights passes each of some rising shares.
let private crossings (weights: float[]) (shares: float[]) : int[] =
    let sums = Array.scan (+) 0.0 weights |> Array.tail

    shares
    |> Array.map (fun share ->
        Array.BinarySearch(sums, share)
        |> fun found -> min (weights.Length - 1) (if found < 0 then ~~~found else found))

[<Literal>]
let private Draws = 8192

/// The logits of quantiles of the visit after `known`, in which NaN is a gap. They are exact unless a gap matters, and
/// then come from weighted Sobol draws of the gaps. Also gives those draws' effective number.
let quantiles (line: Timeline) (known: float[]) (levels: float[]) : float[] * float option =
    let visit = known.Length

    if Array.forall Double.IsNaN known then
        levels |> Array.map (fun p -> log p - Scalar.log1p -p), None
    elif isDirect line known then
        let logits, _ =
            paths line known (visit + 1) levels.Length (fun own ->
                Prob.ofUniform (if own = visit then Strip.ofArray levels else constant 0.5))

        logits[visit], None
    else
        // The visit itself gets the first coordinate, and the gaps those after it.
        let unknown =
            visit
            :: [
                for earlier in visit - 1 .. -1 .. 0 do
                    if Double.IsNaN known[earlier] then
                        earlier
            ]

        let sobol = Simulation.uniforms Sampler.Sobol unknown.Length (RandomStream.ofSeed 0L)

        let logits, weights =
            weightedPaths line known (visit + 1) Draws (fun own ->
                sobol (unknown.Length - 1 - List.findIndex ((=) own) unknown))

        let order = (Ranking.create logits[visit]).Order

        let found =
            crossings (Array.map (Array.get weights) order) levels
            |> Array.map (fun place -> logits[visit][order[place]])

        found, Some(1.0 / Array.sumBy (fun weight -> weight * weight) weights)

/// Logits of `count` joint draws of the visits from the end of `known` up to `stop`. Gaps that matter are filled by
/// resampling weighted draws.
let draw (line: Timeline) (stream: RandomStream) (known: float[]) (stop: int) (count: int) : float[][] =
    let uniforms = Simulation.uniforms Sampler.PseudoRandom line.Vine.Dimension stream

    if isDirect line known || Array.forall Double.IsNaN known then
        (fst (weightedPaths line known stop count uniforms))[known.Length ..]
    else
        let logits, weights = weightedPaths line known stop (max Draws (8 * count)) uniforms

        let picks =
            crossings
                weights
                (Array.init count (fun index -> RandomStream.uniform index (RandomStream.child -1 stream)))

        logits[known.Length ..] |> Array.map (fun column -> Array.map (Array.get column) picks)

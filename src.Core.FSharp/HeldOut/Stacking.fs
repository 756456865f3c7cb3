/// The weights of a mixture that make held-out rows likeliest (stacking; Smyth and Wolpert 1999).
module internal VineFunctional.Core.Stacking

/// EM stops well short of its limit, which keeps the weights of alike members near each other.
[<Literal>]
let private Steps = 60

/// EM steps from equal weights. Each row's densities are given as shares of its largest.
let private learn (rowWeights: float[]) (densities: float[][]) : float[] =
    let size = Array.sum rowWeights

    let step (weights: float[]) (_: int) : float[] =
        let sums = Array.zeroCreate<float> weights.Length

        Strip.iter 0 rowWeights.Length (fun start count ->
            let own = densities |> Array.map (fun column -> Strip.load column start count)

            let mixed =
                Array.fold2
                    (fun total weight column -> fma (constant weight) column total)
                    (constant 1e-300)
                    weights
                    own

            let scale = Strip.load rowWeights start count / mixed

            own
            |> Array.iteri (fun index column ->
                sums[index] <- sums[index] + Strip.scoped (fun () -> Strip.sum count (column * scale))))

        Array.map2 (fun weight sum -> weight * sum / size) weights sums

    Seq.fold step (Array.create densities.Length (1.0 / float densities.Length)) (seq { 1..Steps })

/// The place and weight of each member that is kept, from each member's log densities. Members are dropped until every
/// weight is at least `least`.
let weights (least: float) (rowWeights: float[]) (logDensities: float[][]) : (int * float)[] =
    let rec among (places: int[]) : (int * float)[] =
        let logs = Array.map (Array.get logDensities) places
        let peaks = Array.reduce (Array.map2 max) logs
        let learnt = learn rowWeights (logs |> Array.map (Array.map2 (fun peak x -> exp (x - peak)) peaks))
        let found = Array.zip places learnt
        // Alike members share their weight, so the small ones go a few at a time.
        let small = found |> Array.filter (fun (_, weight) -> weight < least) |> Array.sortBy snd

        if small.Length = 0 then
            found
        else
            among (Array.except (Array.take ((small.Length + 1) / 2) small |> Array.map fst) places)

    among (Array.init logDensities.Length id)

namespace VineFunctional.Core

/// The Kullback-Leibler distance between mixtures of vines: KL(f, g) = E_f[ln (f(U) / g(U))] (Killiches 2017,
/// equation 3.2), where each density is the weighted sum of its members' densities.
[<RequireQualifiedAccess>]
module internal MixtureDistance =
    /// The log density at points given by their logits, which keep the far tails.
    let private logDensities (mixture: Mixture) (logits: float[][]) : Lanes =
        MixtureDraws.logSum mixture.Weights (fun index ->
            Strip.scoped (fun () ->
                let vine = mixture.Vines[index]
                let pass = Pass(vine.QuickPlan, logits[0].Length)

                for column in vine.Dimension - 1 .. -1 .. 0 do
                    let u = Prob.ofLogit (Strip.ofArray logits[vine.Structure.Order[column]])
                    pass.Forward(column, u, Wanted.Handover ||| Wanted.Density) |> ignore

                Strip.toArray pass.LogDensity))
        |> Strip.ofArray

    /// The sums of ln (f / g) over points from f, given by a normal score for each column and one for the member.
    let private sumsOver (f: Mixture) (g: Mixture) (rows: int, scores: Lanes[], weights: Lanes) : RatioSums =
        let levels = Array.map Strip.toArray scores
        let picks = MixtureDraws.pick f.Weights (Strip.toArray (Prob.ofNormal scores[f.Dimension]).Value)

        let logits =
            MixtureDraws.byMember f.Vines picks (fun _ pass column own ->
                pass.Inverse(column, Prob.ofNormal (MixtureDraws.gather levels[column] own), Wanted.Handover).Logit)

        RatioSums.ofRatios rows weights (logDensities f logits - logDensities g logits)

    /// The distance from `reference` to `other`. Between single vines it is `Distance.between`. A mixture has neither
    /// trees nor a diagonal, so it has KL alone, without parts.
    let between
        (execution: Execution)
        (options: DistanceOptions)
        (reference: Mixture)
        (other: Mixture)
        : Result<Distance, VineError> =
        match reference.Vines, other.Vines with
        // The parts of a wide factor vine's distance would need all its pairs.
        | [| f |], [| g |] when
            f.Dimension < 40 || f.FactorCount + g.FactorCount = 0 || not options.Measure.IsKullbackLeibler
            ->
            Distance.between execution options f g
        | _ ->
            result {
                do! Distance.check options

                do!
                    require options.Measure.IsKullbackLeibler ErrorKind.Mismatch (fun () ->
                        $"{Distance.nameOf options.Measure} needs two single vines; a mixture of vines has kl")

                let! aligned = Mixture.alignedWith reference.First other

                let measured =
                    [| reference, aligned; aligned, reference |]
                    |> Array.take (if options.Symmetric then 2 else 1)
                    |> Distance.summed execution options (fun share stream (f, g) ->
                        sumsOver f g
                        |> TrueDistance.bySobol
                            share
                            (Distance.target options)
                            options.MaxDraws
                            stream
                            (f.Dimension + 1))

                return Distance(options, reference.Dimension, measured, None, None)
            }

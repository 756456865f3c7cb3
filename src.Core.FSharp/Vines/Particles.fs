namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// Weighted draws of a row's missing variables, on the copula scale. The weights sum to the density of the others.
[<NoEquality; NoComparison>]
type internal Particles = { Values: float[][]; LogWeights: float[] }

/// Adaptive importance sampling of a vine's missing variables. Those that can lead its diagonal are drawn exactly. The
/// normal scores of the others are drawn from a linear map of logistic variables, whose tails are the heavier.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Particles =
    /// The weights raised to a power, and scaled to sum to 1.
    let weights (power: float) (particles: Particles) : float[] =
        Posterior.ofLogLikelihoods
            (Array.create particles.LogWeights.Length 1.0)
            (Array.map ((*) power) particles.LogWeights)

    let effectiveSize (shares: float[]) : float = 1.0 / Array.sumBy (fun share -> share * share) shares

    /// The scale of a logistic variable that is a little wider than a standard normal one.
    [<Literal>]
    let private Spread = 0.6

    /// The particles, and the normal scores of the variables that were not drawn exactly.
    let private draw
        (vine: Vine, missing: int[], weighed: int[])
        (row: float[])
        (uniform: int -> int -> int -> Prob)
        (count: int)
        (mean: Vector<float>, covariance: Matrix<float>)
        : Particles * float[][] =
        let factor = covariance.Cholesky().Factor

        let values, scores =
            missing |> Array.map (fun _ -> Array.zeroCreate count),
            weighed |> Array.map (fun _ -> Array.zeroCreate count)

        let logWeights, placeOf =
            Array.zeroCreate count, fun (variable: int) -> System.Array.BinarySearch(missing, variable)

        Strip.iter 0 count (fun start rows ->
            let pass, logRatio = Pass(vine.Plan, rows, true), Strip.variable rows (constant -(log (float count)))
            let levels = weighed |> Array.map (fun variable -> uniform (placeOf variable) start rows)
            let logits = levels |> Array.map _.Logit

            for own in 0 .. weighed.Length - 1 do
                Strip.scoped (fun () ->
                    let z =
                        [ 0..own ]
                        |> List.fold
                            (fun (sum: Lanes) other -> sum + Spread * factor[own, other] * logits[other])
                            (constant mean[own])

                    let logSlope = log (Spread * factor[own, own] / sqrt System.Math.Tau)
                    Strip.store scores[own] start rows z

                    Strip.assign
                        logRatio
                        (logRatio - 0.5 * z * z - levels[own].Log - levels[own].Complement.Log + logSlope))

            for column in vine.Dimension - 1 .. -1 .. 0 do
                Strip.scoped (fun () ->
                    let variable = vine.Structure.Order[column]
                    let place = placeOf variable

                    let observe (u: Prob) : Prob =
                        pass.Forward(column, u, Wanted.Handover ||| Wanted.Density) |> ignore
                        u

                    if place < 0 then
                        observe (Prob.ofUniform (constant row[variable])) |> ignore
                    else
                        match Array.tryFindIndex ((=) variable) weighed with
                        | Some own -> observe (Prob.ofNormal (Strip.load scores[own] start rows))
                        | None -> pass.Inverse(column, uniform place start rows, Wanted.Handover)
                        |> _.Value
                        |> Strip.store values[place] start rows)

            Strip.store logWeights start rows (logRatio + pass.LogDensity))

        { Values = values; LogWeights = logWeights }, scores

    /// The moments of the weighted scores. The weights are flattened until enough of them count (Koblents and Míguez
    /// 2015), and the covariance is drawn toward the last one.
    let private adapted
        (last: Matrix<float>)
        (particles: Particles, scores: float[][])
        : Vector<float> * Matrix<float> =
        let d, count = scores.Length, float particles.LogWeights.Length

        let shares =
            Seq.init 40 (fun halvings -> weights (0.5 ** float halvings) particles)
            |> Seq.tryFind (fun own -> effectiveSize own >= min (0.5 * count) (20.0 + 3.0 * float d))
            |> Option.defaultWith (fun () -> weights 0.0 particles)

        let mean = scores |> Array.map (Array.fold2 (fun total share z -> total + share * z) 0.0 shares)

        let centred =
            Matrix<float>
                .Build.Dense(d, shares.Length, fun own row -> sqrt shares[row] * (scores[own][row] - mean[own]))

        let trust = effectiveSize shares / (effectiveSize shares + 2.0 * float d)
        Vector<float>.Build.Dense mean, trust * centred.TransposeAndMultiply centred + (1.0 - trust) * last

    /// Prepares for rows that lack these variables, in rising order. The result takes the number of particles, a
    /// stream, a row and its normal scores.
    let sampler
        (vine: Vine)
        (guide: Lazy<NormalGiven>)
        (missing: int[])
        : int -> RandomStream -> float[] * float[] -> Particles =
        let isMissing (variable: int) : bool = System.Array.BinarySearch(missing, variable) >= 0
        let turned = Vine.endingWith (List.filter (isMissing >> not) [ 0 .. vine.Dimension - 1 ]) vine
        let weighed = turned.Structure.Order |> Array.skipWhile isMissing |> Array.filter isMissing
        let places = weighed |> Array.map (fun variable -> System.Array.BinarySearch(missing, variable))
        let uniforms = Simulation.uniforms Sampler.Sobol missing.Length

        fun count stream (row, scores) ->
            let attempt (round: int) : int -> Vector<float> * Matrix<float> -> Particles * float[][] =
                draw (turned, missing, weighed) row (uniforms (RandomStream.child round stream))

            /// Adapts until two fifths of the particles count, and then or after six rounds takes more if they are few.
            let rec improve
                (round: int)
                (proposal: Vector<float> * Matrix<float>)
                (best: float * Particles * (Vector<float> * Matrix<float>))
                : Particles =
                let found = attempt round count proposal
                let share = effectiveSize (weights 1.0 (fst found)) / float count
                let (bestShare, _, _) = best
                let (top, particles, from) as leader = if share > bestShare then share, fst found, proposal else best

                if top >= 0.4 || (round >= 2 && top >= 0.2) then particles
                elif round < 5 then improve (round + 1) (adapted (snd proposal) found) leader
                else fst (attempt 6 (8 * count) from)

            if weighed.Length = 0 then
                fst (attempt 0 count (Vector<float>.Build.Dense 1, Matrix<float>.Build.DenseIdentity 1))
            else
                let mean, d = guide.Value.Mean scores, places.Length

                let start =
                    Vector<float>.Build.Dense(d, fun own -> mean[places[own]]),
                    Matrix<float>.Build.Dense(d, d, fun own other -> guide.Value.Covariance[places[own], places[other]])

                improve 0 start (0.0, { Values = [||]; LogWeights = [||] }, start)

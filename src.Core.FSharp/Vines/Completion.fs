namespace VineFunctional.Core

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra

/// The distribution of a row's missing variables given its others, on the copula scale. A variable goes by its place
/// among the missing ones.
[<NoEquality; NoComparison>]
type internal Completion = {
    Missing: int[]
    /// Of a variable, at a level.
    Quantile: int -> float -> float
    /// A point of the most probable of a variable's atoms.
    Likeliest: int -> Atoms -> float
    /// This many draws of each variable, which belong together place by place.
    Draws: int -> float[][]
    /// How many independent draws it is worth. It is infinite for a closed form.
    EffectiveSize: float
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Completion =
    let private ofNormal (missing: int[]) (stream: RandomStream) (given: NormalGiven) (scores: float[]) : Completion =
        let mean, normal = given.Mean scores, fun (u: float) -> Normal.InvCDF(0.0, 1.0, u)

        {
            Missing = missing
            Quantile =
                fun place level ->
                    Normal.CDF(0.0, 1.0, mean[place] + sqrt given.Covariance[place, place] * normal level)
            Likeliest = fun _ _ -> invalidOp "Internal error: the closed form is for continuous variables."
            Draws =
                fun count ->
                    let noise =
                        Matrix<float>
                            .Build.Dense(
                                missing.Length,
                                count,
                                fun place draw -> normal (RandomStream.uniform draw (RandomStream.child place stream))
                            )

                    (given.Covariance.Cholesky().Factor * noise).ToRowArrays()
                    |> Array.mapi (fun place -> Array.map (fun z -> Normal.CDF(0.0, 1.0, mean[place] + z)))
            EffectiveSize = infinity
        }

    let private ofParticles (missing: int[]) (stream: RandomStream) (particles: Particles) : Completion =
        let shares = Particles.weights 1.0 particles

        // Each particle sits at the middle of its share of the levels.
        let graphs =
            particles.Values
            |> Array.map (fun values ->
                lazy
                    (let sorted, own = Array.copy values, Array.copy shares
                     Array.Sort(sorted, own)
                     let before = Array.scan (+) 0.0 own
                     sorted, own |> Array.mapi (fun index share -> before[index] + 0.5 * share)))

        let quantile (place: int) (level: float) : float =
            let sorted, levels = graphs[place].Value

            match Array.BinarySearch(levels, level) with
            | found when found >= 0 -> sorted[found]
            | found when ~~~found = 0 -> sorted[0]
            | found when ~~~found = sorted.Length -> Array.last sorted
            | found ->
                let above = ~~~found
                let share = (level - levels[above - 1]) / (levels[above] - levels[above - 1])
                sorted[above - 1] + share * (sorted[above] - sorted[above - 1])

        // Systematic resampling of the particles in a random order repeats none that it need not.
        let draws (count: int) : float[][] =
            let order, offset = RandomStream.permutation shares.Length stream, RandomStream.uniform -1L stream
            let turns = RandomStream.permutation count (RandomStream.child 0 stream)

            let picks =
                MixtureDraws.pick
                    (Array.map (Array.get shares) order)
                    (turns |> Array.map (fun turn -> (float turn + offset) / float count))

            particles.Values |> Array.map (fun values -> picks |> Array.map (fun pick -> values[order[pick]]))

        {
            Missing = missing
            Quantile = quantile
            Likeliest =
                fun place atoms ->
                    Array.zip particles.Values[place] shares
                    |> Array.groupBy (fst >> Atoms.placeOf atoms)
                    |> Array.maxBy (snd >> Array.sumBy snd)
                    |> fun (_, own) -> fst own[0]
            Draws = draws
            EffectiveSize = Particles.effectiveSize shares
        }

    /// Calls `take row completion` for each of these rows, which have gaps, from several threads. `count` is the
    /// number of particles. The result for a row depends only on the seed, its place and its values.
    let iter
        (execution: Execution)
        (seed: int64)
        (count: int)
        (mixture: Mixture)
        (columns: float[][])
        (rows: int[])
        (take: int -> Completion -> unit)
        : unit =
        let guides = mixture.Vines |> Array.map (fun vine -> lazy (GaussianGuide vine))
        let each = max 128 (count / min 4 mixture.Vines.Length)

        let batches =
            rows
            |> Array.groupBy (fun row ->
                [| 0 .. columns.Length - 1 |] |> Array.filter (fun variable -> Double.IsNaN(columns[variable][row])))
            |> Array.collect (fun (missing, own) -> Array.chunkBySize 32 own |> Array.map (fun batch -> missing, batch))

        Execution.iter execution batches.Length (fun batch ->
            let missing, own = batches[batch]
            let givens = guides |> Array.map (fun guide -> lazy (guide.Value.Given missing))

            let samplers =
                lazy (Array.map2 (fun vine given -> Particles.sampler vine given missing) mixture.Vines givens)

            for row in own do
                execution.Cancellation.ThrowIfCancellationRequested()

                let values, stream =
                    columns |> Array.map (fun column -> column[row]),
                    RandomStream.ofSeed seed |> RandomStream.child row

                let scores =
                    values
                    |> Array.map (fun u ->
                        if Double.IsNaN u then
                            0.0
                        else
                            Normal.InvCDF(0.0, 1.0, Math.Clamp(u, 1e-300, Math.BitDecrement 1.0)))

                if guides.Length = 1 && guides[0].Value.IsExact then
                    ofNormal missing stream givens[0].Value scores
                else
                    let members =
                        samplers.Value
                        |> Array.mapi (fun index sampler ->
                            sampler each (RandomStream.child (-1 - index) stream) (values, scores))

                    ofParticles missing stream {
                        Values = members |> Array.map _.Values |> Array.transpose |> Array.map Array.concat
                        LogWeights =
                            Array.concat (
                                Array.map2
                                    (fun weight found -> Array.map ((+) (log weight)) found.LogWeights)
                                    mixture.Weights
                                    members
                            )
                    }
                |> take row)

namespace VineFunctional.Core

open System

/// One column's values from the smallest up, each with its positive weight.
type internal Sample = (float * float)[]

/// The rows that share one value.
type internal Run = { Value: float; Weight: float; Rows: int }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Sample =
    let size (sample: Sample) : float = Array.sumBy snd sample

    let runs (sample: Sample) : Run[] =
        let found = ResizeArray<Run>()

        for value, weight in sample do
            if found.Count > 0 && found[found.Count - 1].Value = value then
                let last = found[found.Count - 1]
                found[found.Count - 1] <- { last with Weight = last.Weight + weight; Rows = last.Rows + 1 }
            else
                found.Add { Value = value; Weight = weight; Rows = 1 }

        found.ToArray()

    /// The mean and the standard deviation.
    let moments (sample: Sample) : float * float =
        let middle = fst sample[sample.Length / 2]
        let unit = sample |> Array.fold (fun most (x, _) -> max most (abs (x - middle))) Double.Epsilon

        let average (f: float -> float) : float =
            (sample |> Array.sumBy (fun (x, weight) -> weight * f ((x - middle) / unit))) / size sample

        let mean = average id
        middle + unit * mean, unit * sqrt (average (fun z -> pown (z - mean) 2))

    /// The least value with at least this share of the weight up to and including it.
    let quantile (sample: Sample) (level: float) : float =
        let sums = sample |> Array.scan (fun total (_, weight) -> total + weight) 0.0
        fst sample[max 1 (Array.findIndex (fun total -> total >= level * Array.last sums) sums) - 1]

    let isWhole (sample: Sample) : bool = sample |> Array.forall (fun (x, _) -> Double.IsInteger x && abs x < 1e15)

    /// Whether all values are above 0, and near enough to it for that to shape their distribution.
    let isPositive (sample: Sample) : bool =
        let mean, deviation = moments sample
        fst sample[0] > 0.0 && mean < 30.0 * deviation

    /// At most `most` values at even steps, for a choice that needs no more.
    let thinned (most: int) (sample: Sample) : Sample =
        if sample.Length <= most then
            sample
        else
            let sums = sample |> Array.scan (fun total (_, weight) -> total + weight) 0.0

            Array.init most (fun step ->
                let found = Array.BinarySearch(sums, Array.last sums * (float step + 0.5) / float most)
                fst sample[(if found < 0 then ~~~found else found) - 1], 1.0)

    /// Rounded values, each spread evenly over the stretch that rounds to it, inside the bounds.
    let untied (lower: float, upper: float) (sample: Sample) : Sample =
        let all, whole = runs sample, isWhole sample
        let least = all |> Array.pairwise |> Array.fold (fun gap (a, b) -> min gap (b.Value - a.Value)) infinity

        all
        |> Array.indexed
        |> Array.collect (fun (place, run) ->
            let gapTo (other: int) : float =
                Array.tryItem other all |> Option.fold (fun _ own -> abs (own.Value - run.Value)) infinity

            let step = if whole then least else min (gapTo (place - 1)) (gapTo (place + 1))
            let width = min step (2.0 * min (run.Value - lower) (upper - run.Value))
            let count = if Double.IsFinite width then run.Rows else 1

            Array.init count (fun row ->
                (if count = 1 then
                     run.Value
                 else
                     run.Value + width * ((float row + 0.5) / float count - 0.5)),
                run.Weight / float count))

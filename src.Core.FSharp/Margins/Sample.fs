namespace VineFunctional.Core

open System

/// One column's values from the smallest up, each with its positive weight.
type internal Sample = (float * float)[]

/// The rows that share one value.
[<Struct>]
type internal Run = { Value: float; Weight: float; Rows: int }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Sample =
    let size (sample: Sample) : float = Array.sumBy snd sample

    let runs (sample: Sample) : Run[] =
        let opens (place: int) : bool = place = 0 || fst sample[place] <> fst sample[place - 1]
        let mutable count = 0

        for place in 0 .. sample.Length - 1 do
            count <- count + (if opens place then 1 else 0)

        // Fresh memory that is read before it is written costs a second page fault.
        let found = GC.AllocateUninitializedArray<Run> count
        let mutable last = Unchecked.defaultof<Run>
        count <- 0

        for place in 0 .. sample.Length - 1 do
            let x, weight = sample[place]

            if opens place then
                count <- count + 1
                last <- { Value = x; Weight = weight; Rows = 1 }
            else
                last <- { last with Weight = last.Weight + weight; Rows = last.Rows + 1 }

            found[count - 1] <- last

        found

    /// The distances between neighbouring runs.
    let gaps (runs: Run[]) : float[] =
        Array.init (max 0 (runs.Length - 1)) (fun place -> runs[place + 1].Value - runs[place].Value)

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
        let between = gaps all
        let least, spread = Array.fold min infinity between, ResizeArray<float * float> sample.Length
        let gapAt (place: int) : float = if place >= 0 && place < between.Length then between[place] else infinity
        let mutable first = 0

        for place in 0 .. all.Length - 1 do
            let run, step = all[place], (if whole then least else min (gapAt (place - 1)) (gapAt place))
            let width = min step (2.0 * min (run.Value - lower) (upper - run.Value))

            if run.Rows = 1 then
                spread.Add sample[first]
            elif Double.IsFinite width then
                for row in 0 .. run.Rows - 1 do
                    spread.Add(
                        run.Value + width * ((float row + 0.5) / float run.Rows - 0.5),
                        run.Weight / float run.Rows
                    )
            else
                spread.Add(run.Value, run.Weight)

            first <- first + run.Rows

        spread.ToArray()

/// A margin for counts that goes on beyond the sample: its own shares, drawn toward a negative binomial's.
module internal VineFunctional.Core.Counts

open MathNet.Numerics.Distributions

/// Whether the values look like counts of which larger ones are to come, unlike ratings, whose scale has an end.
let areOpen (sample: Sample) : bool =
    let runs = Sample.runs sample
    let least, most = runs[0].Value, Array.last runs

    Sample.isWhole sample
    && runs.Length > 2
    && least >= 0.0
    && (least = 0.0 || most.Value > 10.0)
    && most.Value <= 1000.0
    && (most.Weight < 5.0 || most.Weight < 0.002 * Sample.size sample)
    && runs |> Array.pairwise |> Array.exists (fun (a, b) -> b.Value - a.Value = 1.0)

/// The negative binomial weighs as many rows as make the leave-one-out likelihood greatest, and at least one.
let fit (sample: Sample) : Knots =
    let runs, size = Sample.runs sample, Sample.size sample
    let first = if runs[0].Weight >= 5.0 then runs[0].Value else 0.0
    let mean, deviation = Sample.moments sample
    let chance = min 0.8 ((mean - first) / (deviation * deviation))
    let successes = (mean - first) * chance / (1.0 - chance)
    let smooth (x: float) : float = NegativeBinomial.PMF(successes, chance, int (x - first))

    let leaveOneOut (rows: float) : float =
        runs
        |> Array.sumBy (fun run ->
            run.Weight
            * log ((max 0.0 (run.Weight - 1.0) + rows * smooth run.Value + 1e-12) / (size - 1.0 + rows)))

    let rows = [ 0..12 ] |> List.map (pown 2.0) |> List.maxBy leaveOneOut
    let seen = runs |> Array.map (fun run -> run.Value, run.Weight) |> Map

    let weights =
        [| first .. (Array.last runs).Value * 10.0 + 50.0 |]
        |> Array.map (fun x -> x, defaultArg (seen.TryFind x) 0.0 + rows * smooth x)
        |> Array.filter (fun (_, weight) -> weight > 1e-13 * (size + rows))

    // A common lowest value keeps its share, which another column's zeros may have too.
    if runs[0].Weight >= 5.0 then
        Array.updateAt 0 (first, Array.sumBy snd weights[1..] * runs[0].Weight / (size - runs[0].Weight)) weights
    else
        weights
    |> Empirical.discrete

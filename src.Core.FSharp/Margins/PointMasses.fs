/// Finds the values of an otherwise continuous column that have a probability of their own.
module internal VineFunctional.Core.PointMasses

/// The runs that lie on a bound, or have a large share and stand far above their neighbours, as rounding would not
/// make them. At either end of the sample, `edgeShare` is large enough.
let find (edgeShare: float) (lower: float, upper: float) (sample: Sample) : Run[] =
    let runs, size = Sample.runs sample, Sample.size sample

    let standsOut (place: int) (run: Run) : bool =
        let isEdge = place = 0 || place = runs.Length - 1

        run.Weight >= (if isEdge then edgeShare else max 0.05 edgeShare) * size
        && (run.Rows >= (if isEdge || run.Value = 0.0 then 5 else 10) || run.Weight >= max 5.0 (0.25 * size))
        && runs.Length > 1
        && (let around = Array.append runs[max 0 (place - 3) .. place - 1] runs[place + 1 .. place + 3]
            run.Weight >= 5.0 * (around |> Array.map _.Weight |> Array.sort |> Array.item (around.Length / 2)))

    [|
        for place in 0 .. runs.Length - 1 do
            if runs[place].Value = lower || runs[place].Value = upper || standsOut place runs[place] then
                runs[place]
    |]

/// The sample without them.
let rest (masses: Run[]) (sample: Sample) : Sample =
    masses |> Array.fold (fun left mass -> left |> Array.filter (fun (x, _) -> x <> mass.Value)) sample

/// A mass at an end of the sample is a floor or a cap, and so bounds the rest.
let bounding (masses: Run[]) (lower: float, upper: float) (sample: Sample) : float * float =
    let endAt (value: float) (otherwise: float) : float =
        if masses |> Array.exists (fun mass -> mass.Value = value) then value else otherwise

    endAt (fst sample[0]) lower, endAt (fst (Array.last sample)) upper

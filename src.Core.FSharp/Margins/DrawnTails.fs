/// Tails for a resample's margins. Half of a sample never holds a value beyond the whole, and mostly chooses the same family,
/// so it shows too little of how heavy a tail may be. Its tails are therefore drawn from their posterior given all rows.
module internal VineFunctional.Core.DrawnTails

/// Whether the data chose the margin's family.
let private isChosen (request: MarginRequest) : bool = request.Kind.IsAuto || request.Kind.IsParametric

let rec private redrawn
    (stream: RandomStream)
    (request: MarginRequest)
    (whole: Sample, half: Sample)
    (margin: Margin)
    : Margin =
    let body =
        match margin with
        | Margin.Tailed(inner, _, _) -> inner
        | _ -> margin

    let (least, most), rows = Margin.support body, float whole.Length

    let tailOn (side: float) (bound: float) : Tail option =
        let isAuto = isChosen request

        let share =
            if isAuto then
                min 0.2 (max 24.0 (1.4 * sqrt rows) / rows)
            else
                MarginChoice.tailShare request whole

        Pareto.draw (RandomStream.child (int side) stream) isAuto share side bound whole
        |> Option.map (fun tail ->
            let beyond = half |> Array.filter (fun (x, _) -> side * x > side * tail.Threshold) |> Sample.size
            { tail with Share = System.Math.Clamp(beyond / Sample.size half, 0.1 * tail.Share, 0.45) })

    match margin with
    | Margin.Inflated(masses, rest) ->
        let others: Sample -> Sample = Array.filter (fun (x, _) -> masses |> Array.forall (fst >> (<>) x))
        Margin.Inflated(masses, redrawn stream request (others whole, others half) rest)
    | Margin.Rounded(inner, step) ->
        let untied: Sample -> Sample = Sample.untied (Margin.support inner)
        Margin.Rounded(redrawn stream request (untied whole, untied half) inner, step)
    | Margin.Tailed _
    | Margin.Kernel _
    | Margin.Parametric _ when fst whole[0] > least && fst (Array.last whole) < most ->
        let floor =
            if fst whole[0] > 0.0 && (isChosen request || Sample.isPositive whole) then
                max 0.0 least
            else
                least

        match tailOn -1.0 floor, tailOn 1.0 most with
        | Some low, Some high when
            (let ends = MarginValues.probabilities body [| low.Threshold; high.Threshold |] in ends[0] < ends[1])
            ->
            Margin.Tailed(body, Some low, Some high)
        | _ -> margin
    | _ -> margin

/// A short record's GEV margin, after Metropolis steps towards the flat prior's posterior given all its values. Fits to
/// half of it would often end below values that were seen.
let private drawnGev (stream: RandomStream) (whole: Sample) (half: float[]) : float[] =
    let values, weights = Array.unzip whole

    let logLikelihood (p: float[]) : float =
        let low, high = Laws.gev.Support p

        if abs p[2] < 0.9 && values[0] > low && Array.last values < high then
            Array.sum (Array.map2 (*) weights (Laws.gev.LogDensity p values))
        else
            -infinity

    let step (p: float[], height: float) (index: int) : float[] * float =
        let uniform (place: int) : float = RandomStream.uniform (int64 (4 * index + place)) stream
        let move (place: int) : float = (uniform place - 0.5) * 3.5 / sqrt (Sample.size whole)
        let scale = p[1] * exp (move 1)
        let next = [| p[0] + sqrt (p[1] * scale) * move 0; scale; p[2] + move 2 |]
        let found = logLikelihood next
        if log (uniform 3) < found - height then next, found else p, height

    let start = [| half[0]; half[1]; 0.0 |]
    Seq.fold step (start, logLikelihood start) (Seq.init 400 id) |> fst

/// The margins of the rows that have `weights`, with drawn tails where they are Pareto margins, and in every second
/// resample where the data chose their family. One that was asked for is trusted, and only a GEV is drawn. The values of a column with many gaps or
/// with censored values are no fair sample of its tails.
let ofMargins (stream: RandomStream) (rows: CopulaData) (weights: float[]) (fit: MarginFit) : Margin[] =
    let drawsAuto = RandomStream.uniform 0L stream < 0.5

    fit.Margins
    |> Array.mapi (fun variable margin ->
        let request, values = fit.Requests[variable], rows.Columns[variable]

        let sampleOf (own: float[]) : Sample =
            Array.zip values own
            |> Array.filter (fun (x, weight) -> weight > 0.0 && not (System.Double.IsNaN x))
            |> Array.sortBy fst

        let whole () : Sample = sampleOf (defaultArg rows.GivenWeights (Array.create rows.Rows 1.0))
        let own = RandomStream.child variable stream

        match margin with
        | _ when
            margin.IsOwn
            || rows.Intervals[variable].IsSome
            || 10 * (Garch.present values).Length < 9 * values.Length
            ->
            margin
        | Margin.Parametric(law, half) when request.Kind.IsGev && values.Length <= 200 ->
            Margin.Parametric(law, drawnGev own (whole ()) half)
        | _ when isChosen request && drawsAuto || request.Kind.IsPareto || request.Kind.IsKernelPareto ->
            redrawn own request (whole (), sampleOf weights) margin
        | _ -> margin)

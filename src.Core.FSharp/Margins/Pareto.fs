namespace VineFunctional.Core

/// A generalised Pareto tail. The probability of lying more than y beyond its threshold is
/// Share (1 + Shape y / Scale)^(-1 / Shape).
type internal Tail = { Threshold: float; Share: float; Scale: float; Shape: float }

[<RequireQualifiedAccess>]
module internal Pareto =
    /// The fewest values that a tail is fitted to.
    [<Literal>]
    let FewestExcesses = 5

    /// The largest excess, which is finite for a negative shape.
    let reach (tail: Tail) : float = if tail.Shape < 0.0 then -tail.Scale / tail.Shape else infinity

    let private hazard (tail: Tail) (excess: float) : float =
        if tail.Shape = 0.0 then excess / tail.Scale
        elif excess >= reach tail then infinity
        else Scalar.log1p (tail.Shape * excess / tail.Scale) / tail.Shape

    let beyond (tail: Tail) (excess: float) : float = tail.Share * exp -(hazard tail excess)

    let logDensity (tail: Tail) (excess: float) : float =
        if excess >= reach tail then
            -infinity
        else
            log (tail.Share / tail.Scale) - (1.0 + tail.Shape) * hazard tail excess

    /// The excess that has this probability beyond it.
    let excessAt (tail: Tail) (chance: float) : float =
        let depth = log (tail.Share / chance)
        tail.Scale * (if tail.Shape = 0.0 then depth else Scalar.expm1 (tail.Shape * depth) / tail.Shape)

    /// The scale and shape of the greatest likelihood when their ratio shape / scale is given.
    let private given (ratio: float) (excesses: Sample) : float * float =
        let reduced (y: float) : float = if ratio = 0.0 then y else Scalar.log1p (ratio * y) / ratio
        let scale = (excesses |> Array.sumBy (fun (y, weight) -> weight * reduced y)) / Sample.size excesses
        scale, ratio * scale

    /// The scale and shape that maximise the log-likelihood plus `logPrior shape`, on a grid that closes in on them. With a
    /// stream, their ratio is instead drawn in proportion to that (Zhang and Stephens 2009).
    let private estimate (logPrior: float -> float, draws: RandomStream option) (excesses: Sample) : float * float =
        let largest, count = excesses |> Array.map fst |> Array.max, Sample.size excesses
        let at (t: float) : float * float = given (Scalar.expm1 t / largest) excesses

        let worth (t: float) : float =
            let scale, shape = at t
            logPrior shape - count * (log (scale / largest) + shape)

        let closer (middle: float) (step: float) : float =
            [ -16 .. 16 ] |> List.map (fun place -> middle + step * float place) |> List.maxBy worth

        let best = List.fold closer 0.0 [ 1.0; 1.0 / 16.0; 1.0 / 256.0; 1.0 / 4096.0 ]

        // The largest of some logs, each with Gumbel noise, is a draw from them.
        let drawn (stream: RandomStream) : float =
            [ -60 .. 60 ]
            |> List.map (fun place ->
                let t = best + float place * 0.08 * max 1.0 (log count) / sqrt count
                worth t - log -(log (RandomStream.uniform place stream)), t)
            |> List.max
            |> snd

        at (draws |> Option.fold (fun _ -> drawn) best)

    let private outward (side: float) (sample: Sample) : Sample =
        sample |> Array.map (fun (x, weight) -> side * x, weight) |> (if side < 0.0 then Array.rev else id)

    /// The tail beyond a threshold, for a sample that is turned so that it is the upper one.
    let private above
        (logPrior: float -> float, draws: RandomStream option)
        (side: float)
        (bound: float)
        (threshold: float)
        (turned: Sample)
        : Tail =
        let excesses = [|
            for x, weight in turned do
                if x > threshold then
                    x - threshold, weight
        |]

        let room = side * bound - threshold

        let scale, shape =
            if System.Double.IsFinite room then
                // Values nearer to the bound than a double resolves still count as inside it.
                excesses
                |> Array.map (fun (y, weight) -> min y (room * (1.0 - 1e-15)), weight)
                |> given (-1.0 / room)
            else
                estimate (logPrior, draws) excesses

        {
            Threshold = side * threshold
            Share = Sample.size excesses / Sample.size turned
            Scale = scale
            Shape = shape
        }

    /// Draws the shape toward 0, and keeps the tail endless and its mean finite.
    let private caution (shape: float) : float =
        if shape >= 0.0 && shape <= 0.9 then -8.0 * shape * shape else -infinity

    let private ofShare
        (draws: RandomStream option)
        (cautious: bool)
        (share: float)
        (side: float)
        (bound: float)
        (sample: Sample)
        : Tail option =
        let turned = outward side sample
        let last = Sample.quantile turned (1.0 - share)

        match turned |> Array.tryFindIndex (fun (x, _) -> x > last) with
        | Some next when turned.Length - next >= FewestExcesses && cautious ->
            Some(above (caution, draws) side bound (last + 0.382 * (fst turned[next] - last)) turned)
        | Some next when turned.Length - next >= FewestExcesses ->
            Some(above ((fun shape -> if shape > -0.9 then 0.0 else -infinity), draws) side bound last turned)
        | _ -> None

    /// The tail with about this share of a sample, above it for `side` 1 and below for -1. It ends at a finite `bound`.
    /// A `cautious` tail has no other end, and starts between two of the sample's values.
    let fit (cautious: bool) (share: float) (side: float) (bound: float) (sample: Sample) : Tail option =
        ofShare None cautious share side bound sample

    /// The same with its scale and shape drawn from their posterior. Given their ratio, each is its estimate over the mean
    /// of as many exponential variables as there are excesses.
    let draw
        (stream: RandomStream)
        (cautious: bool)
        (share: float)
        (side: float)
        (bound: float)
        (sample: Sample)
        : Tail option =
        ofShare (Some stream) cautious share side bound sample
        |> Option.map (fun tail ->
            let count = sample |> Array.sumBy (fun (x, _) -> if side * x > side * tail.Threshold then 1 else 0)

            let mean =
                Seq.init count (fun draw -> -log(RandomStream.uniform (int64 (100 + draw)) stream)) |> Seq.average

            let factor = if cautious && tail.Shape > 0.0 then min (1.0 / mean) (0.95 / tail.Shape) else 1.0 / mean
            { tail with Scale = factor * tail.Scale; Shape = factor * tail.Shape })

    /// A cautious tail of the few values beyond a threshold. Its scale is a power of 1.5, or it would give a single one away.
    let ofFarValues (side: float) (bound: float) (threshold: float) (sample: Sample) : Tail =
        let tail = above ((fun shape -> 0.1 * caution shape), None) side bound (side * threshold) (outward side sample)
        let scale = 1.5 ** round (log tail.Scale / log 1.5)

        {
            tail with
                Scale = scale
                Shape = (if tail.Shape < 0.0 then tail.Shape * scale / tail.Scale else tail.Shape)
        }

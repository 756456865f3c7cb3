namespace VineFunctional.Core

open System
open MathNet.Numerics.Distributions

/// The 95% intervals of a model's answers, from those of its resamples. docs/reference/answers.md#intervals states the method.
[<RequireQualifiedAccess>]
module Resamples =
    /// The 2.5% and 97.5% points of the resamples' answers. Too few to have such points are spread out
    /// as far as a normal sample needs to hold a further value with 95%.
    let internal percentiles (answers: float[]) : (float * float) option =
        let sorted = answers |> Array.filter (Double.IsNaN >> not) |> Array.sort
        let n = float sorted.Length

        let at (level: float) : float =
            let place = Math.Clamp(level * (n + 1.0) - 1.0, 0.0, n - 1.0)
            let low, high = sorted[int place], sorted[int (ceil place)]

            if Double.IsFinite(high - low) then low + (place - floor place) * (high - low)
            elif level < 0.5 then low
            else high

        if sorted.Length < 2 then
            None
        elif sorted.Length >= 39 then
            Some(at 0.025, at 0.975)
        else
            // Math.NET's t quantile is a search, and this is called for each row of a prediction.
            let t = 1.96 + 2.4 / (n - 1.0) + 2.8 / pown (n - 1.0) 2 + 5.5 / pown (n - 1.0) 4
            let factor = t * sqrt (1.0 + 1.0 / n) / Normal.InvCDF(0.0, 1.0, (n - 0.375) / (n + 0.25))
            let low, high = sorted[0], Array.last sorted
            let mean, more = Array.average sorted, max 0.0 (factor - 1.0)

            // An end that several share is a bound. Ten answers on one side of 0 show that it is one too.
            let widened (own: float) (next: float) : float =
                match own + more * (own - mean) with
                | far when own = next || not (Double.IsFinite far) -> own
                | far when n >= 10.0 && far * own < 0.0 -> 0.0
                | far -> far

            Some(widened low sorted[1], widened high sorted[sorted.Length - 2])

    /// A rare event's estimates spread the less the lower they are, so the resamples of one that is too low do not reach up
    /// to the truth. Its lower end, mirrored on the scale on which a share's error is even, does.
    let private mirrored (chance: float) (low: float, high: float) : float * float =
        let angle (p: float) : float = asin (sqrt (Math.Clamp(p, 0.0, 1.0)))
        let opposite (p: float) : float = pown (sin (2.0 * angle chance - angle p)) 2

        if chance < 0.5 then
            low, max high (opposite (min low chance))
        else
            min low (opposite (max high chance)), high

    /// The interval of an answer that lies within these bounds, which for a probability are 0 and 1. It always holds the
    /// answer itself.
    let internal around (least: float, most: float) (value: float) (answers: float[]) : (float * float) option =
        percentiles answers
        |> Option.filter (fun _ -> not (Double.IsNaN value))
        |> Option.map (if (least, most) = (0.0, 1.0) then mirrored value else id)
        |> Option.map (fun (low, high) -> max least (min low value), min most (max high value))

    let internal anywhere: float * float = -infinity, infinity

    /// A resample that cannot give what a question takes as known has no say in it. There are no answers unless two thirds
    /// of the resamples have one, since the others may all rest on the same row.
    let private enough (found: Result<'T, VineError>[]) : 'T[] =
        let answers = Array.choose Result.toOption found
        if 3 * answers.Length >= 2 * found.Length then answers else [||]

    let private askEach
        (execution: Execution)
        (ask: Execution -> 'M -> Result<'T, VineError>)
        (resamples: 'M[])
        : Result<'T, VineError>[] =
        Execution.map execution resamples.Length (Array.get resamples >> ask (Execution.serial execution))

    let internal answers
        (execution: Execution)
        (ask: Execution -> 'M -> Result<'T, VineError>)
        (resamples: 'M seq)
        : 'T[] =
        enough (askEach execution ask (Array.ofSeq resamples))

    /// The resamples' values of some computed figures, by figure. `ask execution effort resample` works about four times
    /// as hard for each step of effort from 0, which rises until the errors add little to the first resamples' spread.
    let internal figures
        (execution: Execution)
        (count: int)
        (ask: Execution -> int -> 'M -> Result<Approximation[], VineError>)
        (resamples: 'M seq)
        : float[][] =
        let all = Array.ofSeq resamples
        let first, others = Array.splitAt (min 12 all.Length) all

        let isRough (figure: Approximation[]) : bool =
            let spread = MathNet.Numerics.Statistics.ArrayStatistics.Variance(figure |> Array.map _.Value)
            spread > 0.0 && (figure |> Array.averageBy (fun own -> own.Error * own.Error)) > 0.1 * spread

        let rec from (effort: int) : Result<Approximation[], VineError>[] =
            let found = askEach (Execution.silent execution) (fun share -> ask share effort) first

            if effort < 3 && Array.exists isRough (Array.transpose (Array.choose Result.toOption found)) then
                from (effort + 1)
            else
                Array.append found (askEach execution (fun share -> ask share effort) others)

        let found = if all.Length = 0 then [||] else enough (from 0)
        Array.init count (fun place -> found |> Array.map (fun own -> own[place].Value))

    /// Some figures within bounds, each with its interval.
    let internal withIntervals
        (execution: Execution)
        (bounds: float * float)
        (ask: Execution -> int -> 'M -> Result<Approximation[], VineError>)
        (resamples: 'M seq)
        (best: Approximation[])
        : Approximation[] =
        (best, figures execution best.Length ask resamples)
        ||> Array.map2 (fun own values -> { own with Interval = around bounds own.Value values })

    /// A job's shares for the model itself and for its resamples.
    let internal shares (execution: Execution) (model: JointModel) : Execution * Execution =
        if model.History.Resamples.Length = 0 then
            execution, Execution.silent execution
        else
            Execution.part 0.0 0.2 execution, Execution.part 0.2 1.0 execution

    /// The 95% interval of any number that a model gives, such as `JointModel.quantile "height" 0.99`. The question is
    /// called from several threads. It is refused if the model has no resamples, or a third of them refuse the question.
    let interval
        (execution: Execution)
        (question: JointModel -> Result<float, VineError>)
        (model: JointModel)
        : Result<float * float, VineError> =
        question model
        |> Result.bind (fun value ->
            match around anywhere value (answers execution (fun _ -> question) model.Resamples) with
            | Some found -> Ok found
            | None when model.Resamples.IsEmpty ->
                refuse ErrorKind.Mismatch "the model has no resamples; fit it with some (--resamples 200)"
            | None -> refuse ErrorKind.InvalidData "too few of the model's resamples have an answer to this question")

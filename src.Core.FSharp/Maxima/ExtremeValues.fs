namespace VineFunctional.Core

open System

/// How often a block's extremes pass given levels: maxima upwards, and minima downwards.
type Exceedance = {
    /// The probability that every variable passes its level in a block, not necessarily in the same row.
    All: Approximation
    /// The probability that at least one does.
    Any: Approximation
    /// The mean number of blocks between those in which each variable passes, whatever the others do.
    ReturnPeriodsAlone: float list
    /// Their 95% intervals, if the model has resamples and the levels were given in the data's units.
    IntervalsAlone: (float * float) list
} with

    /// The mean number of blocks between those in which every variable passes.
    member this.ReturnPeriodOfAll: float = 1.0 / this.All.Value

    /// The mean number of blocks between those in which at least one passes.
    member this.ReturnPeriodOfAny: float = 1.0 / this.Any.Value

    override this.ToString() : string =
        Display.lines [
            $"all: probability {this.All}, return period {Display.number this.ReturnPeriodOfAll}"
            $"any: probability {this.Any}, return period {Display.number this.ReturnPeriodOfAny}"
        ]

/// The distribution of block extremes at one point (Killiches 2017, section 4.2). A point is on the copula scale of
/// the extremes themselves, so 0.99 is a maximum's 100-block level, unless a function says otherwise.
[<RequireQualifiedAccess>]
module ExtremeValues =
    let private check
        (isValid: float -> bool)
        (range: string)
        (extremes: BlockExtremes)
        (point: float[])
        : Result<unit, VineError> =
        requireNone ErrorKind.InvalidData [
            if point.Length <> extremes.Dimension then
                $"the point has {point.Length} values, and the copula {extremes.Dimension} variables"
            for index, value in Seq.indexed point do
                if not (isValid value) then
                    $"value {index + 1} of the point is {show value}, but must be {range}"
        ]

    let private checkInside: BlockExtremes -> float[] -> Result<unit, VineError> =
        check (fun u -> u > 0.0 && u < 1.0) "strictly between 0 and 1"

    /// A row's thresholds v for the extremes' levels u, turned over for minima: v = u^(1 / n).
    let internal thresholds (extremes: BlockExtremes) (u: Prob) : Prob =
        Prob.power (constant -(log extremes.BlockSize)) (Prob.complementIf extremes.Extreme.IsMinima u)

    /// ln of the density of a uniform's n-fold maximum at v.
    let internal logMarginalDensity (n: float) (v: Prob) : Lanes = (n - 1.0) * v.Log + log n

    let private logitsAt (extremes: BlockExtremes) (point: float[]) : float[] =
        Strip.scoped (fun () -> Strip.toArray (thresholds extremes (Prob.ofUniform (Strip.ofArray point))).Logit)

    let internal logitsOfNormal (extremes: BlockExtremes) (values: float[]) : float[] =
        Strip.scoped (fun () ->
            Strip.toArray (Prob.complementIf extremes.Extreme.IsMinima (Prob.ofNormal (Strip.ofArray values))).Logit)

    let internal logNormalDensity (z: float) : float = -0.5 * (z * z + log (2.0 * Math.PI))

    /// Tries harder until the error is a small part of the value, or the source can do no more.
    let private settle
        (execution: Execution)
        (source: PartialsSource)
        (estimate: Execution -> int -> Checked<float>)
        : Approximation =
        let rec attempt (effort: int) : Approximation =
            let found = estimate (Execution.silent execution) effort
            let error = Checked.error found
            let isDone = error <= 1e-4 * abs found.Best || effort >= source.MaxEffort
            execution.Progress(if isDone then 1.0 else 4.0 ** float (effort - source.MaxEffort))
            if isDone then Approximation.Of(found.Best, error) else attempt (effort + 1)

        attempt 0

    /// The density of the rows' n-fold maximum at these logits, times exp logFactor.
    let private scaledDensity
        (execution: Execution)
        (extremes: BlockExtremes)
        (logits: float[])
        (logFactor: float)
        : Approximation =
        settle execution extremes.Source (fun quiet effort ->
            extremes.Source.At quiet effort true logits
            |> Checked.map (fun at -> exp (Partials.logDensityAt extremes.Dimension extremes.BlockSize at + logFactor)))

    /// The density of the extremes' copula (theorem 4.1). `point` has a level for each variable, strictly between 0 and
    /// 1; any other is refused.
    let density (execution: Execution) (extremes: BlockExtremes) (point: float[]) : Result<Approximation, VineError> =
        checkInside extremes point
        |> Result.map (fun () ->
            let logits = logitsAt extremes point

            Strip.scoped (fun () ->
                Strip.sum logits.Length -(logMarginalDensity extremes.BlockSize (Prob.ofLogit (Strip.ofArray logits))))
            |> scaledDensity execution extremes logits)

    /// The density of the extremes of rows with standard normal margins, at these values (corollary 4.3).
    let normalDensity
        (execution: Execution)
        (extremes: BlockExtremes)
        (values: float[])
        : Result<Approximation, VineError> =
        check (fun z -> abs z <= 37.0) "between -37 and 37" extremes values
        |> Result.map (fun () ->
            scaledDensity execution extremes (logitsOfNormal extremes values) (Array.sumBy logNormalDensity values))

    /// ln of the probability that no variable of a set passes its threshold in a block.
    let private logNonePass
        (execution: Execution)
        (effort: int)
        (extremes: BlockExtremes)
        (logits: float[])
        (set: int)
        : Checked<float> =
        let isIn (variable: int) : bool = (set >>> variable) &&& 1 = 1
        let least = logits |> Seq.indexed |> Seq.filter (fst >> isIn) |> Seq.map snd |> Seq.min
        // A threshold this far out is passed too rarely to change a digit.
        let unreachable = max 0.0 least + 45.0

        logits
        |> Array.mapi (fun variable logit -> if isIn variable then min logit unreachable else unreachable)
        |> extremes.Source.At execution effort false
        |> Checked.map (fun at -> extremes.BlockSize * at.LogCdf)

    let private ofNonePassing
        (f: float -> float)
        (execution: Execution)
        (extremes: BlockExtremes)
        (point: float[])
        : Approximation =
        settle execution extremes.Source (fun quiet effort ->
            logNonePass quiet effort extremes (logitsAt extremes point) ((1 <<< extremes.Dimension) - 1)
            |> Checked.map f)

    let private chanceAlone (extremes: BlockExtremes) (level: float) : float =
        if extremes.Extreme.IsMinima then level else 1.0 - level

    /// By inclusion and exclusion, so its error is a part of the largest single probability, not of the result.
    let internal allPass (execution: Execution) (extremes: BlockExtremes) (point: float[]) : Approximation =
        let logits = logitsAt extremes point
        let single = Array.map (chanceAlone extremes) point

        let found =
            settle execution extremes.Source (fun quiet effort ->
                seq { 1 .. (1 <<< extremes.Dimension) - 1 }
                |> Seq.map (fun set ->
                    let sign = if Numerics.BitOperations.PopCount(uint set) % 2 = 1 then -1.0 else 1.0
                    logNonePass quiet effort extremes logits set |> Checked.map (fun x -> sign * Scalar.expm1 x))
                |> Seq.reduce (fun a b -> { Best = a.Best + b.Best; Checks = Array.map2 (+) a.Checks b.Checks }))

        // Within its error, the sum can leave the bounds of a probability.
        Approximation.Of(Math.Clamp(found.Value, 0.0, Array.min single), found.Error + 1e-13 * Array.max single)

    let internal anyPasses (execution: Execution) (extremes: BlockExtremes) (point: float[]) : Approximation =
        ofNonePassing (fun x -> -Scalar.expm1 x) execution extremes point

    /// The extremes' copula (equation 4.3): the probability that each is at most its level. `point` has a level in
    /// [0, 1] for each variable; any other is refused.
    let cdf (execution: Execution) (extremes: BlockExtremes) (point: float[]) : Result<Approximation, VineError> =
        check (fun u -> u >= 0.0 && u <= 1.0) "between 0 and 1" extremes point
        |> Result.map (fun () ->
            if Array.contains 0.0 point then Approximation.Of(0.0, 0.0)
            elif extremes.Extreme.IsMinima then allPass execution extremes point
            else ofNonePassing exp execution extremes point)

    /// The exceedance of these levels, with intervals from each resample's own levels.
    let internal exceedanceBy
        (execution: Execution)
        (extremes: BlockExtremes)
        (levelsIn: BlockExtremes -> float[])
        : Exceedance =
        let chances (share: Execution) (own: BlockExtremes) : Approximation[] = [|
            allPass (Execution.part 0.0 0.9 share) own (levelsIn own)
            anyPasses (Execution.part 0.9 1.0 share) own (levelsIn own)
            for level in levelsIn own do
                Approximation.Of(chanceAlone own level, 0.0)
        |]

        let found =
            chances execution extremes
            |> Resamples.withIntervals
                (Execution.silent execution)
                (0.0, 1.0)
                (fun share effort (own: BlockExtremes) ->
                    Ok(chances share (if effort < 2 then own.WithLeastEffort() else own)))
                extremes.Resamples

        // A resample that never passes a level has the least chance that a double tells from 0.
        let period (chance: float) : float = if chance < 1e-15 then infinity else 1.0 / chance

        {
            All = found[0]
            Any = found[1]
            ReturnPeriodsAlone = [ for own in found[2..] -> 1.0 / own.Value ]
            IntervalsAlone = [
                for own in found[2..] do
                    for low, high in Option.toList own.Interval -> 1.0 / high, period low
            ]
        }

    /// The probabilities of passing these levels, and with them the return periods. There must be one level for each
    /// variable, strictly between 0 and 1 on the extremes' copula scale. Any intervals are those of the copula alone.
    let exceedance (execution: Execution) (extremes: BlockExtremes) (levels: float[]) : Result<Exceedance, VineError> =
        checkInside extremes levels
        |> Result.map (fun () -> { exceedanceBy execution extremes (fun _ -> levels) with IntervalsAlone = [] })

    /// How many independent variables the extremes behave like at their medians: -log2 of their copula there.
    let extremalCoefficient (execution: Execution) (extremes: BlockExtremes) : Approximation =
        let found = certain (cdf execution extremes (Array.create extremes.Dimension 0.5))
        Approximation.Of(-Math.Log2 found.Value, found.Error / (found.Value * log 2.0))

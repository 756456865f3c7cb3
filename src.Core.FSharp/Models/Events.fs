namespace VineFunctional.Core

open System

/// Start from `Events.defaults`.
type EventOptions = {
    /// Draws go on until the standard error is at most this share of the probability.
    EventPrecision: float
    /// Fixes them.
    EventSeed: int64
}

/// The probability of any event, however rare, by importance sampling.
[<RequireQualifiedAccess>]
module Events =
    /// A standard error of 1%, and seed 0.
    let defaults: EventOptions = { EventPrecision = 0.01; EventSeed = 0L }

    /// The probability that the quantity is 1, and that it has no value.
    let private sampled
        (options: EventOptions)
        (effort: int option)
        (sampler: Importance)
        (tilt: Tilt)
        : Approximation * float =
        let hits, undefined = Array.zeroCreate Importance.Replicates, ref 0.0
        let most = float (sampler.MostDraws sampler.Dimension)

        let add (replicate: int) (draws: Weighted) : unit =
            for row in 0 .. draws.Values.Length - 1 do
                if Double.IsNaN draws.Values[row] then
                    undefined.Value <- undefined.Value + draws.Weights[row]
                else
                    hits[replicate] <- hits[replicate] + draws.Weights[row] * draws.Values[row]

        let rec extend (before: int) (each: int) : Approximation * float =
            sampler.Run(tilt, 1.0, 0, before, each, add)

            // In units of the sum, since the squares of such small numbers may underflow.
            let total, draws = Array.sum hits, float (each * Importance.Replicates)

            let error =
                if total > 0.0 then
                    Importance.ErrorOf(hits |> Array.map (fun own -> own / total))
                else
                    1.0

            if effort.IsNone && error > options.EventPrecision && 2.0 * draws <= most then
                extend each (2 * each)
            else
                Approximation.Of(total / draws, error * total / draws), undefined.Value / draws

        extend 0 (effort |> Option.fold (fun _ own -> 32 <<< 2 * own) 4096)

    let private chanceOf
        (options: EventOptions)
        (event: (string -> float) -> float)
        (execution: Execution)
        (conditional: Conditional)
        : Result<Approximation, VineError> =
        let formula, all = Formula(conditional.Model.Copula.Names, event), Array.init conditional.Facts.Length id

        let lacks (chance: float) : string =
            $"the event has no value with probability {Display.number chance}, as for the root or the logarithm of a negative number"

        let tooRare =
            "what is given leaves variables that can only be drawn without importance, and the event is too rare for that, or impossible; bounds on single variables are integrated however rare they are (--above, --below)"

        let estimate (quantity: Quantity) : Result<Approximation, VineError> =
            let plain = Importance(execution, options.EventSeed, quantity)
            let first = plain.Pilot(Tilt.guards quantity.Dimension, 1.0, 1)

            let chanceOf (holds: float -> bool) : float =
                Correlation.dot first.Weights (first.Values |> Array.map (fun x -> if holds x then 1.0 else 0.0))
                / Array.sum first.Weights

            // Of an event and its opposite, the rarer is sampled, so that a probability near 1 keeps its digits too.
            let isUsual = chanceOf ((=) 1.0) > 0.5
            let opposite = { quantity with Parts = fun own -> quantity.Parts own >> Array.map (Array.map ((-) 1.0)) }
            let sampler = if isUsual then Importance(execution, options.EventSeed, opposite) else plain

            match sampler.Toward 0.0 |> Option.map (sampled options conditional.Effort sampler) with
            | None when chanceOf Double.IsNaN > 0.0 -> refuse ErrorKind.InvalidData (lacks (chanceOf Double.IsNaN))
            | None when isUsual -> Ok(Approximation.Of(1.0, 0.0))
            | None when quantity.IsRough -> Ok(Approximation.Of(0.0, 0.0))
            | None when quantity.IsResampled -> refuse ErrorKind.TooLarge tooRare
            | None ->
                refuse
                    ErrorKind.InvalidData
                    "no draw met the event, even far out in the tails: it is impossible, lies beyond the end of a margin, or is too narrow to be found; bounds on single variables are integrated exactly (--above, --below)"
            | Some(found, undefined) when undefined > 1e-3 * (if isUsual then 1e-3 else found.Value) ->
                refuse ErrorKind.InvalidData (lacks undefined)
            | Some(found, _) when isUsual -> Ok { found with Value = 1.0 - found.Value }
            | Some(found, _) when
                quantity.IsRough
                || found.Error < max options.EventPrecision Precision.question.Refused * found.Value
                ->
                Ok found
            | Some _ when quantity.IsResampled -> refuse ErrorKind.TooLarge tooRare
            | Some _ ->
                refuse
                    ErrorKind.TooLarge
                    "the event's probability stays uncertain by more than 5%, because it is very narrow or has many parts; bounds on single variables are integrated exactly (--above, --below)"

        require (options.EventPrecision > 0.0) ErrorKind.InvalidOption (fun () ->
            $"the precision must be above 0, not {show options.EventPrecision}")
        |> Result.bind (fun () -> Paths.quantity execution 1 all formula.Parts conditional)
        |> Result.bind (fun quantity -> formula.Guard(fun () -> estimate quantity))

    /// The event gives 1 where it holds, 0 where it does not, and NaN where it has no value.
    let internal ofIndicator
        (execution: Execution)
        (options: EventOptions)
        (event: (string -> float) -> float)
        (conditional: Conditional)
        : Result<Approximation, VineError> =
        ConditionalPart.chanceWithInterval execution (chanceOf options event) conditional

    /// The probability of an event such as `fun value -> value "load" > value "strength"`, which reads each variable
    /// by name: its value, or the place of a category's level. It is called from several threads, also far out in the
    /// tails. An event that no draw meets is refused, as is a result that stays uncertain by more than 5%.
    let probability
        (execution: Execution)
        (options: EventOptions)
        (event: (string -> float) -> bool)
        (conditional: Conditional)
        : Result<Approximation, VineError> =
        ofIndicator execution options (fun value -> if event value then 1.0 else 0.0) conditional

namespace VineFunctional.Core

open System

/// Rows drawn from a `Conditional`.
[<NoEquality; NoComparison>]
type ConditionalSample = {
    /// One array for each variable, in the data's units.
    Columns: float[][]
    /// None when the rows are independent draws. Otherwise they were resampled, so that a few repeat some of their
    /// values, and they are worth this many independent ones.
    EffectiveSize: float option
}

/// Questions to a model given values, intervals or both, in the data's own units. Variables go by name, in any letter
/// case that tells them apart. For a model of prices, values are log returns.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Conditional =
    /// What holds when both do, or None if they exclude each other.
    let private both (first: Known) (second: Known) : Known option =
        match first, second with
        | Known.Unknown, other
        | other, Known.Unknown -> Some other
        | Known.Exactly x, Known.Exactly y -> if x = y then Some first else None
        | Known.Exactly x, Known.Within(low, high)
        | Known.Within(low, high), Known.Exactly x -> if low < x && x <= high then Some(Known.Exactly x) else None
        | Known.Within(a, b), Known.Within(c, d) ->
            if max a c < min b d then Some(Known.Within(max a c, min b d)) else None

    /// All that is said of each variable. A name may come twice, as with a lower and an upper bound.
    let private byVariable (model: JointModel) (named: (string * Known) seq) : Result<Known[], VineError> =
        let known = Array.create model.Copula.Dimension Known.Unknown

        let add (name: string, part: Known) : Result<unit, VineError> =
            Names.placeOf model.Copula.Names name
            |> Result.bind (fun place ->
                match known[place], part, both known[place] part with
                | _, Known.Within(low, high), _ when not (low <= high) ->
                    refuse
                        ErrorKind.InvalidData
                        $"the bounds of '{name}' are {show low} and {show high}, but must rise"
                | _, Known.Exactly x, _ when Double.IsNaN x ->
                    refuse ErrorKind.InvalidData $"the value of '{name}' is missing"
                | Known.Within(a, b), Known.Within(c, d), None ->
                    refuse
                        ErrorKind.InvalidData
                        $"the bounds of '{name}' are {show (max a c)} and {show (min b d)}, but must rise"
                | _, _, None ->
                    refuse ErrorKind.InvalidOption $"'{name}' is given twice, in ways that exclude each other"
                | _, _, Some joined -> Ok(known[place] <- joined))

        traverse add named |> Result.map (fun _ -> known)

    /// The model given these values and intervals. With none it is the model itself. An unknown name is refused, as is
    /// a value or an interval that its margin cannot give. The column of a trend may be given one time.
    let given (known: (string * Known) seq) (whenever: JointModel) : Result<Conditional, VineError> =
        let isTime (name: string, _: Known) : bool =
            whenever.Time |> Option.exists (fun (column, _) -> Names.key column = Names.key name)

        let times, others = List.partition isTime (List.ofSeq known)

        result {
            let! model =
                match times with
                | [] -> Ok whenever
                | [ _, Known.Exactly time ] -> JointModel.atTime time whenever
                | (name, _) :: _ ->
                    refuse ErrorKind.InvalidOption $"'{name}' is the model's time, and takes a single value"

            let! parts = byVariable model others
            let! facts = ConditionalPart.factsOf model parts

            do!
                requireNone ErrorKind.InvalidOption [
                    for name, fact in Seq.zip model.Copula.Names facts do
                        if ConditionalPart.isEmpty fact then
                            $"the interval that is given for '{name}' has no probability under its margin"
                ]

            return Conditional(model, parts, facts, None)
        }

    /// ln of the density of the given values, times the probability of the given intervals. A continuous value needs
    /// a margin with a density, which an empirical one lacks.
    let logEvidence (execution: Execution) (seed: int64) (conditional: Conditional) : Result<Approximation, VineError> =
        let model = conditional.Model

        let ofMargin (variable: int) : Result<float, VineError> =
            match conditional.Known[variable], conditional.Facts[variable] with
            | Known.Exactly x, Fact.Value(low, high) when low = high ->
                MarginQuestions.logDensities model.Copula.Names[variable] model.Margins[variable] [| x |]
                |> Result.map Array.head
            | _ -> Ok 0.0

        result {
            let! margins = traverse ofMargin (seq { 0 .. model.Copula.Dimension - 1 })
            let! _, copula = ConditionalPart.weighed execution seed conditional
            return { copula with Value = copula.Value + Array.sum margins }
        }

    let private chanceOf
        (seed: int64)
        (event: (string * Known) list)
        (execution: Execution)
        (conditional: Conditional)
        : Result<Approximation, VineError> =
        let model = conditional.Model

        let factFor (name: string, margin: Margin) (before: Fact) (part: Known) : Result<Fact, VineError> =
            match part with
            | _ when before.IsValue -> Ok before
            | Known.Exactly x when not (MarginQuestions.hasMass margin x) -> Ok(Fact.Range(0.0, 0.0))
            // A single value has the probability of the interval that holds nothing else.
            | Known.Exactly x -> MarginQuestions.factOf name margin (Known.Within(Math.BitDecrement x, x))
            | _ -> MarginQuestions.factOf name margin part

        result {
            let! parts = byVariable model event
            let joined = Array.map2 both conditional.Known parts

            let factsIn (own: Conditional) : Result<Fact[], VineError> =
                Array.map (Option.defaultValue Known.Unknown) joined
                |> Array.map3 factFor (Array.zip (Array.ofList model.Copula.Names) own.Model.Margins) own.Facts
                |> traverse id

            let ofPart (share: Execution) (chance: float, own: Conditional) : Result<Approximation, VineError> =
                match factsIn own with
                | Ok facts when facts = own.Facts -> Ok(Approximation.Of(chance, 0.0))
                | Ok facts when not (Array.exists ConditionalPart.isEmpty facts) ->
                    result {
                        let! before = ConditionalPart.logChance (Execution.part 0.0 0.3 share) (~~~seed) own own.Facts

                        let! after = ConditionalPart.logChance (Execution.part 0.3 1.0 share) seed own facts
                        do! require (before.Value > -infinity) ErrorKind.InvalidData (fun () -> Conditioned.Impossible)
                        // The two estimates can differ by their errors where the event is all but certain.
                        let value = chance * min 1.0 (exp (after.Value - before.Value))
                        return Approximation.Of(value, value * Double.Hypot(after.Error, before.Error))
                    }
                // A group cannot give what lies beyond its margins.
                | _ -> Ok(Approximation.Of(0.0, 0.0))

            // A resample may end before the event, and then gives it no probability.
            let! facts =
                match factsIn conditional with
                | Error _ when conditional.Effort.IsSome -> Ok [| Fact.Range(0.0, 0.0) |]
                | found -> found

            let isSettled =
                Array.contains None joined
                || Array.exists ConditionalPart.isEmpty facts
                || facts = conditional.Facts

            let! groups, evidence =
                if model.Parts.Length > 1 || isSettled then
                    ConditionalPart.weighed (Execution.silent execution) (~~~seed) conditional
                else
                    Ok([| 1.0, conditional |], Approximation.Of(0.0, 0.0))

            do! require (evidence.Value > -infinity) ErrorKind.InvalidData (fun () -> Conditioned.Impossible)

            if isSettled then
                return
                    Approximation.Of(
                        (if facts = conditional.Facts && not (Array.contains None joined) then 1.0 else 0.0),
                        0.0
                    )
            else
                let shareOf (index: int) : Execution = Execution.nth index groups.Length execution

                let! found = Array.indexed groups |> traverse (fun (index, group) -> ofPart (shareOf index) group)
                let errors = found |> Array.map _.Error

                return
                    Approximation.Of(
                        min 1.0 (found |> Array.sumBy _.Value),
                        Array.fold (fun sum error -> Double.Hypot(sum, error)) 0.0 errors
                    )
        }

    /// The probability that all parts of an event hold. It aims at a numerical error of 1e-4 of the value within about a
    /// second, and works on for 1%; a result that stays uncertain by more than 5% is refused. So is an event that lies
    /// wholly beyond the end of an estimated margin, because its probability is unknown and not 0.
    let probability
        (execution: Execution)
        (seed: int64)
        (event: (string * Known) seq)
        (conditional: Conditional)
        : Result<Approximation, VineError> =
        ConditionalPart.chanceWithInterval execution (chanceOf seed (List.ofSeq event)) conditional

    /// One variable's quantiles at these levels, which are strictly between 0 and 1.
    let quantiles
        (execution: Execution)
        (seed: int64)
        (variable: string)
        (levels: float seq)
        (conditional: Conditional)
        : Result<float[], VineError> =
        let model, listed = conditional.Model, Seq.toArray levels

        result {
            let! place = Names.placeOf model.Copula.Names variable
            do! MarginQuestions.checkLevels listed
            do! MarginQuestions.checkOrdered variable model.Margins[place]

            if conditional.Facts[place].IsValue then
                return ConditionalPart.valuesAt conditional place listed
            else
                match! ConditionalPart.likely execution conditional with
                | [| _, only |] -> return! ConditionalPart.quantiles execution seed place (listed, listed) only
                | groups ->
                    let! grids =
                        groups
                        |> traverse (
                            snd
                            >> ConditionalPart.quantiles
                                (Execution.silent execution)
                                seed
                                place
                                (listed, QuantileGrid.levels)
                        )

                    return QuantileGrid.mixed model.Margins[place] (Array.zip (Array.map fst groups) grids) listed
        }

    /// Each likely part with its probability, adapted to what is given.
    let private adapted
        (execution: Execution)
        (conditional: Conditional)
        : Result<float[] * Conditional[] * Conditioned[], VineError> =
        result {
            let! chances, parts = ConditionalPart.likely execution conditional |> Result.map Array.unzip
            let! found = traverse (ConditionalPart.toDraw execution) parts
            return Array.map ((*) (1.0 / Array.sum chances)) chances, parts, found
        }

    /// The model as a function of independent standard normal scores: their number, and `draw stream rows scores
    /// variables`, which gives those variables' columns. Variables that are integrated out together take the stream. With
    /// groups, the last score chooses one.
    let internal ofScores
        (execution: Execution)
        (conditional: Conditional)
        : Result<int * (RandomStream -> int -> float[][] -> int[] -> float[][]), VineError> =
        adapted execution conditional
        |> Result.map (fun (chances, parts, found) ->
            let ofPart
                (index: int)
                (stream: RandomStream)
                (rows: int)
                (scores: float[][])
                (variables: int[])
                : float[][] =
                let logits = conditional.Facts |> Array.map (fun _ -> Array.zeroCreate rows)
                ConditionalDraws.fill found[index] stream (Prob.ofNormal, scores) (logits, 0, rows) |> ignore

                variables
                |> Array.map (fun variable -> ConditionalPart.valuesAt parts[index] variable logits[variable])

            let size = found |> Array.map ConditionalDraws.coordinates |> Array.max

            if parts.Length = 1 then
                size, ofPart 0
            else
                size + 1,
                fun stream _ scores variables ->
                    let picks =
                        MixtureDraws.pick chances (Strip.convert (fun z -> (Prob.ofNormal z).Value) scores[size])

                    ModelDraws.joined picks (fun index rows ->
                        let own =
                            scores[.. ConditionalDraws.coordinates found[index] - 1]
                            |> Array.map (fun all -> Array.map (Array.get all) rows)

                        ofPart index (RandomStream.child index stream) rows.Length own variables))

    /// Rows of all the variables, which keep the model's rules. With filters, each row is one draw of the next period's
    /// returns.
    let draws
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (conditional: Conditional)
        : Result<ConditionalSample, VineError> =
        let model, sizes = conditional.Model, ResizeArray<float * float option>()

        let draw
            (chances: float[], parts: Conditional[], found: Conditioned[])
            (run: Execution)
            (own: SimulationOptions)
            (count: int)
            : float[][] =
            let share = if parts.Length > 1 then Execution.silent run else run

            ModelDraws.mixed own count chances (fun index seeded size ->
                let drawn = ConditionalDraws.sample (Execution.part 0.0 0.8 share) seeded size found[index]
                sizes.Add((float size, drawn.Effective))

                Execution.map (Execution.part 0.8 1.0 share) drawn.Logits.Length (fun variable ->
                    ConditionalPart.valuesAt parts[index] variable drawn.Logits[variable]))

        let effective () : float option =
            if sizes |> Seq.forall (snd >> Option.isNone) then
                None
            else
                Some(float rows * (sizes |> Seq.sumBy (fun (size, own) -> defaultArg own size)) / Seq.sumBy fst sizes)

        if conditional.Facts |> Array.forall _.IsFree then
            JointModel.sample execution options rows model
        else
            Simulation.check options rows
            |> Result.bind (fun () -> adapted (Execution.silent execution) conditional)
            |> Result.bind (draw >> JointModel.keeping execution (options, rows) (Array.get conditional.Known) model)
        |> Result.map (fun columns -> { Columns = columns; EffectiveSize = effective () })

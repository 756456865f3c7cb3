namespace VineFunctional.Core

/// A model given what is known of some of its variables. It is a distribution too.
[<Sealed>]
type Conditional internal (model: JointModel, known: Known[], facts: Fact[], effort: int option) =
    member internal _.Model: JointModel = model

    /// By variable.
    member internal _.Known: Known[] = known
    member internal _.Facts: Fact[] = facts

    /// Set for a resample, whose answers may be rough.
    member internal _.Effort: int option = effort

    override _.ToString() : string =
        let parts = [
            for name, part in Seq.zip model.Copula.Names known do
                match part with
                | Known.Exactly x -> $"{name} = {show x}"
                | Known.Within(low, high) -> $"{show low} < {name} <= {show high}"
                | Known.Unknown -> ()
        ]

        $"""a model of {known.Length} variables given {if parts.IsEmpty then "nothing" else String.concat ", " parts}"""

/// Questions to one vine or mixture of vines with its margins: a whole model, or one of its groups.
[<RequireQualifiedAccess>]
module internal ConditionalPart =
    let factsOf (model: JointModel) (known: Known[]) : Result<Fact[], VineError> =
        Array.map3 MarginQuestions.factOf (Array.ofList model.Copula.Names) model.Margins known
        |> traverse id

    let isEmpty (fact: Fact) : bool = fact.IsRange && (Fact.bounds fact ||> (>=))

    /// The figures that `ask` gives, each with its interval if the model has resamples, which are asked the same.
    let withIntervals
        (execution: Execution)
        (bounds: float * float)
        (ask: Execution -> Conditional -> Result<Approximation[], VineError>)
        (conditional: Conditional)
        (best: Approximation[])
        : Approximation[] =
        let ofResample (share: Execution) (effort: int) (model: JointModel) : Result<Approximation[], VineError> =
            factsOf model conditional.Known
            |> Result.bind (fun facts ->
                if Array.exists isEmpty facts then
                    refuse ErrorKind.InvalidData Conditioned.Impossible
                else
                    ask share (Conditional(model, conditional.Known, facts, Some effort)))

        Resamples.withIntervals execution bounds ofResample conditional.Model.Resamples best

    /// The probability that `ask` gives, with its interval.
    let chanceWithInterval
        (execution: Execution)
        (ask: Execution -> Conditional -> Result<Approximation, VineError>)
        (conditional: Conditional)
        : Result<Approximation, VineError> =
        let first, second = Resamples.shares execution conditional.Model

        let askOne (share: Execution) : Conditional -> Result<Approximation[], VineError> =
            ask share >> Result.map Array.singleton

        askOne first conditional
        |> Result.map (withIntervals second (0.0, 1.0) askOne conditional >> Array.head)

    /// ln of the probability of the intervals and discrete values, times the copula density of the other values.
    let logChance
        (execution: Execution)
        (seed: int64)
        (part: Conditional)
        (facts: Fact[])
        : Result<Approximation, VineError> =
        let logMass (fact: Fact) : float =
            match fact with
            | Fact.Value(low, high) when low < high -> Fact.logWidth (low, high)
            | _ -> 0.0

        let precision = part.Effort |> Option.fold (fun _ -> Precision.resample) Precision.question

        Conditioned.create execution precision seed part.Model.Law facts None
        |> Result.map (fun found -> {
            found.LogEvidence with
                Value = found.LogEvidence.Value + Array.sumBy logMass facts
        })

    /// The model's parts that can give what is known, each with its probability given that, and ln of the evidence
    /// over the densities of the model's own margins.
    let weighed
        (execution: Execution)
        (seed: int64)
        (conditional: Conditional)
        : Result<(float * Conditional)[] * Approximation, VineError> =
        let known, parts = conditional.Known, conditional.Model.Parts

        let marginLogs (own: Conditional) : float =
            (own.Model.Margins, known, own.Facts)
            |||> Array.map3 (fun margin part fact ->
                match part, fact with
                | Known.Exactly x, Fact.Value(low, high) when low = high ->
                    (MarginValues.logDensities margin [| x |])[0]
                | _ -> 0.0)
            |> Array.sumBy (fun density -> if System.Double.IsFinite density then density else 0.0)

        let admits (margin: Margin) (part: Known) : bool =
            match part with
            | Known.Exactly x -> MarginValues.admits margin x
            | _ -> true

        let possible = [|
            fst parts[0], Conditional(snd parts[0], known, conditional.Facts, conditional.Effort)
            for weight, part in Array.tail parts do
                match factsOf part known with
                | Ok facts when Array.forall2 admits part.Margins known && not (Array.exists isEmpty facts) ->
                    weight, Conditional(part, known, facts, conditional.Effort)
                | _ -> ()
        |]

        let run = if parts.Length > 1 then Execution.silent execution else execution
        let own (part: Conditional) : float = if parts.Length > 1 then marginLogs part - marginLogs conditional else 0.0

        possible
        |> traverse (fun (_, part) -> logChance run seed part part.Facts)
        |> Result.map (fun found ->
            let logs =
                Array.map2
                    (fun (weight, part) (chance: Approximation) -> log weight + own part + chance.Value)
                    possible
                    found

            let total = Posterior.logSum logs
            let chances = logs |> Array.map (fun x -> if total > -infinity then exp (x - total) else 1.0)
            let errors = Array.map2 (fun chance (part: Approximation) -> chance * part.Error) chances found

            Array.zip chances (Array.map snd possible) |> Array.filter (fun (chance, _) -> chance > 0.0),
            Approximation.Of(total, sqrt (Correlation.dot errors errors)))

    /// The parts that give all but 1e-12 of the rows, with their probabilities.
    let likely (execution: Execution) (conditional: Conditional) : Result<(float * Conditional)[], VineError> =
        if conditional.Model.Parts.Length = 1 then
            Ok [| 1.0, conditional |]
        else
            weighed (Execution.silent execution) 0L conditional
            |> Result.map (fst >> Array.filter (fun (chance, _) -> chance > 1e-12))

    /// A variable's values at these logits. Rounding must not take one out of the interval that is given for it.
    let valuesAt (conditional: Conditional) (variable: int) (logits: float[]) : float[] =
        let margin = conditional.Model.Margins[variable]

        match conditional.Known[variable], conditional.Facts[variable] with
        | Known.Exactly x, _ -> Array.create logits.Length x
        | Known.Within(lower, upper), Fact.Range(low, high) ->
            MarginQuestions.valuesWithin margin (lower, upper) (low, high) logits
        | _ -> MarginLogits.toValues margin logits

    /// A variable's quantiles at the `asked` levels, to the precision that the `judged` ones need.
    let quantiles
        (execution: Execution)
        (seed: int64)
        (place: int)
        (judged: float[], asked: float[])
        (conditional: Conditional)
        : Result<float[], VineError> =
        let precision = Precision.forLevels (Array.append [| 0.002 |] judged) { Precision.question with Aim = 1e-3 }

        Conditioned.create execution precision seed conditional.Model.Law conditional.Facts (Some [| place |])
        |> Result.bind Conditioned.possible
        |> Result.map (fun found -> valuesAt conditional place (Conditioned.quantiles found place asked))

    let toDraw (execution: Execution) (conditional: Conditional) : Result<Conditioned, VineError> =
        let precision =
            conditional.Effort
            |> Option.fold (fun _ -> Precision.resample) { Precision.question with Aim = 0.005 }

        Conditioned.create execution precision 0L conditional.Model.Law conditional.Facts (Some [||])
        |> Result.bind Conditioned.possible

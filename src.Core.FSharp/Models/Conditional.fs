namespace VineFunctional.Core

open System

/// A model given what is known of some of its variables. It is a distribution too.
[<Sealed>]
type Conditional internal (model: JointModel, known: Known[], facts: Fact[]) =
    member internal _.Model: JointModel = model

    /// By variable.
    member internal _.Known: Known[] = known
    member internal _.Facts: Fact[] = facts

    override _.ToString() : string =
        let parts = [
            for name, part in Seq.zip model.Copula.Names known do
                match part with
                | Known.Exactly x -> $"{name} = {show x}"
                | Known.Within(low, high) -> $"{show low} < {name} <= {show high}"
                | Known.Unknown -> ()
        ]

        $"""a model of {known.Length} variables given {if parts.IsEmpty then "nothing" else String.concat ", " parts}"""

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

    let private factsOf (model: JointModel) (known: Known[]) : Result<Fact[], VineError> =
        Array.map3 MarginQuestions.factOf (Array.ofList model.Copula.Names) model.Margins known
        |> traverse id

    let private isEmpty (fact: Fact) : bool = fact.IsRange && (Fact.bounds fact ||> (>=))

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
            let! facts = factsOf model parts

            do!
                requireNone ErrorKind.InvalidOption [
                    for name, fact in Seq.zip model.Copula.Names facts do
                        if isEmpty fact then
                            $"the interval that is given for '{name}' has no probability under its margin"
                ]

            return Conditional(model, parts, facts)
        }

    /// ln of the probability of the intervals and discrete values, times the copula density of the other values.
    let private logChance
        (execution: Execution)
        (seed: int64)
        (model: JointModel)
        (facts: Fact[])
        : Result<Approximation, VineError> =
        let logMass (fact: Fact) : float =
            match fact with
            | Fact.Value(low, high) when low < high -> Fact.logWidth (low, high)
            | _ -> 0.0

        Conditioned.create execution Precision.question seed model.Law facts None
        |> Result.map (fun found -> {
            found.LogEvidence with
                Value = found.LogEvidence.Value + Array.sumBy logMass facts
        })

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
            let! copula = logChance execution seed model conditional.Facts
            return { copula with Value = copula.Value + Array.sum margins }
        }

    /// The probability that all parts of an event hold. It aims at a standard error of 1e-4 of the value within about a
    /// second, and works on for 1%; a result that stays uncertain by more than 5% is refused. So is an event that lies
    /// wholly beyond the end of an estimated margin, because its probability is unknown and not 0.
    let probability
        (execution: Execution)
        (seed: int64)
        (event: (string * Known) seq)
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

            let! facts =
                Array.map (Option.defaultValue Known.Unknown) joined
                |> Array.map3 factFor (Array.zip (Array.ofList model.Copula.Names) model.Margins) conditional.Facts
                |> traverse id

            let! before = logChance (Execution.part 0.0 0.3 execution) (~~~seed) model conditional.Facts
            do! require (before.Value > -infinity) ErrorKind.InvalidData (fun () -> Conditioned.Impossible)

            if Array.contains None joined || Array.exists isEmpty facts then
                return { Value = 0.0; Error = 0.0 }
            elif facts = conditional.Facts then
                return { Value = 1.0; Error = 0.0 }
            else
                let! after = logChance (Execution.part 0.3 1.0 execution) seed model facts
                // The two estimates can differ by their errors where the event is all but certain.
                let value = min 1.0 (exp (after.Value - before.Value))
                return { Value = value; Error = value * Double.Hypot(after.Error, before.Error) }
        }

    /// A variable's values at these logits. Rounding must not take one out of the interval that is given for it.
    let internal valuesAt (conditional: Conditional) (variable: int) (logits: float[]) : float[] =
        let margin = conditional.Model.Margins[variable]

        match conditional.Known[variable], conditional.Facts[variable] with
        | Known.Exactly x, _ -> Array.create logits.Length x
        | Known.Within(lower, upper), Fact.Range(low, high) ->
            MarginQuestions.valuesWithin margin (lower, upper) (low, high) logits
        | _ -> MarginLogits.toValues margin logits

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
                return valuesAt conditional place listed
            else
                let precision =
                    Precision.forLevels (Array.append [| 0.002 |] listed) { Precision.question with Aim = 1e-3 }

                let! found =
                    Conditioned.create execution precision seed model.Law conditional.Facts (Some [| place |])
                    |> Result.bind Conditioned.possible

                return valuesAt conditional place (Conditioned.quantiles found place listed)
        }

    let private toDraw (execution: Execution) (conditional: Conditional) : Result<Conditioned, VineError> =
        let precision = { Precision.question with Aim = 0.005 }

        Conditioned.create execution precision 0L conditional.Model.Law conditional.Facts (Some [||])
        |> Result.bind Conditioned.possible

    /// The model as a function of independent standard normal scores: their number, and `draw stream rows scores
    /// variables`, which gives those variables' columns. Variables that are integrated out together take the stream.
    let internal ofScores
        (execution: Execution)
        (conditional: Conditional)
        : Result<int * (RandomStream -> int -> float[][] -> int[] -> float[][]), VineError> =
        toDraw execution conditional
        |> Result.map (fun conditioned ->
            ConditionalDraws.coordinates conditioned,
            fun stream rows scores variables ->
                let logits = conditional.Facts |> Array.map (fun _ -> Array.zeroCreate rows)
                ConditionalDraws.fill conditioned stream (Prob.ofNormal, scores) (logits, 0, rows) |> ignore
                variables |> Array.map (fun variable -> valuesAt conditional variable logits[variable]))

    /// Adapts once, and then gives `draw execution options rows variables`: those variables' columns, in their order.
    let internal sampler
        (execution: Execution)
        (conditional: Conditional)
        : Result<Execution -> SimulationOptions -> int -> int[] -> ConditionalSample, VineError> =
        let model = conditional.Model

        let convert (run: Execution) (variables: int[]) (toValues: int -> float[]) : float[][] =
            Execution.map (Execution.part 0.8 1.0 run) variables.Length (Array.get variables >> toValues)

        if conditional.Facts |> Array.forall _.IsFree then
            Ok(fun run options rows variables ->
                let levels = (certain (Mixture.sample (Execution.part 0.0 0.8 run) options rows model.Law)).Columns

                // Each column of levels goes as soon as it is used, so that the table is not held twice.
                let toValues (variable: int) : float[] =
                    MarginValues.quantiles
                        model.Margins[variable]
                        (Threading.Interlocked.Exchange(&levels[variable], [||]))

                { Columns = convert run variables toValues; EffectiveSize = None })
        else
            toDraw execution conditional
            |> Result.map (fun conditioned run options rows variables ->
                let drawn = ConditionalDraws.sample (Execution.part 0.0 0.8 run) options rows conditioned

                {
                    Columns =
                        convert run variables (fun variable -> valuesAt conditional variable drawn.Logits[variable])
                    EffectiveSize = drawn.Effective
                })

    /// Rows of all the variables. With filters, each row is one draw of the next period's returns.
    let draws
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (conditional: Conditional)
        : Result<ConditionalSample, VineError> =
        Simulation.check options rows
        |> Result.bind (fun () -> sampler (Execution.silent execution) conditional)
        |> Result.map (fun draw -> draw execution options rows (Array.init conditional.Facts.Length id))

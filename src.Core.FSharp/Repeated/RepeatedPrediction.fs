namespace VineFunctional.Core

open System

/// Which visits to predict.
[<RequireQualifiedAccess>]
type PredictionTargets =
    /// Those after a subject's last response: rows with no response, and the next visit where its covariates follow
    /// from the earlier ones. If the data has no such row, every visit as well.
    | Automatic
    /// Only those after a subject's last response.
    | Future
    /// Also every earlier visit, each from the responses before it.
    | All

/// Values for one visit of one subject, given that subject's earlier responses.
[<Sealed>]
type VisitPrediction internal (subject: string, visit: int, at: Visit, values: float[], effectiveDraws: float option) =
    let known (value: float) : float option = if Double.IsNaN value then None else Some value

    /// The subject.
    member _.Subject: string = subject

    /// The visit, from 1.
    member _.Visit: int = visit + 1

    /// Its time, if that is known.
    member _.Time: float option = known at.Time

    /// Its response, if the data has one that is not censored.
    member _.Observed: float option = if at.IsCensored then None else known at.Response

    /// A copy of the quantiles, or of the draws.
    member _.Values: float[] = Array.copy values

    /// None unless the quantiles were sampled, which takes several unknown visits: then their effective number of draws.
    member _.EffectiveDraws: float option = effectiveDraws

    /// What puts the values in doubt, in plain words.
    member this.Warnings: string list = [
        for draws in Option.toList effectiveDraws do
            if draws < 200.0 then
                $"subject '{subject}', visit {this.Visit} rests on only {Display.number draws} effective draws across a gap"
    ]

    override this.ToString() : string =
        let observed = this.Observed |> Option.fold (fun _ value -> $"; observed {Display.number value}") ""
        $"subject {subject}, visit {this.Visit}: {Display.numbers values}{observed}"

/// Predictions for the subjects of any data that has the model's covariates. They need not have been in the fit.
[<RequireQualifiedAccess>]
module RepeatedPrediction =
    /// Adds the visit after a subject's last row, when no covariate would have to be guessed: each has stayed the same
    /// within every subject, or is the time on a shared schedule.
    let private withNextVisits (model: RepeatedModel) (panel: Panel) : Panel =
        let rows = panel |> Array.map (Array.choose (Option.filter _.Design.IsSome))
        let all = Array.concat rows

        let isTime (term: int) : bool =
            model.Layout.Terms[term].Levels.IsNone
            && all |> Array.forall (fun row -> row.Values[term] = row.Time)

        let isSteady (term: int) : bool =
            rows
            |> Array.forall (fun own -> own |> Array.forall (fun row -> row.Values[term] = own[0].Values[term]))

        let terms = Array.init model.Layout.Terms.Length (fun term -> isTime term, isSteady term)
        let columns = Panel.designColumns model.Layout
        let showsChange = terms.Length = 0 || rows |> Array.exists (fun own -> own.Length > 1)

        let readsTime =
            match model.Dependence, model.Margins with
            | (Dependence.Fading _ | Dependence.Mixed(Serial.ByTime _)), _
            | _, VisitMargins.Mixed(_, { Scale = ErrorScale.Power _ }) -> true
            | _ -> Array.exists fst terms

        let isKnown =
            showsChange
            && (model.Layout.Schedule.IsSome || not readsTime)
            && terms |> Array.forall (fun (time, steady) -> time || steady)

        let extend (visits: Visit option[]) : Visit option[] =
            let next = Panel.reach visits

            if isKnown && next > 0 && next < visits.Length && Array.forall Option.isNone visits[next..] then
                let time = model.Layout.Schedule |> Option.fold (fun _ times -> times[next]) nan

                let values =
                    visits[next - 1].Value.Values
                    |> Array.mapi (fun term value -> if fst terms[term] then time else value)

                Array.updateAt next (Some(Panel.visit columns time nan values)) visits
            else
                visits

        Array.map extend panel

    /// Calls `predict timelineFor subject facts visits` for each subject with the visits that are wanted.
    /// `timelineFor` takes some later visits, and gives the visits that matter to them with the vine of those.
    let private forEachSubject
        (execution: Execution)
        (targets: PredictionTargets, valuesEach: int)
        (model: RepeatedModel)
        (data: RepeatedData)
        (predict:
            (int list -> int[] * Vine) -> int -> Fact[] -> int list -> Result<(float[] * float option)[], VineError>)
        : Result<VisitPrediction list, VineError> =
        let inTimeOrder (vine: Vine) : Vine = certain (Vine.withDiagonal [ vine.Dimension - 1 .. -1 .. 0 ] vine)
        let lines = model.Vines |> List.map (fun vine -> vine.Dimension, inTimeOrder vine) |> Map

        // Any of a mixed model's visits are normal without the others, so a gap needs no draws.
        let timelineFor (visits: Visit option[]) (later: int list) : int[] * Vine =
            let places =
                [| 0 .. List.max later |]
                |> Array.filter (fun place ->
                    not model.Dependence.IsMixed || Panel.isObserved visits[place] || List.contains place later)

            if model.Dependence.IsVines then
                places, lines[model.VineFor(places.Length).Dimension]
            else
                places, inTimeOrder (RepeatedModel.vineOf model places visits)

        let future (visits: Visit option[]) : int list =
            [ Panel.reach visits .. visits.Length - 1 ] |> List.filter (Array.get visits >> Option.isSome)

        result {
            let! given, _, logits = RepeatedModel.read model data
            let panel = withNextVisits model given
            let withPast = targets.IsAll || (targets.IsAutomatic && given |> Array.forall (future >> List.isEmpty))

            let past (visits: Visit option[]) : int list =
                [ 0 .. Panel.reach visits - 1 ] |> List.filter (Array.get visits >> Option.exists _.Design.IsSome)

            let wanted = panel |> Array.map (fun visits -> (if withPast then past visits else []) @ future visits)

            do!
                seq {
                    for subject, visits in Seq.indexed wanted do
                        for visit in visits do
                            if (panel[subject][visit]).Value.Design.IsNone then
                                $"visit {visit + 1} of subject '{data.SubjectNames[subject]}' lacks a covariate, so it cannot be predicted"

                    for subject, own in Array.indexed (Panel.place model.Layout.Schedule data) do
                        for row in own.Stray |> Array.filter (Array.get data.Responses >> Double.IsNaN) do
                            let listed = String.Join(", ", Array.map show model.Layout.Schedule.Value)
                            $"subject '{data.SubjectNames[subject]}': the time {show data.Times[row]} is not among the model's visits, which are at {listed}, and no free one is near it"

                    if Array.forall List.isEmpty wanted then
                        $"there is no visit to predict: add a row with its time and covariates and no response, within the model's {model.Visits} visits"
                }
                |> requireNone ErrorKind.InvalidData

            // A value is held here, by whoever asked for it, and once more as a table or as text.
            let visitCount = Array.sumBy List.length wanted

            do!
                requireRoom
                    (32.0 * float valuesEach * float (visitCount + 8))
                    $"{valuesEach} values for each of {visitCount} visits"

            let ofSubject (subject: int) : Result<VisitPrediction list, VineError> =
                let toValues (visit: int) (found: float[], draws: float option) : VisitPrediction =
                    let at = (panel[subject][visit]).Value

                    let values =
                        Strip.scoped (fun () ->
                            VisitMargins.quantiles model.Margins visit at (Prob.ofLogit (Strip.ofArray found)))

                    VisitPrediction(data.SubjectNames[subject], visit, at, values, draws)

                let factOf (visit: int) (column: float[]) : Fact =
                    if Double.IsNaN column[subject] then Fact.Free
                    elif Panel.isCensored (panel[subject][visit]) then Fact.Range(column[subject], infinity)
                    else Fact.Value(column[subject], column[subject])

                if wanted[subject].IsEmpty then
                    Ok []
                else
                    predict (timelineFor panel[subject]) subject (Array.mapi factOf logits) wanted[subject]
                    |> Result.map (List.ofArray >> List.map2 toValues wanted[subject])
                    |> within $"subject '{data.SubjectNames[subject]}'"

            return! traverse id (Execution.map execution panel.Length ofSubject) |> Result.map List.concat
        }

    /// A vine of visits given what is known of the first ones.
    let private given
        (execution: Execution)
        (precision: Precision)
        (vine: Vine)
        (known: Fact[])
        (wanted: int[])
        : Result<Conditioned, VineError> =
        let facts = Array.init vine.Dimension (fun visit -> defaultArg (Array.tryItem visit known) Fact.Free)
        let route = Route.planner vine (fun visit -> float -visit) facts wanted

        Conditioned.solve
            (Execution.serial execution)
            precision
            (Fact.stream facts)
            [| 1.0 |]
            [| Route.toward wanted route |]
            facts
            true

    /// Conditional quantiles (Killiches 2017, equation 5.6), in the order of `levels`.
    let quantiles
        (execution: Execution)
        (targets: PredictionTargets)
        (levels: float seq)
        (model: RepeatedModel)
        (data: RepeatedData)
        : Result<VisitPrediction list, VineError> =
        let listed = Seq.toArray levels

        MarginQuestions.checkLevels listed
        |> Result.bind (fun () ->
            forEachSubject execution (targets, listed.Length) model data (fun timelineFor _ facts ->
                traverse (fun visit ->
                    let places, vine = timelineFor [ visit ]
                    let next = places.Length - 1

                    given
                        execution
                        (Precision.forLevels (Array.append [| 0.03 |] listed) Precision.row)
                        vine
                        (Array.map (Array.get facts) places[.. next - 1])
                        [| next |]
                    |> Result.map (fun found ->
                        Conditioned.quantiles found next listed, Conditioned.effectiveSize found))))

    /// Draws of each subject's future visits. A subject's kth draws form one path.
    let simulate
        (execution: Execution)
        (seed: int64)
        (draws: int)
        (model: RepeatedModel)
        (data: RepeatedData)
        : Result<VisitPrediction list, VineError> =
        require (draws >= 1 && draws <= 1_000_000) ErrorKind.InvalidOption (fun () ->
            $"the number of draws must be from 1 to 1,000,000, not {draws}")
        |> Result.bind (fun () ->
            forEachSubject
                execution
                (PredictionTargets.Future, draws)
                model
                data
                (fun timelineFor subject facts visits ->
                    let places, vine = timelineFor visits

                    let options = {
                        Simulation.defaults with
                            Seed = int64 (RandomStream.bits subject (RandomStream.ofSeed seed))
                    }

                    given execution Precision.row vine (Array.map (Array.get facts) places) [||]
                    |> Result.map (fun found ->
                        let drawn = ConditionalDraws.sample (Execution.serial execution) options draws found
                        [| for visit in visits -> drawn.Logits[Array.IndexOf(places, visit)], None |])))

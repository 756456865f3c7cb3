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

    /// Its response, if the data has one.
    member _.Observed: float option = known at.Response

    /// A copy of the quantiles, or of the draws.
    member _.Values: float[] = Array.copy values

    /// None for exact quantiles. Across a gap, or beyond the next visit, they come from this many effective draws.
    member _.EffectiveDraws: float option = effectiveDraws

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

        let isTime (column: int) : bool =
            column > 0 && all |> Array.forall (fun row -> row.Design.Value[column] = row.Time)

        let isSteady (column: int) : bool =
            rows
            |> Array.forall (fun own ->
                own |> Array.forall (fun row -> row.Design.Value[column] = own[0].Design.Value[column]))

        let columns =
            Array.init (Panel.designColumns model.Layout.Terms).Length (fun column -> isTime column, isSteady column)

        let showsChange = columns.Length = 1 || rows |> Array.exists (fun own -> own.Length > 1)

        let isKnown =
            showsChange
            && columns
               |> Array.forall (fun (time, steady) -> if time then model.Layout.Schedule.IsSome else steady)

        let extend (visits: Visit option[]) : Visit option[] =
            let next = Panel.reach visits

            if isKnown && next > 0 && next < model.Visits && Array.forall Option.isNone visits[next..] then
                let time = model.Layout.Schedule |> Option.fold (fun _ times -> times[next]) nan

                let design =
                    visits[next - 1].Value.Design.Value
                    |> Array.mapi (fun column value -> if fst columns[column] then time else value)

                Array.updateAt next (Some { Time = time; Response = nan; Design = Some design }) visits
            else
                visits

        Array.map extend panel

    /// Calls `predict timelineFor subject logits visits` for each subject with the visits that are wanted.
    let private forEachSubject
        (execution: Execution)
        (targets: PredictionTargets)
        (model: RepeatedModel)
        (data: RepeatedData)
        (predict: (int -> Forecast.Timeline) -> int -> float[] -> int list -> (float[] * float option) list)
        : Result<VisitPrediction list, VineError> =
        let lines = model.Vines |> List.map (fun vine -> vine.Dimension, Forecast.timeline vine) |> Map
        let timelineFor (visits: int) : Forecast.Timeline = lines[model.VineFor(visits).Dimension]

        let future (visits: Visit option[]) : int list =
            [ Panel.reach visits .. visits.Length - 1 ] |> List.filter (Array.get visits >> Option.isSome)

        result {
            let! given = Panel.create model.Layout data
            let! logits = VisitMargins.transform model.Margins data.SubjectNames given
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

                    if Array.forall List.isEmpty wanted then
                        $"there is no visit to predict: add a row with its time and covariates and no response, within the model's {model.Visits} visits"
                }
                |> requireNone ErrorKind.InvalidData

            let ofSubject (subject: int) : VisitPrediction list =
                let toValues (visit: int) (found: float[], draws: float option) : VisitPrediction =
                    let at = (panel[subject][visit]).Value

                    let values =
                        Strip.scoped (fun () ->
                            VisitMargins.quantiles
                                model.Margins
                                visit
                                at.Design.Value
                                (Prob.ofLogit (Strip.ofArray found)))

                    VisitPrediction(data.SubjectNames[subject], visit, at, values, draws)

                if wanted[subject].IsEmpty then
                    []
                else
                    predict timelineFor subject (Array.map (Array.item subject) logits) wanted[subject]
                    |> List.map2 toValues wanted[subject]

            return List.concat (Execution.map execution panel.Length ofSubject)
        }

    /// Conditional quantiles (Killiches 2017, equation 5.6), in the order of `levels`.
    let quantiles
        (execution: Execution)
        (targets: PredictionTargets)
        (levels: float seq)
        (model: RepeatedModel)
        (data: RepeatedData)
        : Result<VisitPrediction list, VineError> =
        let listed = Seq.toArray levels

        ConditionalQuantiles.checkLevels listed
        |> Result.bind (fun () ->
            forEachSubject execution targets model data (fun timelineFor _ logits ->
                List.map (fun visit -> Forecast.quantiles (timelineFor (visit + 1)) (Array.take visit logits) listed)))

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
            forEachSubject execution PredictionTargets.Future model data (fun timelineFor subject logits visits ->
                let reach = 1 + defaultArg (Array.tryFindIndexBack (Double.IsNaN >> not) logits) -1
                let stop = List.max visits + 1

                let drawn =
                    Forecast.draw
                        (timelineFor stop)
                        (RandomStream.ofSeed seed |> RandomStream.child subject)
                        (Array.take reach logits)
                        stop
                        draws

                [ for visit in visits -> drawn[visit - reach], None ]))

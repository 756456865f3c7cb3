namespace VineFunctional.Core

open System
open MathNet.Numerics.Distributions

/// Data that is ready for a fit: laid out by visit, and checked.
[<NoEquality; NoComparison>]
type internal Study = {
    Subjects: string[]
    Layout: Layout
    Panel: Panel
    /// The subjects and the rows of each visit.
    Observed: (int[] * Visit[])[]
    Terms: MixedTerms
    /// Whether visits that few subjects made are kept.
    KeepsScarce: bool
    Summary: Lazy<MixedLikelihood.Summary>
    Warnings: string list
} with

    member this.Fades: bool = this.Terms.Gap.IsSome

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Study =
    /// The general mixed model has a parameter for each two visits.
    [<Literal>]
    let MostVisits = 200

    let private usable (data: RepeatedData) (row: int) : bool =
        not (
            Double.IsNaN data.Responses[row]
            || data.Covariates |> Array.exists (fun column -> Double.IsNaN column.Values[row])
        )

    /// Whether some parameter belongs to one visit, and so needs enough subjects at each.
    let private isByVisit (options: RepeatedOptions) : bool =
        match options.Margins with
        | ResponseMargins.NormalByVisit
        | ResponseMargins.Mixed ErrorStructure.General -> true
        | _ -> options.Variance.IsByVisit || options.VinePerLength

    /// Whether the options leave dependence free to fade with time. A number of visits asks for the thesis's model.
    let private canFade (options: RepeatedOptions) : bool =
        not (isByVisit options)
        && options.Visits.IsNone
        && options.Pairs.Simplified
        && FitOptions.candidates options.Pairs |> List.exists (fun own -> List.contains own Variation.families)

    /// How many visits to model, from how many subjects have each. After the first two, a visit needs `later`.
    let private chooseVisits
        (wanted: int option)
        (later: int)
        (describe: int -> string)
        (counts: int[])
        : Result<int, VineError> =
        let visits = defaultArg wanted (1 + defaultArg (Array.tryFindIndexBack (fun count -> count >= later) counts) -1)

        seq {
            if wanted.IsSome && visits < 2 then
                $"a model needs at least 2 visits, not {visits}"

            if visits > MostVisits then
                $"a model has at most {MostVisits} visits, not {visits}; ask for fewer"

            for visit in 0 .. max 2 visits - 1 do
                let count = defaultArg (Array.tryItem visit counts) 0
                let fewest = if visit < 2 then PairSelection.FewestRows else later

                if count < fewest then
                    let remedy = if visit >= 2 then $"; ask for at most {visit} visits" else ""
                    $"only {count} subjects reached {describe visit}, and a visit needs {fewest}{remedy}"
        }
        |> requireNone ErrorKind.InvalidData
        |> Result.map (fun () -> visits)

    let private scheduleOf (options: RepeatedOptions) (data: RepeatedData) : Result<float[] option, VineError> =
        match options.Schedule |> Option.map Array.ofList, options.VisitRule with
        | Some _, VisitRule.ByOrder -> refuse ErrorKind.InvalidOption "visits go by a schedule or by order, not by both"
        | Some times, _ when
            times.Length >= 2
            && Array.forall Double.IsFinite times
            && Array.pairwise times |> Array.forall (fun (a, b) -> a < b)
            ->
            Ok(Some times)
        | Some _, _ -> refuse ErrorKind.InvalidOption "a schedule needs at least two finite times, in rising order"
        | None, VisitRule.ByOrder -> Ok None
        | None, VisitRule.ByTime -> Ok(Some(Schedule.assume data))
        | None, VisitRule.Automatic -> Ok(if options.Fade && not (isByVisit options) then None else Schedule.find data)

    /// The design's columns with a random effect.
    let private randomColumns (options: RepeatedOptions) (layout: Layout) (panel: Panel) : Result<int[], VineError> =
        let columns = Panel.designColumns layout

        let changes (column: int) (visits: Visit option[]) : bool =
            visits |> Array.choose Panel.observed |> Array.distinctBy (fst >> Array.item column) |> Array.length > 1

        let ofSlope (name: string) : Result<int[], VineError> =
            match [| 1 .. columns.Length - 1 |] |> Array.filter (fun column -> columns[column].Effect = name) with
            | [||] -> refuse ErrorKind.InvalidOption $"the random slope '{name}' must also be one of the covariates"
            | own when own |> Array.forall (fun column -> Array.exists (changes column) panel) -> Ok own
            | _ ->
                refuse
                    ErrorKind.InvalidData
                    $"covariate '{name}' does not change within any subject, so it cannot have a random slope"

        traverse ofSlope (List.distinct options.RandomSlopes)
        |> Result.map (Array.concat >> Array.sort >> Array.append (if options.RandomIntercept then [| 0 |] else [||]))

    /// The subjects who were observed at all.
    let active (study: Study) : int[] =
        Array.init study.Panel.Length id
        |> Array.filter (fun subject -> Panel.reach study.Panel[subject] > 0)

    let isComplete (study: Study) : bool =
        study.Observed |> Array.forall (fst >> Array.length >> (=) (active study).Length)

    /// The p-value of a score test that whether a visit is missed has nothing to do with the logit of the one before.
    let dropoutPValue (logits: float[][]) : float =
        let ofStep (before: float[], after: float[]) : float * float =
            match Array.zip before after |> Array.filter (fst >> Double.IsNaN >> not) with
            | [||] -> 0.0, 0.0
            | rows ->
                let values, missed =
                    rows
                    |> Array.map (fun (own, next) -> tanh (0.5 * own), (if Double.IsNaN next then 1.0 else 0.0))
                    |> Array.unzip

                let mean, share = Array.average values, Array.average missed
                let centred = values |> Array.map (fun value -> value - mean)
                Regression.dot centred missed, share * (1.0 - share) * Regression.dot centred centred

        let scores, variances = Array.pairwise logits |> Array.map ofStep |> Array.unzip

        if Array.sum variances > 0.0 then
            2.0 * Normal.CDF(0.0, 1.0, -abs(Array.sum scores) / sqrt (Array.sum variances))
        else
            1.0

    let prepare (options: RepeatedOptions) (data: RepeatedData) : Result<Study, VineError> =
        let terms = data.Covariates |> Array.map (fun column -> { Name = column.Name; Levels = column.Levels })

        result {
            let! schedule = scheduleOf options data
            let isIrregular = schedule.IsNone && options.VisitRule.IsAutomatic
            let fades = options.Fade || (isIrregular && canFade options)

            let keepsScarce =
                (fades || not options.RandomSlopes.IsEmpty || options.Variance.IsPower) && not (isByVisit options)

            let placements = Panel.place schedule data
            let placed = Array.collect _.Placed placements
            let made = placed |> Array.filter (snd >> usable data) |> Array.countBy fst |> Map

            let counts =
                Array.init (made.Keys |> Seq.fold max 0 |> (+) 1) (fun visit -> defaultArg (made.TryFind visit) 0)

            let describe (visit: int) : string =
                match schedule |> Option.bind (Array.tryItem visit) with
                | Some time -> $"visit {visit + 1} (time {show time})"
                | None -> $"visit {visit + 1}"

            let! visits =
                Array.truncate (schedule |> Option.fold (fun _ times -> times.Length) counts.Length) counts
                |> chooseVisits options.Visits (if keepsScarce then 1 else PairSelection.FewestRows) describe

            let layout = {
                Terms = terms
                Effects = data.Effects
                Schedule = Option.map (Array.truncate visits) schedule
                Visits = visits
            }

            do!
                terms
                |> Seq.filter (fun term ->
                    term.Levels |> Option.exists (fun levels -> levels.Length < 2 || levels.Length > 100))
                |> Seq.map (fun term ->
                    $"covariate '{term.Name}' has {term.Levels.Value.Length} levels, and a categorical one needs 2 to 100")
                |> requireNone ErrorKind.InvalidData

            let! panel = Panel.create layout data placements
            do! Regression.checkRank (Panel.labels layout) (Panel.observations panel)

            do!
                requireNone ErrorKind.InvalidData [
                    for visit in 0 .. (if isByVisit { options with VinePerLength = false } then visits - 1 else -1) do
                        if (Panel.observationsAt panel visit |> Array.distinctBy snd).Length = 1 then
                            $"every response at visit {visit + 1} is the same, as a change from baseline is, so a variance of its own has no estimate; leave that visit out"
                ]

            let! random = randomColumns options layout panel
            let later = Array.sum counts[visits..]

            let incomplete =
                placed
                |> Seq.filter (fun (visit, row) ->
                    visit < visits && not (usable data row || Double.IsNaN data.Responses[row]))
                |> Seq.length

            let warnings = [
                if isIrregular && not fades then
                    "the times follow no schedule, and the model that was asked for goes by the number of a visit, so a subject's jth row is its jth visit, whatever the time between; --fade counts that time"

                yield! Panel.notes layout data placements

                if later > 0 && options.Visits.IsNone then
                    if schedule |> Option.exists (fun times -> times.Length = visits) then
                        $"rows after the schedule's last visit are left out: {later}"
                    else
                        $"fewer than {PairSelection.FewestRows} subjects reached {describe visits} or any later one, so those {later} rows were left out"

                if incomplete > 0 then
                    $"{incomplete} rows lack a covariate, and count as missed visits"
            ]

            return {
                Subjects = data.SubjectNames
                Layout = layout
                Panel = panel
                Observed = VisitMargins.byVisit panel
                Terms = {
                    Random = random
                    Variance = options.Variance
                    Origin = Array.min (Array.append data.Times (defaultArg schedule [||]))
                    Gap = if fades then Some(Panel.usualGap panel) else None
                }
                KeepsScarce = keepsScarce
                Summary =
                    lazy
                        (MixedLikelihood.summarise
                            (Array.filter ((<>) 0) random)
                            (fades || options.Variance.IsPower)
                            panel)
                Warnings = warnings
            }
        }

    let allColumns (study: Study) : int[] = Array.init (Panel.designColumns study.Layout).Length id

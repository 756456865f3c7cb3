namespace VineFunctional.Core

open System

/// A covariate as a model knows it.
type internal Term = { Name: string; Levels: string[] option }

/// How a model reads data: its covariates, the effects that multiply them, and the times of its visits where they are
/// shared.
type internal Layout = { Terms: Term[]; Effects: string[][]; Schedule: float[] option; Visits: int }

/// One subject at one visit. `Values` has each term's number, or its level's place. `Design` starts with the intercept;
/// it is None when a covariate is missing.
[<NoEquality; NoComparison>]
type internal Visit = {
    Time: float
    Response: float
    IsCensored: bool
    Values: float[]
    Design: float[] option
}

/// By subject and visit; None where the data has no row.
type internal Panel = Visit option[][]

/// A column of the design: the product of terms, each a number or the indicator of a level.
type internal DesignColumn = { Label: string; Effect: string; Factors: (int * int option) list }

/// Where each of a subject's rows goes, and the rows that have no visit of their own.
[<NoEquality; NoComparison>]
type internal Placement = { Placed: (int * int)[]; Stray: int[] }

[<RequireQualifiedAccess>]
module internal Panel =
    let effectName (effect: string[]) : string = String.concat ":" effect

    /// As in R, a categorical factor leaves out its first level where the effect without it is in the model.
    let designColumns (layout: Layout) : DesignColumn[] =
        let choices (effect: string[]) (name: string) : (string * (int * int option)) list =
            let term = layout.Terms |> Array.findIndex (fun own -> own.Name = name)
            let rest = effect |> Array.filter ((<>) name) |> Array.sort
            let hasBaseline = rest.Length = 0 || layout.Effects |> Array.exists (Array.sort >> (=) rest)

            match layout.Terms[term].Levels with
            | None -> [ name, (term, None) ]
            | Some levels -> [
                for level in (if hasBaseline then 1 else 0) .. levels.Length - 1 ->
                    $"{name}={levels[level]}", (term, Some level)
              ]

        [|
            { Label = "intercept"; Effect = ""; Factors = [] }
            for effect in layout.Effects do
                for product in
                    Array.foldBack
                        (fun name rest -> List.allPairs (choices effect name) rest |> List.map List.Cons)
                        effect
                        [ [] ] do
                    {
                        Label = String.concat ":" (List.map fst product)
                        Effect = effectName effect
                        Factors = List.map snd product
                    }
        |]

    let labels (layout: Layout) : string[] = designColumns layout |> Array.map _.Label

    let visit (columns: DesignColumn[]) (time: float) (response: float) (values: float[]) : Visit =
        let times (product: float) (term: int, level: int option) : float =
            match level with
            | None -> product * values[term]
            | Some place -> if values[term] = float place then product else 0.0

        let design =
            if Array.exists Double.IsNaN values then
                None
            else
                Some(columns |> Array.map (_.Factors >> List.fold times 1.0))

        { Time = time; Response = response; IsCensored = false; Values = values; Design = design }

    /// A term's value in each row, with levels numbered as the model has them.
    let private valuesOf (data: RepeatedData) (term: Term) : Result<float[], VineError> =
        let fail (cause: string) = refuse ErrorKind.Mismatch $"covariate '{term.Name}' {cause}"

        match data.Covariates |> Array.tryFind (fun column -> column.Name = term.Name), term.Levels with
        | None, _ -> fail "is not in the data"
        | Some { Levels = Some _ }, None -> fail "is numeric in the model, but has text in the data"
        | Some { Levels = None }, Some _ -> fail "is categorical in the model, but numeric in the data"
        | Some column, None -> Ok column.Values
        | Some column, Some known ->
            let placeOf (level: string) : int =
                match Array.IndexOf(known, level) with
                | -1 -> Array.IndexOf(Array.map Names.levelKey known, Names.levelKey level)
                | place -> place

            let places = Array.map placeOf column.Levels.Value

            match Array.tryFindIndex (fun place -> place < 0) places with
            | Some level -> fail $"has the level '{column.Levels.Value[level]}', which the model never saw"
            | None ->
                Ok(column.Values |> Array.map (fun own -> if Double.IsNaN own then nan else float places[int own]))

    /// Each subject's rows with their visits, which may be later than the schedule's last. Of the rows in one visit's
    /// window, one with a response comes first, and then the nearest.
    let place (schedule: float[] option) (data: RepeatedData) : Placement[] =
        let onSchedule (times: float[]) (rows: int[]) : Placement =
            let best (visit: int, own: int[]) : (int * int)[] =
                if visit < 0 then
                    [||]
                elif visit = times.Length then
                    own |> Array.map (fun row -> visit, row)
                else
                    [|
                        visit,
                        own
                        |> Array.minBy (fun row ->
                            Double.IsNaN data.Responses[row], abs (data.Times[row] - times[visit]))
                    |]

            let placed = rows |> Array.groupBy (Array.get data.Times >> Schedule.nearest times) |> Array.collect best

            {
                Placed = placed
                Stray = if placed.Length = rows.Length then [||] else Array.except (Array.map snd placed) rows
            }

        match schedule with
        | Some times -> Array.map (onSchedule times) data.RowsOf
        | None -> data.RowsOf |> Array.map (fun rows -> { Placed = Array.indexed rows; Stray = [||] })

    /// What was done with the rows that are off the schedule.
    let notes (layout: Layout) (data: RepeatedData) (placements: Placement[]) : string list = [
        for times in Option.toList layout.Schedule do
            let moved = [
                for subject, own in Array.indexed placements do
                    for visit, row in own.Placed do
                        if visit < layout.Visits && data.Times[row] <> times[visit] then
                            data.SubjectNames[subject], data.Times[row], times[visit]
            ]

            if not moved.IsEmpty then
                let subject, time, planned = moved |> List.maxBy (fun (_, time, planned) -> abs (time - planned))
                $"rows off the schedule count as the nearest visit: {moved.Length}, of which the farthest is subject '{subject}' at time {show time}, taken for {show planned}"

        for subject in Option.toList (placements |> Array.tryFindIndex (fun own -> own.Stray.Length > 0)) do
            let count, time = placements |> Array.sumBy _.Stray.Length, data.Times[placements[subject].Stray[0]]
            $"rows that are long before the first visit, or a second in one visit's window, are left out: {count}, such as subject '{data.SubjectNames[subject]}' at time {show time}"
    ]

    /// The data as a layout reads it. Rows after its last visit are left out.
    let create (layout: Layout) (data: RepeatedData) (placements: Placement[]) : Result<Panel, VineError> =
        let columns = designColumns layout

        let ofSubject (terms: float[][]) (own: Placement) : Visit option[] =
            let visits = Array.create layout.Visits None

            for place, row in own.Placed do
                if place < layout.Visits then
                    let found = visit columns data.Times[row] data.Responses[row] (terms |> Array.map (Array.item row))
                    visits[place] <- Some { found with IsCensored = data.Censored[row] }

            visits

        traverse (valuesOf data) layout.Terms
        |> Result.map (fun terms -> Array.map (ofSubject terms) placements)

    /// Whether a visit has a response and every covariate.
    let isObserved (visit: Visit option) : bool =
        match visit with
        | Some own -> own.Design.IsSome && not (Double.IsNaN own.Response)
        | None -> false

    /// Whether an observed visit's true response is above the one given.
    let isCensored (visit: Visit option) : bool = isObserved visit && visit.Value.IsCensored

    let hasCensored (panel: Panel) : bool = panel |> Array.exists (Array.exists isCensored)

    /// The design and response of a visit that has both.
    let observed (visit: Visit option) : (float[] * float) option =
        if isObserved visit then Some(visit.Value.Design.Value, visit.Value.Response) else None

    let observationsAt (panel: Panel) (visit: int) : (float[] * float)[] =
        panel |> Array.choose (Array.item visit >> observed)

    let observations (panel: Panel) : (float[] * float)[] = panel |> Array.collect (Array.choose observed)

    /// A subject's observed visits.
    let present (visits: Visit option[]) : int[] =
        Array.init visits.Length id |> Array.filter (Array.get visits >> isObserved)

    /// One more than a subject's last observed visit.
    let reach (visits: Visit option[]) : int = 1 + defaultArg (Array.tryFindIndexBack isObserved visits) -1

    /// The time of each visit: its row's, or else the planned one. Without either it is NaN.
    let times (layout: Layout) (visits: Visit option[]) : float[] =
        visits
        |> Array.mapi (fun place own ->
            match own, layout.Schedule with
            | Some row, _ -> row.Time
            | None, Some planned -> planned[place]
            | None, None -> nan)

    let private median (values: float[]) : float = (Array.sort values)[(values.Length - 1) / 2]

    /// The median time from one observed visit to a subject's next.
    let usualGap (panel: Panel) : float =
        match
            panel
            |> Array.collect (fun visits ->
                present visits
                |> Array.pairwise
                |> Array.map (fun (a, b) -> visits[b].Value.Time - visits[a].Value.Time))
        with
        | [||] -> 1.0
        | gaps -> median gaps

    /// A subject with each visit's median design, and with the median time from each visit to the next.
    let typical (layout: Layout) (panel: Panel) : Visit[] =
        let at (place: int) : Visit[] =
            panel |> Array.map (Array.item place) |> Array.filter isObserved |> Array.choose id

        let next (time: float) (place: int) : float =
            time
            + median (
                panel
                |> Array.choose (fun own ->
                    Option.map2 (fun (a: Visit) (b: Visit) -> b.Time - a.Time) own[place - 1] own[place])
            )

        let planned =
            layout.Schedule
            |> Option.defaultWith (fun () ->
                Array.scan next (median (Array.map _.Time (at 0))) [| 1 .. layout.Visits - 1 |])

        planned
        |> Array.mapi (fun place time ->
            let designs =
                (match at place with
                 | [||] -> at 0
                 | own -> own)
                |> Array.map _.Design.Value

            {
                Time = time
                Response = nan
                IsCensored = false
                Values = [||]
                Design = Some(Array.transpose designs |> Array.map median)
            })

namespace VineFunctional.Core

open System

/// A covariate as a model knows it. A categorical one has a term for each level but the first.
type internal Term = { Name: string; Levels: string[] option }

/// How a model reads data: its covariates, and the times of its visits where they are shared.
type internal Layout = { Terms: Term[]; Schedule: float[] option; Visits: int }

/// One subject at one visit. `Design` starts with the intercept; it is None when a covariate is missing.
[<NoEquality; NoComparison>]
type internal Visit = { Time: float; Response: float; Design: float[] option }

/// By subject and visit; None where the data has no row.
type internal Panel = Visit option[][]

[<RequireQualifiedAccess>]
module internal Panel =
    /// For each column of the design, its name and the covariate that it comes from.
    let designColumns (terms: Term[]) : (string * string)[] = [|
        "intercept", ""
        for term in terms do
            match term.Levels with
            | None -> term.Name, term.Name
            | Some levels ->
                for level in levels[1..] do
                    $"{term.Name}={level}", term.Name
    |]

    /// The times that all subjects share, if there are so few that they must be a schedule.
    let sharedTimes (data: RepeatedData) : float[] option =
        let distinct = Array.distinct data.Times |> Array.sort
        let longest = data.RowsOf |> Array.map Array.length |> Array.max

        if distinct.Length <= longest + longest / 2 + 1 && 3 * distinct.Length <= data.Rows then
            Some distinct
        else
            None

    /// Writes a term's part of a design, or gives false where its value is missing.
    let private encoder (data: RepeatedData) (term: Term) : Result<ResizeArray<float> -> int -> bool, VineError> =
        let fail (cause: string) = refuse ErrorKind.Mismatch $"covariate '{term.Name}' {cause}"

        match data.Covariates |> Array.tryFind (fun column -> column.Name = term.Name), term.Levels with
        | None, _ -> fail "is not in the data"
        | Some { Levels = Some _ }, None -> fail "is numeric in the model, but has text in the data"
        | Some { Levels = None }, Some _ -> fail "is categorical in the model, but numeric in the data"
        | Some column, None ->
            Ok(fun design row ->
                design.Add column.Values[row]
                not (Double.IsNaN column.Values[row]))
        | Some column, Some known ->
            let placeOf (level: string) : int =
                match Array.IndexOf(known, level) with
                | -1 -> Array.IndexOf(Array.map Names.levelKey known, Names.levelKey level)
                | place -> place

            let places = Array.map placeOf column.Levels.Value

            match Array.tryFindIndex (fun place -> place < 0) places with
            | Some level -> fail $"has the level '{column.Levels.Value[level]}', which the model never saw"
            | None ->
                Ok(fun design row ->
                    let isPresent = not (Double.IsNaN column.Values[row])

                    for level in 1 .. known.Length - 1 do
                        design.Add(if isPresent && places[int column.Values[row]] = level then 1.0 else 0.0)

                    isPresent)

    /// The data as a layout reads it. Rows after its last visit are left out.
    let create (layout: Layout) (data: RepeatedData) : Result<Panel, VineError> =
        let visitOf (place: int) (row: int) : Result<int, VineError> =
            match layout.Schedule |> Option.map (fun times -> times, Array.BinarySearch(times, data.Times[row])) with
            | None -> Ok place
            | Some(_, found) when found >= 0 -> Ok found
            | Some(times, _) when data.Times[row] > Array.last times -> Ok times.Length
            | Some(times, _) ->
                let listed = String.Join(", ", Array.map show times)

                refuse
                    ErrorKind.Mismatch
                    $"the time {show data.Times[row]} is not among the model's visits, which are at {listed}"

        let ofSubject
            (encoders: (ResizeArray<float> -> int -> bool)[])
            (subject: int)
            : Result<Visit option[], VineError> =
            let visits = Array.create layout.Visits None

            let place (index: int, row: int) : Result<unit, VineError> =
                visitOf index row
                |> Result.map (fun visit ->
                    let design = ResizeArray [ 1.0 ]
                    let isComplete = encoders |> Array.forall (fun encode -> encode design row)

                    if visit < layout.Visits then
                        visits[visit] <-
                            Some {
                                Time = data.Times[row]
                                Response = data.Responses[row]
                                Design = if isComplete then Some(design.ToArray()) else None
                            })

            traverse place (Seq.indexed data.RowsOf[subject])
            |> within $"subject '{data.SubjectNames[subject]}'"
            |> Result.map (fun _ -> visits)

        traverse (encoder data) layout.Terms
        |> Result.bind (fun encoders -> traverse (ofSubject encoders) (seq { 0 .. data.RowsOf.Length - 1 }))

    /// The design and response of a visit that has both.
    let observed (visit: Visit option) : (float[] * float) option =
        match visit with
        | Some { Response = y; Design = Some x } when not (Double.IsNaN y) -> Some(x, y)
        | _ -> None

    let observationsAt (panel: Panel) (visit: int) : (float[] * float)[] =
        panel |> Array.choose (Array.item visit >> observed)

    let observations (panel: Panel) : (float[] * float)[] = panel |> Array.collect (Array.choose observed)

    /// One more than a subject's last observed visit.
    let reach (visits: Visit option[]) : int =
        1 + defaultArg (Array.tryFindIndexBack (observed >> Option.isSome) visits) -1

namespace VineFunctional.Core

open System

/// Data that is ready for a fit: laid out by visit, and checked.
[<NoEquality; NoComparison>]
type internal Study = {
    Subjects: string[]
    Layout: Layout
    Panel: Panel
    Summary: Lazy<MixedLikelihood.Summary>
    Warnings: string list
}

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

    /// How many visits to model, from how many subjects have each.
    let private chooseVisits (wanted: int option) (describe: int -> string) (counts: int[]) : Result<int, VineError> =
        let fewest = PairSelection.FewestRows

        let visits =
            defaultArg wanted (1 + defaultArg (Array.tryFindIndexBack (fun count -> count >= fewest) counts) -1)

        seq {
            if wanted.IsSome && visits < 2 then
                $"a model needs at least 2 visits, not {visits}"

            if visits > MostVisits then
                $"a model has at most {MostVisits} visits, not {visits}; ask for fewer"

            for visit in 0 .. max 2 visits - 1 do
                let count = defaultArg (Array.tryItem visit counts) 0

                if count < fewest then
                    let remedy = if visit >= 2 then $"; ask for at most {visit} visits" else ""
                    $"only {count} subjects reached {describe visit}, and a visit needs {fewest}{remedy}"
        }
        |> requireNone ErrorKind.InvalidData
        |> Result.map (fun () -> visits)

    let prepare (options: RepeatedOptions) (data: RepeatedData) : Result<Study, VineError> =
        let schedule =
            match options.VisitRule with
            | VisitRule.Automatic -> Panel.sharedTimes data
            | VisitRule.ByOrder -> None
            | VisitRule.ByTime -> Some(Array.sort (Array.distinct data.Times))

        let visitOf (place: int) (row: int) : int =
            schedule |> Option.fold (fun _ times -> Array.BinarySearch(times, data.Times[row])) place

        let placed = data.RowsOf |> Array.collect (Array.mapi (fun place row -> struct (visitOf place row, row)))
        let counts = Array.zeroCreate<int>(1 + (placed |> Array.fold (fun top struct (visit, _) -> max top visit) 0))

        for struct (visit, row) in placed do
            if usable data row then
                counts[visit] <- counts[visit] + 1

        let describe (visit: int) : string =
            match schedule |> Option.bind (Array.tryItem visit) with
            | Some time -> $"visit {visit + 1} (time {show time})"
            | None -> $"visit {visit + 1}"

        let warningsFor (visits: int) (panel: Panel) : string list = [
            let later = Array.sum counts[visits..]

            let incomplete =
                placed
                |> Seq.filter (fun struct (visit, row) ->
                    visit < visits && not (usable data row || Double.IsNaN data.Responses[row]))
                |> Seq.length

            let gappy =
                panel
                |> Seq.filter (fun subject ->
                    subject |> Array.take (Panel.reach subject) |> Array.exists (Panel.observed >> Option.isNone))
                |> Seq.length

            if later > 0 && options.Visits.IsNone then
                $"fewer than {PairSelection.FewestRows} subjects reached {describe visits} or any later one, so those {later} rows were left out"

            if incomplete > 0 then
                $"{incomplete} rows lack a covariate, and count as missed visits"

            if gappy > 0 then
                $"{gappy} subjects missed a visit and came back; a D-vine's likelihood leaves out the pairs across such a gap, and a mixed model's does not"
        ]

        result {
            let! visits = chooseVisits options.Visits describe counts
            let terms = data.Covariates |> Array.map (fun column -> { Name = column.Name; Levels = column.Levels })
            let layout = { Terms = terms; Schedule = Option.map (Array.truncate visits) schedule; Visits = visits }
            let names = Array.map fst (Panel.designColumns terms)

            do!
                terms
                |> Seq.filter (fun term ->
                    term.Levels |> Option.exists (fun levels -> levels.Length < 2 || levels.Length > 100))
                |> Seq.map (fun term ->
                    $"covariate '{term.Name}' has {term.Levels.Value.Length} levels, and a categorical one needs 2 to 100")
                |> requireNone ErrorKind.InvalidData

            let! panel = Panel.create layout data
            do! Regression.checkRank names (Panel.observations panel)

            return {
                Subjects = data.SubjectNames
                Layout = layout
                Panel = panel
                Summary = lazy (MixedLikelihood.summarise panel)
                Warnings = warningsFor visits panel
            }
        }

    let allColumns (study: Study) : int[] = Array.init (Panel.designColumns study.Layout.Terms).Length id

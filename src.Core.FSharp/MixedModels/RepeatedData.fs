namespace VineFunctional.Core

open System

/// A column that explains the response.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type Covariate =
    /// NaN marks a missing value.
    | Numeric of name: string * values: float[]
    /// Empty text marks a missing value.
    | Categorical of name: string * levels: string[]
    /// The product of two covariates, named "a:b". It does not bring in their own effects.
    | Interaction of first: Covariate * second: Covariate

/// One covariate's value in each row: a number, or the place of a level among `Levels`. NaN is missing.
[<NoEquality; NoComparison>]
type internal CovariateColumn = { Name: string; Levels: string[] option; Values: float[] }

/// Measurements of subjects over time, one row a visit. A response of NaN is a visit that was missed or is to come.
[<Sealed>]
type RepeatedData
    internal
    (
        subjects: string[],
        rowsOf: int[][],
        times: float[],
        responses: float[],
        censored: bool[],
        covariates: CovariateColumn[],
        effects: string[][]
    ) =
    /// The subjects, in a fixed order that does not depend on the rows'.
    member _.Subjects: string list = List.ofArray subjects

    /// The number of rows.
    member _.Rows: int = times.Length

    member internal _.SubjectNames: string[] = subjects

    /// Each subject's rows, by time.
    member internal _.RowsOf: int[][] = rowsOf
    member internal _.Times: float[] = times
    member internal _.Responses: float[] = responses

    /// The rows whose true response is above the one given.
    member internal _.Censored: bool[] = censored
    member internal _.Covariates: CovariateColumn[] = covariates

    /// The covariates that each effect multiplies: one, or those of an interaction.
    member internal _.Effects: string[][] = effects

    override _.ToString() : string =
        $"{times.Length} rows of {subjects.Length} subjects, with {covariates.Length} covariates"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RepeatedData =
    /// Numbers by value, and then other text by its characters.
    let private naturalOrder (texts: string seq) : string[] =
        let key (text: string) : float * string =
            match
                Double.TryParse(text, Globalization.NumberStyles.Float, Globalization.CultureInfo.InvariantCulture)
            with
            | true, number when Double.IsFinite number -> number, text
            | _ -> infinity, text

        texts |> Seq.distinct |> Seq.toArray |> Array.sortBy key

    let rec private factorsOf (covariate: Covariate) : CovariateColumn[] =
        match covariate with
        | Covariate.Interaction(first, second) -> Array.append (factorsOf first) (factorsOf second)
        | Covariate.Numeric(name, values) -> [| { Name = name; Levels = None; Values = Array.copy values } |]
        | Covariate.Categorical(name, labels) ->
            let levels = labels |> Seq.filter (String.IsNullOrEmpty >> not) |> naturalOrder
            let places = levels |> Seq.mapi (fun place level -> level, float place) |> readOnlyDict

            let values = labels |> Array.map (fun label -> if String.IsNullOrEmpty label then nan else places[label])
            [| { Name = name; Levels = Some levels; Values = values } |]

    let private build
        (subjects: string[])
        (times: float[])
        (responses: float[])
        (effects: CovariateColumn[][])
        : Result<RepeatedData, VineError> =
        let columns =
            Array.concat effects
            |> Array.distinctBy (fun column ->
                column.Name, column.Levels, Array.map BitConverter.DoubleToInt64Bits column.Values)

        let factorNames = effects |> Array.map (Array.map _.Name)

        let faults =
            seq {
                if subjects.Length = 0 then
                    "the data has no rows"

                for name, length in
                    [
                        "the times", times.Length
                        "the responses", responses.Length
                        yield! [ for column in columns -> $"covariate '{column.Name}'", column.Values.Length ]
                    ] do
                    if length <> subjects.Length then
                        $"there are {subjects.Length} rows of subjects, but {length} of {name}"

                for names, count in Array.countBy Array.sort factorNames do
                    if count > 1 then
                        $"""covariate '{String.concat ":" names}' is given twice"""

                for row in 0 .. subjects.Length - 1 do
                    if String.IsNullOrWhiteSpace subjects[row] then
                        $"row {row + 1} has no subject"

                    if not (Double.IsFinite times[row]) then
                        $"a visit of subject '{subjects[row]}' has no time"

                    if
                        Double.IsInfinity responses[row]
                        || columns |> Array.exists (fun column -> Double.IsInfinity column.Values[row])
                    then
                        $"subject '{subjects[row]}' has an infinite value at time {show times[row]}"
            }

        result {
            do! requireNone ErrorKind.InvalidData faults
            let! _ = Names.check columns.Length (Array.map _.Name columns) |> within "the covariates"
            let byName = Array.init subjects.Length id |> Array.groupBy (Array.get subjects) |> readOnlyDict
            let names = naturalOrder byName.Keys
            let rowsOf = names |> Array.map (fun name -> Array.sortBy (Array.get times) byName[name])

            do!
                rowsOf
                |> Seq.collect Array.pairwise
                |> Seq.filter (fun (a, b) -> times[a] = times[b])
                |> Seq.map (fun (row, _) -> $"subject '{subjects[row]}' has two visits at time {show times[row]}")
                |> requireNone ErrorKind.InvalidData

            return RepeatedData(names, rowsOf, times, responses, Array.create times.Length false, columns, factorNames)
        }

    /// One row a visit, in any order. Each sequence and covariate has one entry for each row, and a response of NaN is
    /// a missed visit. A row without a subject or a time, an infinite value, and two visits of a subject at one time
    /// are refused.
    let ofLong
        (subjects: string seq)
        (times: float seq)
        (responses: float seq)
        (covariates: Covariate seq)
        : Result<RepeatedData, VineError> =
        build
            (Seq.toArray subjects)
            (Seq.toArray times)
            (Seq.toArray responses)
            (covariates |> Seq.map factorsOf |> Seq.toArray)

    /// One row a subject, with a column of responses for each visit. The times are 1, 2 and so on; with a `timeName`
    /// they are also a covariate of that name. In an interaction, a covariate of that name with no values
    /// stands for them.
    let ofWide
        (subjects: string seq)
        (timeName: string option)
        (visits: float[] seq)
        (covariates: Covariate seq)
        : Result<RepeatedData, VineError> =
        let names, responses = Seq.toArray subjects, Seq.toArray visits

        let times =
            responses
            |> Array.mapi (fun visit _ -> Array.create names.Length (float (visit + 1)))
            |> Array.concat

        let repeated (values: 'T[]) : 'T[] = Array.concat (Array.create responses.Length values)

        let lengthened (column: CovariateColumn) : CovariateColumn =
            if column.Levels.IsNone && column.Values.Length = 0 && Some column.Name = timeName then
                { column with Values = times }
            else
                { column with Values = repeated column.Values }

        let columns = [|
            for covariate in covariates -> Array.map lengthened (factorsOf covariate)
            for name in Option.toList timeName -> [| { Name = name; Levels = None; Values = times } |]
        |]

        responses
        |> Seq.indexed
        |> Seq.filter (fun (_, column) -> column.Length <> names.Length)
        |> Seq.map (fun (visit, column) ->
            $"visit {visit + 1} has {column.Length} responses for {names.Length} subjects")
        |> requireNone ErrorKind.InvalidData
        |> Result.bind (fun () -> build (repeated names) times (Array.concat responses) columns)

    /// The data in which the true response is above the one given wherever a mark is true. There is one mark for each
    /// response, in the order in which those were given.
    let withCensored (marks: bool seq) (data: RepeatedData) : Result<RepeatedData, VineError> =
        let given = Seq.toArray marks

        require (given.Length = data.Rows) ErrorKind.InvalidData (fun () ->
            $"there are {given.Length} marks of censoring for {data.Rows} responses")
        |> Result.map (fun () ->
            let censored = Array.map2 (fun mark y -> mark && not (Double.IsNaN y)) given data.Responses

            RepeatedData(
                data.SubjectNames,
                data.RowsOf,
                data.Times,
                data.Responses,
                censored,
                data.Covariates,
                data.Effects
            ))

    /// A copy of one subject for each of these values of a numeric covariate, named by the value's place.
    let internal varied (subject: int) (covariate: string) (values: float[]) (data: RepeatedData) : RepeatedData =
        let rows = data.RowsOf[subject]

        let copies (column: 'T[]) : 'T[] =
            Array.create values.Length (Array.map (Array.get column) rows) |> Array.concat

        let vary (column: CovariateColumn) : CovariateColumn = {
            column with
                Values =
                    if column.Name = covariate then
                        Array.collect (Array.create rows.Length) values
                    else
                        copies column.Values
        }

        RepeatedData(
            Array.init values.Length string<int>,
            Array.init (values.Length * rows.Length) id |> Array.chunkBySize rows.Length,
            copies data.Times,
            copies data.Responses,
            copies data.Censored,
            Array.map vary data.Covariates,
            data.Effects
        )

namespace VineFunctional.Core

open System

/// A table whose gaps a model has filled.
[<Sealed>]
type Imputation internal (tables: RawTable list, filled: int, effectiveSize: float option, warnings: string list) =
    /// The table of medians, or one table for each draw. They keep the columns that the model does not have, and end
    /// with its variables that the table lacked.
    member _.Tables: RawTable list = tables

    /// How many cells of each table were filled.
    member _.Filled: int = filled

    /// None if nothing was sampled. Otherwise each row's gaps rest on weighted draws that are worth at least this many
    /// independent ones, so a median is within about 1.25 / sqrt of it conditional standard deviations.
    member _.EffectiveSize: float option = effectiveSize

    /// What the user should know, in plain words.
    member _.Warnings: string list = warnings

    override _.ToString() : string =
        Display.lines [ $"{filled} cells filled in {tables.Head.Rows} rows"; yield! Display.warnings warnings ]

/// Fills gaps in any pattern from their distribution given the rest of their row, and a censored value within its
/// interval. A cell to which its variable does not apply stays empty. A variable that the table lacks is missing in every
/// row, so these also give conditional draws for each row of some covariates.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Imputation =
    /// Below this effective size a row gets a warning.
    [<Literal>]
    let private FewDraws = 30.0

    let private check
        (copies: int)
        (model: JointModel)
        (places: int option[])
        (table: RawTable)
        : Result<unit, VineError> =
        result {
            do!
                requireNone ErrorKind.Mismatch [
                    if model.HasFilters || model.FromPrices then
                        "a model of prices or with filters describes returns in time, so it cannot fill a table's gaps"
                    if Array.forall Option.isNone places then
                        "the table has none of the model's variables"
                    if
                        not (model.Copula.HasNames && table.GivenNames.IsSome) && table.Names.Length <> places.Length
                    then
                        $"without names, the table needs a column for each of the model's {places.Length} variables"
                ]

            return!
                requireNone ErrorKind.InvalidOption [
                    if copies < 1 || copies > 100_000 then
                        $"the number of draws must be from 1 to 100,000, not {copies}"
                    if copies > 1 && float copies * float table.Rows * float places.Length > 5e7 then
                        $"{copies} draws of {table.Rows} rows and {places.Length} variables are above the limit of 50 million cells; fill the rows in parts"
                ]
        }

    /// `fillingsOf execution piece rows` fills one piece of the rows that have gaps.
    let private fill
        (execution: Execution)
        (copies: int, isResample: bool)
        (fillingsOf: Execution -> int -> CopulaData -> Result<Fillings, VineError>)
        (model: JointModel)
        (moved: Detrended)
        : Result<Imputation, VineError> =
        let table = moved.Table
        let places, names = ModelTable.places model table, Array.ofList model.Copula.Names
        let absent = [| 0 .. places.Length - 1 |] |> Array.filter (fun variable -> places[variable].IsNone)

        let ofColumns (data: CopulaData) : Result<Imputation, VineError> =
            let values =
                places |> Array.map (Option.fold (fun _ place -> data.Columns[place]) (Array.create table.Rows nan))

            let intervals = places |> Array.map (Option.bind (Array.get data.Intervals))

            let usable = if isResample then Array.map2 ModelTable.possible model.Margins values else values

            result {
                let! columns =
                    traverse id (Array.map3 MarginQuestions.observed names model.Margins (Array.zip usable intervals))

                let gappy =
                    Array.init table.Rows id
                    |> Array.filter (fun row -> values |> Array.exists (fun own -> Double.IsNaN own[row]))

                let rows = CopulaData(None, usable).WithIntervals intervals
                let each = max (Fillings.drawsFor model copies) Fillings.DrawsForMedian * names.Length
                let pieces = Array.chunkBySize (max 1 (8_000_000 / each)) gappy

                let tables =
                    Array.init copies (fun _ ->
                        values |> Array.map (fun own -> if Strip.hasNaN own then Array.copy own else own))

                let sizes, breaks = Array.create table.Rows infinity, ResizeArray<int>()

                let ofPiece (index: int, own: int[]) : Result<unit, VineError> =
                    let share = Execution.nth index pieces.Length execution

                    fillingsOf share index (rows.InRows(own, None))
                    |> Result.mapError (fun error ->
                        let renumber (found: Text.RegularExpressions.Match) : string =
                            $"row {own[int found.Groups[1].Value - 1] + 1}"

                        {
                            error with
                                Message =
                                    Text.RegularExpressions.Regex.Replace(error.Message, "^row ([0-9]+)", renumber)
                        })
                    |> Result.map (fun found ->
                        for place, row in Array.indexed own do
                            sizes[row] <- found.Sizes[place]

                            if found.Breaks[place] then
                                breaks.Add row

                            for variable in 0 .. names.Length - 1 do
                                if Double.IsNaN values[variable].[row] then
                                    tables
                                    |> Array.iteri (fun copy own ->
                                        own[variable][row] <- found.Copies[place].[copy].[variable]))

                let! _ = traverse ofPiece (Array.indexed pieces)
                execution.Progress 1.0
                let countGaps: float[][] -> int = Array.sumBy (Array.sumBy (fun x -> if Double.IsNaN x then 1 else 0))

                let copy (index: int) : RawTable =
                    let filled: int -> float[] = Array.get tables[index]

                    let kept =
                        data.Columns
                        |> Array.mapi (fun place column ->
                            Array.tryFindIndex ((=) (Some place)) places |> Option.fold (fun _ -> filled) column)

                    table
                        .With(
                            table.GivenNames
                            |> Option.map (fun own -> Array.append own (Array.map (Array.get names) absent)),
                            Array.append kept (Array.map filled absent),
                            Array.append
                                table.AllLevels
                                (absent |> Array.map (fun variable -> Margin.levels model.Margins[variable]))
                        )
                        .WithIntervals(table.Intervals |> Map.filter (fun name _ -> (Names.tryFind names name).IsNone))

                let warnings = [
                    if absent.Length > 0 then
                        let listed =
                            String.concat ", " (Display.first "variables" (fun own -> $"'{names[own]}'") absent)

                        $"the table lacks {listed}, so every row got values for that"
                    match Array.sum (Array.map3 MarginQuestions.countBeyond model.Margins values columns) with
                    | 0 -> ()
                    | count ->
                        $"{count} values lie beyond the reach of their margins, or are absent from discrete ones, and counted as the nearest"
                    if breaks.Count > 0 then
                        $"in {breaks.Count} rows no filling keeps the rules of the model's data; the first is row {breaks[0] + 1}"
                    match Array.FindAll(sizes, fun size -> not (size >= FewDraws)) with
                    | [||] -> ()
                    | rough ->
                        $"the gaps of {rough.Length} rows rest on fewer than {FewDraws} effective draws, so they are rough; the first is row {Array.IndexOf(sizes, rough[0]) + 1}"
                ]

                return
                    Imputation(
                        List.init copies (copy >> moved.Restored),
                        countGaps values - countGaps tables[0],
                        Some(Array.min sizes) |> Option.filter Double.IsFinite,
                        warnings
                    )
            }

        check copies model places table |> Result.bind (fun () -> table.Use(false, ofColumns))

    /// Gives each gap its conditional median, and in a category its most probable level. A model of prices or with
    /// filters is refused, as is a table with none of the model's variables.
    let medians (execution: Execution) (model: JointModel) (table: RawTable) : Result<Imputation, VineError> =
        ModelTable.coded false model table
        |> Result.bind (Detrended.Of model.History.Trend)
        |> Result.bind (fill execution (1, false) (fun share _ -> Fillings.medians share model) model)

    /// Multiple imputation: this many tables, each with a joint draw for the gaps of each row. If the model has resamples,
    /// the tables come from those in turn, so that they differ by the model's own uncertainty too. It refuses what
    /// `medians` does, and a count outside 1 to 100,000.
    let draws
        (execution: Execution)
        (seed: int64)
        (count: int)
        (model: JointModel)
        (table: RawTable)
        : Result<Imputation, VineError> =
        let stream, resamples = RandomStream.ofSeed seed, Array.ofList model.Resamples

        let from
            (run: Execution)
            (own: RandomStream)
            (tables: int)
            (source: JointModel)
            : RawTable -> Result<Imputation, VineError> =
            let fillingsOf (share: Execution) (piece: int) : CopulaData -> Result<Fillings, VineError> =
                Fillings.draws share (RandomStream.child piece own) tables source

            Detrended.Of source.History.Trend
            >> Result.bind (fill run (tables, source.History.Resamples.Length < resamples.Length) fillingsOf source)

        let order, used =
            RandomStream.permutation resamples.Length (RandomStream.child -1 stream), min count resamples.Length

        // A resample that cannot give some row passes its turn to the next.
        let ofTurn (coded: RawTable) (turn: int) : Result<Imputation, VineError> =
            let attempts =
                Seq.init resamples.Length (fun step ->
                    from
                        (Execution.serial execution)
                        (RandomStream.child (-2 - turn) stream)
                        ((count + used - 1 - turn) / used)
                        resamples[order[(turn + step) % resamples.Length]]
                        coded)

            attempts |> Seq.tryFind _.IsOk |> Option.defaultWith (fun () -> Seq.head attempts)

        result {
            let! coded = ModelTable.coded false model table

            if resamples.Length = 0 then
                return! from execution stream count model coded
            else
                do! check count model (ModelTable.places model coded) coded
                // The model itself refuses or warns about the table.
                let! own = from (Execution.silent execution) stream 1 model coded
                let! found = traverse id (Execution.map execution used (ofTurn coded))
                let tables = List.init count (fun draw -> found[draw % used].Tables[draw / used])
                let sizes = found |> Array.choose _.EffectiveSize |> Array.sort
                return Imputation(tables, own.Filled, Array.tryHead sizes, own.Warnings)
        }

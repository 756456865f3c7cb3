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

/// Fills gaps in any pattern from their distribution given the rest of their row, and a censored value within its interval. A variable that the table lacks is
/// missing in every row, so these also give conditional draws for each row of some covariates.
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

    let private gapsIn (facts: Fact[]) : int[] =
        Array.init facts.Length id |> Array.filter (fun variable -> not facts[variable].IsValue)

    /// `choose row conditioned` gives, by variable, a logit for each of the copies. It may ask for the distributions of
    /// the `wanted` variables.
    let private fill
        (execution: Execution)
        (copies: int)
        (wanted: Fact[] -> int[])
        (choose: int -> Conditioned -> int -> float[])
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

            result {
                let! columns =
                    traverse id (Array.map3 MarginQuestions.observed names model.Margins (Array.zip values intervals))

                let gaps =
                    values
                    |> Array.map (fun column ->
                        Array.init column.Length id |> Array.filter (Array.get column >> Double.IsNaN))

                let levels = gaps |> Array.map (fun rows -> Array.zeroCreate<float>(rows.Length * copies))
                let sizes = Array.create table.Rows infinity

                let take (row: int) (given: Conditioned) : unit =
                    let logitsOf = choose row given
                    sizes[row] <- defaultArg (Conditioned.effectiveSize given) infinity

                    for variable in gapsIn given.Facts do
                        (logitsOf variable).CopyTo(levels[variable], copies * Array.BinarySearch(gaps[variable], row))

                let precision = { Precision.row with Aim = Precision.row.Tolerable; Effective = 1000.0 }

                do!
                    ConditionalRows.iter
                        execution
                        precision
                        model.Law
                        columns
                        wanted
                        (Array.concat gaps |> Array.distinct)
                        take

                let fillingsOf (variable: int) (margin: Margin) : float[] =
                    let found = MarginLogits.toValues margin levels[variable]

                    for gap, row in Array.indexed gaps[variable] do
                        if intervals[variable] |> Option.exists _.Has(row) then
                            let ends (own: Intervals option) : float * float =
                                own.Value.Above[row], own.Value.AtMost[row]

                            Array.sub levels[variable] (gap * copies) copies
                            |> MarginQuestions.valuesWithin
                                margin
                                (ends intervals[variable])
                                (ends columns[variable].Intervals)
                            |> _.CopyTo(found, gap * copies)

                    found

                let fillings = Array.mapi fillingsOf model.Margins

                let copy (index: int) : RawTable =
                    let filled (variable: int) : float[] =
                        let column = if gaps[variable].Length = 0 then values[variable] else Array.copy values[variable]

                        gaps[variable]
                        |> Array.iteri (fun gap row -> column[row] <- fillings[variable][gap * copies + index])

                        column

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
                    match Array.FindAll(sizes, fun size -> not (size >= FewDraws)) with
                    | [||] -> ()
                    | rough ->
                        $"the gaps of {rough.Length} rows rest on fewer than {FewDraws} effective draws, so they are rough; the first is row {Array.IndexOf(sizes, rough[0]) + 1}"
                ]

                return
                    Imputation(
                        List.init copies (copy >> moved.Restored),
                        Array.sumBy Array.length gaps,
                        Some(Array.min sizes) |> Option.filter Double.IsFinite,
                        warnings
                    )
            }

        check copies model places table |> Result.bind (fun () -> table.Use(false, ofColumns))

    /// Gives each gap its conditional median, and in a category its most probable level. A model of prices or with
    /// filters is refused, as is a table with none of the model's variables.
    let medians (execution: Execution) (model: JointModel) (table: RawTable) : Result<Imputation, VineError> =
        let choose (_: int) (given: Conditioned) (variable: int) : float[] =
            match Array.tryItem variable model.Law.First.Atoms with
            | Some(Some atoms) when model.Margins[variable].IsCategory ->
                let levelAt = Fact.logit >> Marginal.level (Conditioned.marginal given variable)

                let low, high =
                    Array.zip atoms.Lows atoms.Highs |> Array.maxBy (fun (low, high) -> levelAt high - levelAt low)

                [| Fact.logit (0.5 * (low + high)) |]
            | _ -> Conditioned.quantiles given variable [| 0.5 |]

        ModelTable.coded false model table
        |> Result.bind (Detrended.Of model.History.Trend)
        |> Result.bind (fill execution 1 gapsIn choose model)

    /// Multiple imputation: this many tables, each with a joint draw for the gaps of each row. It refuses what
    /// `medians` does, and a count outside 1 to 100,000.
    let draws
        (execution: Execution)
        (seed: int64)
        (count: int)
        (model: JointModel)
        (table: RawTable)
        : Result<Imputation, VineError> =
        let choose (row: int) (given: Conditioned) : int -> float[] =
            let options = {
                Simulation.defaults with
                    Seed = int64 (RandomStream.bits row (RandomStream.ofSeed seed))
            }

            Array.get (ConditionalDraws.sample (Execution.serial execution) options count given).Logits

        ModelTable.coded false model table
        |> Result.bind (Detrended.Of model.History.Trend)
        |> Result.bind (fill execution count (fun _ -> [||]) choose model)

namespace VineFunctional.Core

open System

/// Synthetic rows, and how they compare with the real ones. They carry no formal guarantee of privacy.
[<NoEquality; NoComparison>]
type Synthesis = {
    /// The rows, with the real table's columns but for those that only identify a row.
    Table: RawTable
    /// What every real row keeps, and so every synthetic one, in plain words.
    Rules: string list
    /// The groups of rows that the model tells apart, with their weights.
    Groups: (string * float) list
    /// For each column, the largest difference between the real and the synthetic distribution function. For a category
    /// it is the share of the rows that would have to change their level.
    ColumnDistances: float list
    /// The mean absolute difference between the real and the synthetic rank correlation of two columns.
    DependenceDistance: float
    /// The share of the synthetic rows that are nearer to a real row than 95% of held-out real rows are. Rows that are as
    /// new as real ones give 0.05.
    Nearness: float
    /// What puts the rows in doubt, in plain words.
    Warnings: string list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Synthesis =
    /// A row that the table has fewer times than this is rare, and is never copied.
    [<Literal>]
    let private Common = 5

    /// Each column that follows a lesser one so closely that their difference is the thing to model, with that one. A
    /// column comes after the one that it follows.
    let private differences (rules: RowRule[]) (columns: float[][]) : (int * int)[] =
        let spreadOf (values: float[]) : float =
            MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(Garch.present values)

        let meanOf (variable: int) : float = Array.average (Garch.present columns[variable])

        [|
            for rule in rules do
                match rule with
                | RowRule.Total(greater, _, [| lesser |], [||])
                | RowRule.Order(lesser, greater, _) when (meanOf lesser, lesser) < (meanOf greater, greater) ->
                    let steps = Array.map2 (-) columns[greater] columns[lesser]
                    let ratio = spreadOf steps / spreadOf columns[greater]

                    if ratio < 0.7 && (Garch.present steps).Length = (Garch.present columns[greater]).Length then
                        ratio, (greater, lesser)
                | _ -> ()
        |]
        |> Array.sort
        |> Array.map snd
        |> Array.distinctBy fst
        |> Array.sortBy (fun (greater, _) -> meanOf greater, greater)

    /// A column with too few values to show a step still keeps its decimals.
    let private decimals (margins: Margin[]) (columns: float[][]) : RowRule[] = [|
        for variable, margin in Array.indexed margins do
            let values = Array.distinct (Garch.present columns[variable])

            if values.Length < 20 && not (margin.IsDiscrete || margin.IsCategory || margin.IsRounded) then
                yield!
                    [ 0..6 ]
                    |> List.map (fun digits -> 1.0 / pown 10.0 digits)
                    |> List.filter (fun step -> values |> Array.forall (fun x -> RowRule.rounded step x = x))
                    |> List.truncate 1
                    |> List.map (fun step -> RowRule.Step(variable, step))
    |]

    let private ofVariables
        (execution: Execution)
        (options: ModelOptions)
        (seed: int64)
        (rows: int)
        (table: RawTable)
        (own: MarginFit)
        : Result<Synthesis, VineError> =
        let real, quiet = table.Columns, Execution.silent execution
        let rules = RuleSearch.run quiet own.Margins own.Values

        let named =
            List.map fst options.ColumnMargins
            @ List.map fst options.OwnMargins
            @ options.DiscreteColumns
            @ [ for name, _, _ in options.ColumnBounds -> name ]

        let isFree (variable: int, _: int) : bool =
            options.MarginKind.IsAuto
            && not (List.contains (Some variable) (List.map (Names.tryFind table.Names) named))

        let steps, modelled = Array.filter isFree (differences rules real), Array.copy real

        for greater, lesser in steps do
            modelled[greater] <-
                Array.map2 (fun (high: float) low -> Math.Round(high - low, 9)) real[greater] real[lesser]

        let keyOf (row: float[]) : int64[] =
            row |> Array.map (fun x -> if Double.IsNaN x then -1L else BitConverter.DoubleToInt64Bits(x + 0.0))

        let counts = Array.transpose real |> Array.countBy keyOf

        let rare =
            Collections.Generic.HashSet(
                counts |> Array.filter (fun (_, count) -> count < Common) |> Array.map fst,
                HashIdentity.Structural
            )

        let kept, hide = Array.append rules (decimals own.Margins real), GapPatterns.hider real
        let keeps = RowRule.keeper kept own.Margins (fun _ -> true) (fun _ _ -> true)
        let stream, tried = RandomStream.ofSeed seed |> RandomStream.child -9, ref 0

        let accepts (keepsModelled: float[] -> bool) (row: float[]) : bool =
            tried.Value <- tried.Value + 1

            keepsModelled row
            && (for greater, lesser in steps do
                    row[greater] <- Math.Round(row[greater] + row[lesser], 9)

                keeps row)
            && (hide (RandomStream.uniform tried.Value stream) row
                not (rare.Contains(keyOf row)))

        result {
            let! fit =
                ModelFit.ofTable
                    (Execution.part 0.0 0.9 execution)
                    { options with Scale = InputScale.Raw; Resamples = 0 }
                    (table.With(table.GivenNames, modelled, table.AllLevels))
                |> Result.bind (
                    ModelFit.resampled quiet [|
                        if options.Resamples > 0 then
                            int (uint64 seed % uint64 options.Resamples)
                    |]
                )

            let model = defaultArg (List.tryHead fit.Model.Resamples) fit.Model
            let keepsModelled = RowRule.keeper model.History.Rules model.Margins (fun _ -> true) (fun _ _ -> true)

            let! drawn =
                match
                    ModelDraws.kept
                        { Simulation.defaults with Seed = seed }
                        rows
                        (accepts keepsModelled)
                        (fun own count -> JointModel.drawn quiet own count model)
                with
                | Some columns -> Ok columns
                | None ->
                    refuse
                        ErrorKind.InvalidData
                        "hardly any row keeps the table's rules without copying a rare real one; leave out a column with many levels"

            let isCategory = own.Margins |> Array.map _.IsCategory

            let found = {
                Table = RawTable(table.GivenNames, drawn, Array.map Margin.levels model.Margins)
                Rules = [ for rule in rules -> RowRule.describe (Array.ofList table.Names) own.Margins rule ]
                Groups = model.Groups
                ColumnDistances = List.ofArray (Array.map3 Likeness.ofColumn isCategory real drawn)
                DependenceDistance = Likeness.ofPairs quiet real drawn
                Nearness = Likeness.nearness quiet isCategory real drawn
                Warnings = model.Warnings
            }

            execution.Progress 1.0
            return found
        }

    /// Fits a model and draws so many rows from it. They keep the table's rules and its pattern of gaps, and none
    /// is a copy of a row that the table has fewer than five times. Censored values are refused, as are more than 100
    /// million cells. If the options ask for resamples, the seed picks the one that the rows come from, so that the
    /// tables of seeds in a row differ as new samples would.
    let ofTable
        (execution: Execution)
        (options: ModelOptions)
        (seed: int64)
        (rows: int)
        (given: RawTable)
        : Result<Synthesis, VineError> =
        let table, _ = TableMargins.variables options given
        let levelsOf (name: string) : string[] option = table.AllLevels[List.findIndex ((=) name) table.Names]

        result {
            do! ModelOptions.check options

            do!
                requireNone ErrorKind.InvalidOption [
                    if
                        options.FollowsTime
                        || options.Scale.IsCopula
                        || options.Method.IsRegression
                        || options.WeightColumn.IsSome
                        || options.TrendColumn.IsSome
                        || not options.Censoring.IsEmpty
                    then
                        "synthetic rows are made of raw values, without prices, filters, declustering, a response, a trend, weights or censoring"
                    if rows < 1 then
                        $"the number of rows must be at least 1, not {rows}"
                    if float rows * float table.Columns.Length > 1e8 then
                        $"{rows} rows of {table.Columns.Length} columns are above the limit of 100 million cells"
                ]

            let! requests = TableMargins.requests options levelsOf table.Names

            let! margins =
                table.Use(
                    false,
                    fun data ->
                        CopulaData.checkUncensored data
                        |> Result.bind (fun () ->
                            Margins.ofRequests (Execution.silent execution) false None requests data)
                )

            return! ofVariables execution options seed rows table margins
        }

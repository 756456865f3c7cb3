namespace VineFunctional.Core

open System

/// The log density of a table's rows on the data's own scale. A low one marks an anomaly.
[<Sealed>]
type RowScores internal (names: string list, shares: float[][], warnings: string list) =
    let totals = Array.reduce (Array.map2 (+)) shares

    /// The model's variables.
    member _.Names: string list = names

    /// A copy of each row's log density. A discrete value or a point mass counts with its probability, and a row with
    /// gaps has only the margins and pairs of its values. It is minus infinity for a row that the model cannot give.
    member _.LogDensities: float[] = Array.copy totals

    /// A copy of one variable's share in each row: its margin's log density, and half of that of each of its pairs.
    member _.Share(variable: int) : float[] = Array.copy shares[variable]

    /// Which rows the model cannot give, in plain words.
    member _.Warnings: string list = warnings

    override _.ToString() : string =
        Display.lines [
            $"{totals.Length} rows with a mean log density of {Display.number (Array.average totals)}, and {Display.number (Array.min totals)} at least"
            for warning in warnings do
                $"warning: {warning}"
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RowScores =
    let private checkMargins (model: JointModel) : Result<unit, VineError> =
        requireNone ErrorKind.Mismatch [
            for name, margin in Seq.zip model.Copula.Names model.Margins do
                if not (Margin.hasDensity margin) then
                    $"the {Margin.describe margin} margin of '{name}' has no density; fit the model with auto, kernel or parametric margins (--margins auto)"
        ]

    let private ofValues (execution: Execution) (model: JointModel) (table: CopulaData) : Result<RowScores, VineError> =
        let own =
            Execution.map (Execution.part 0.0 0.2 execution) table.Dimension (fun variable ->
                MarginValues.logDensities model.Margins[variable] table.Columns[variable])

        // A value that its margin cannot give has no place on the copula scale.
        let highs, lows =
            (model.Margins, own, table.Columns)
            |||> Array.map3 (fun margin logs ->
                Array.map2 (fun own x -> if own = -infinity then nan else x) logs >> MarginValues.cells margin)
            |> Array.unzip

        let warnings = [
            for name, logs in Seq.zip model.Copula.Names own do
                match Array.tryFindIndex ((=) -infinity) logs with
                | Some row ->
                    let count = logs |> Array.sumBy (fun x -> if x = -infinity then 1 else 0)
                    $"the margin of '{name}' cannot give its value in {count} of the rows, first in row {row + 1}, so their log density is minus infinity"
                | None -> ()
        ]

        DensityShares.ofMixture (Execution.part 0.2 1.0 execution) model.Copula (CopulaData(None, highs, lows, None))
        |> Result.map (fun shares -> RowScores(model.Copula.Names, Array.map2 (Array.map2 (+)) own shares, warnings))

    /// Each day after the model's last, given the days before it. Without `withMargins` it is the copula's part alone.
    let internal ofNewDays
        (execution: Execution)
        (withMargins: bool)
        (fromPrices: bool)
        (model: JointModel)
        (table: RawTable)
        : Result<RowScores, VineError> =
        let ofMargin (series: OwnDays) (run: Garch.Carried) : float[] =
            (run.Residuals, run.Deviations, series.Spans)
            |||> Array.map3 (fun z deviation span ->
                if Double.IsNaN z || not withMargins then
                    0.0
                else
                    run.After.Shocks.LogDensity z - log (deviation * sqrt (float span)))

        let levelsOf (series: OwnDays) (run: Garch.Carried) : float[] =
            series.SameDay run.Residuals
            |> Array.map (fun z -> if Double.IsNaN z then nan else MarginValues.inside (run.After.Shocks.Cdf z))

        result {
            let! found = NewDays.find fromPrices model table

            do!
                requireNone ErrorKind.Mismatch [
                    if found.Series[0].Returns.Length = 0 then
                        "no row comes after the model's last day, and a model with filters scores only the days that follow"
                ]

            let! shares =
                DensityShares.ofMixture
                    execution
                    model.Copula
                    (CopulaData(None, Array.map2 levelsOf found.Series found.Runs))

            return
                RowScores(
                    model.Copula.Names,
                    Array.map2 (Array.map2 (+)) (Array.map2 ofMargin found.Series found.Runs) shares,
                    found.Warnings
                )
        }

    /// Says so if a model with filters is known not to have seen these rows, which ranking would then mistreat.
    let internal restartWarnings (fromPrices: bool) (model: JointModel) (table: RawTable) : string list = [
        let canTell =
            (model.History.LastDate.IsSome && table.HasDates)
            || (fromPrices && model.Filters |> List.exists (Option.exists _.State.Last.IsSome))

        if
            canTell
            && NewDays.find fromPrices model table
               |> Result.exists (fun found -> found.Series[0].Returns.Length > 0)
        then
            "these are not the rows of the fit, so the filters start afresh and their residuals are ranked among themselves; --with-margins scores each new day given the days before it"
    ]

    /// Scores each row by itself, so one new row can be scored. With `fromPrices` the table holds prices, and their
    /// log returns are scored, oldest first. Every margin needs a density, which an empirical one lacks. A model with
    /// filters scores the days after its last, each given those before it.
    let ofTable
        (execution: Execution)
        (fromPrices: bool)
        (model: JointModel)
        (table: RawTable)
        : Result<RowScores, VineError> =
        if model.HasFilters then
            ofNewDays execution true fromPrices model table
        else
            result {
                do! checkMargins model
                let! coded = ModelTable.coded true model table

                return!
                    coded.Use(
                        fromPrices,
                        fun given ->
                            result {
                                let! chosen = Evaluation.matched model.Copula.First given
                                do! chosen |> CopulaData.checkValues Double.IsInfinity (fun _ -> "is infinite")
                                let! values = if fromPrices then Ranks.returnsOf chosen else Ok chosen
                                return! ofValues execution model values
                            }
                    )
            }

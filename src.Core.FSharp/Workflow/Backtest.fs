namespace VineFunctional.Core

/// Start from `Backtest.defaults`.
type BacktestOptions = {
    /// How each window is fitted. It may name no column. Unless it says otherwise, it takes prices and has filters.
    Fit: ModelOptions
    /// What is held and the levels. Equal positions share a weight of 1, and weights with the least shortfall are chosen
    /// at each refit. With a horizon, forecasts follow each other without overlap. It takes no stress.
    Risk: PortfolioOptions
    /// The number of returns that each fit sees.
    Window: int
    /// The number of days between fits, which is rounded up to whole horizons.
    RefitEvery: int
}

/// How one way to forecast the value at risk fared.
type ForecastScore = {
    /// The days on which the loss was above the forecast.
    Exceedances: int
    /// The mean quantile loss. Less is better.
    QuantileLoss: float
} with

    override this.ToString() : string =
        $"{this.Exceedances} exceedances, quantile loss {Display.number this.QuantileLoss}"

/// A backtest at one level. A small p-value speaks against the model.
[<Sealed>]
type BacktestLevel internal (level: float, index: int, days: BacktestWindow.Day[]) =
    let chance, losses = 1.0 - level, days |> Array.map _.Loss
    let along (list: BacktestWindow.Day -> float[]) : float[] = days |> Array.map (list >> Array.item index)
    let hitsOf (forecasts: float[]) : bool[] = Array.map2 (>) losses forecasts
    let hits = hitsOf (along _.ValueAtRisk)

    let scoreOf (forecasts: float[]) : ForecastScore = {
        Exceedances = hitsOf forecasts |> Array.filter id |> Array.length
        QuantileLoss = Coverage.quantileLoss chance forecasts losses
    }

    /// Such as 0.99.
    member _.Level: float = level

    /// Each day's forecast.
    member _.ValueAtRisk: float[] = along _.ValueAtRisk

    /// Each day's forecast.
    member _.ExpectedShortfall: float[] = along _.Shortfall

    /// The exceedances that a right model has on average.
    member _.ExpectedExceedances: float = chance * float days.Length

    /// The mean of the losses that happened above their own quantile at the level, by which portfolios compare.
    member _.RealisedShortfall: float = snd (Losses.measures level (Array.sort losses))

    /// How the model fared.
    member val Model: ForecastScore = scoreOf (along _.ValueAtRisk)

    /// How historical simulation over the same window fared.
    member val Historical: ForecastScore = scoreOf (along _.Historical)

    /// How a Gaussian copula on the same filters or margins fared.
    member val Gaussian: ForecastScore = scoreOf (along _.Gaussian)

    /// Kupiec's test of the number of exceedances.
    member val KupiecPValue: float = Coverage.kupiec chance hits

    /// Christoffersen's test that exceedances do not follow each other.
    member val IndependencePValue: float = Coverage.independence hits

    /// Christoffersen's test of their number and their independence together.
    member val ChristoffersenPValue: float = Coverage.christoffersen chance hits

    /// Du and Escanciano's test that the expected shortfall is not understated.
    member val ShortfallPValue: float = Coverage.shortfall chance (days |> Array.map _.Beyond)

    /// The Basel zone of the last 250 days: green, yellow or red.
    member val TrafficLight: string = Coverage.trafficLight chance hits

    override this.ToString() : string =
        $"level {show level}: {this.Model}, {this.TrafficLight}; p-values: "
        + Display.named [
            "Kupiec", this.KupiecPValue
            "Christoffersen", this.ChristoffersenPValue
            "shortfall", this.ShortfallPValue
        ]

/// Forecasts of each day's risk from the rows before it, and how they fared.
[<Sealed>]
type Backtest
    internal
    (
        names: string list,
        rows: int[],
        dates: string[] option,
        days: BacktestWindow.Day[],
        levels: float list,
        isNegated: bool,
        warnings: string list
    ) =
    /// The number of days that were forecast, or of horizons. Each goes by its first day.
    member _.Days: int = days.Length

    /// Each day's row, counted from 0 at the oldest.
    member _.Rows: int[] = Array.copy rows

    /// Each day's date as the table has it, if it has dates.
    member _.Dates: string list option = dates |> Option.map (fun all -> [ for row in rows -> all[row] ])

    /// Each day's loss.
    member _.Losses: float[] = days |> Array.map _.Loss

    /// Each series' weight on each day, if the weights were chosen.
    member _.Weights: (string * float[]) list =
        List.zip
            (List.take days[0].Weights.Length names)
            (days |> Array.map _.Weights |> Array.transpose |> List.ofArray)

    /// Whether the loss is minus the weighted sum.
    member _.LossIsNegatedSum: bool = isNegated

    /// The forecasts and the tests at each level.
    member val Levels: BacktestLevel list = levels |> List.mapi (fun index level -> BacktestLevel(level, index, days))

    /// What the user should know, in plain words.
    member _.Warnings: string list = warnings

    override this.ToString() : string =
        Display.lines [
            $"backtest of {days.Length} days"
            yield! List.map string<BacktestLevel> this.Levels
            yield! Display.warnings warnings
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Backtest =
    /// Prices with filters and equal weights, refitted to 500 returns every 20 days, with 32,768 draws a forecast.
    let defaults: BacktestOptions = {
        Fit = ModelFit.defaults
        Risk = { Portfolio.defaults with PathCount = 1 <<< 15 }
        Window = 500
        RefitEvery = 20
    }

    /// The options of each window's fit, with a backtest's own defaults for what they leave unsaid.
    let private windowFit (given: ModelOptions) : Result<ModelOptions, VineError> =
        let filters = if given.NoFilter then None else Some(defaultArg given.Filters Filter.defaults)

        let fit = {
            (given |> ModelOptions.withScale InputScale.Prices |> ModelOptions.inBlocks) with
                Filters = filters
                NoFilter = filters.IsNone
                // Filters are the margins, so the kind is idle. A stored checkpoint knows its tasks by this one.
                MarginKind =
                    if filters.IsSome && given.MarginKind.IsAuto then
                        MarginKind.Empirical
                    else
                        given.MarginKind
                Jumps = Jumps.Real
                NewestFirst = None
        }

        result {
            do! ModelOptions.check given

            do!
                require (fit = BacktestTasks.carried fit) ErrorKind.InvalidOption (fun () ->
                    "a backtest takes prices or returns, and no option of a fit that names columns, declusters, validates, resamples or gives standard errors")

            do! ModelOptions.check fit |> within "a backtest has filters unless they are turned off (--no-filter)"
            return fit
        }

    let private check (options: BacktestOptions) (known: int) (table: CopulaData) : Result<unit, VineError> =
        result {
            do! Losses.check options.Risk.PathCount (Array.ofList options.Risk.RiskLevels)
            do! Tasks.checkSize options.Risk.PathCount (max table.Dimension (min 1000 options.Risk.Horizon))

            do!
                requireNone ErrorKind.InvalidOption [
                    if options.Window < 30 || options.RefitEvery < 1 then
                        $"the window needs at least 30 returns and a refit at least 1 day, not {options.Window} and {options.RefitEvery}"
                    if options.Window >= table.Rows || known >= table.Rows then
                        $"the table has {table.Rows} rows, which leaves no day to forecast after a window of {options.Window} returns; take a shorter window"
                    if
                        options.Risk.Horizon < 1 || options.Risk.Horizon > min (options.Window / 2) (table.Rows - known)
                    then
                        $"the horizon must be from 1 to half of the window, and fit into the rows after it, not {options.Risk.Horizon}"
                    if not options.Risk.Given.IsEmpty then
                        "a backtest takes no stress"
                ]

            return! if options.Fit.Scale.IsPrices then Ranks.checkPrices table else Garch.checkSize table
        }

    let private warningsAbout
        (options: BacktestOptions)
        (exposure: Exposure)
        (names: string list)
        (outcomes: BacktestWindow.Outcome[])
        : string list = [
        let listed (pick: BacktestWindow.Outcome -> int[]) : string list =
            Array.collect pick outcomes
            |> Array.filter (fun variable -> exposure.Sizes[variable] <> 0.0)
            |> Array.countBy id
            |> Display.first "series" (fun (variable, count) -> $"'{names[variable]}' in {count}")

        let absent, irregular = String.concat ", " (listed _.Absent), String.concat ", " (listed _.Irregular)

        if absent <> "" then
            $"a series with too few returns in a window is not held until the next: {absent} of the {outcomes.Length} windows"

        if irregular <> "" then
            $"stale prices, or a parameter on its bound, gave a filter its residuals' own distribution: {irregular} of the {outcomes.Length} windows"

        if not exposure.IsGain then
            "the loss is the weighted sum itself; for returns, whose loss is its negative, say that they are gains (--gains)"

        if
            float (Array.sumBy (fun (own: BacktestWindow.Outcome) -> own.Days.Length) outcomes)
            * (1.0 - List.max options.Risk.RiskLevels)
                <
                2.0
        then
            "fewer than two exceedances are expected at the highest level, so its tests have hardly any power"
    ]

    let private ofData
        (execution: Execution)
        (options: BacktestOptions)
        (dates: string[] option)
        (table: CopulaData)
        : Result<Backtest, VineError> =
        let fit, risk = options.Fit, options.Risk
        let known = options.Window + (if fit.Scale.IsPrices then 1 else 0)

        result {
            do! check options known table

            let! exposure =
                Exposure.create table.Names fit.Scale.IsPrices (risk.SumIsGain || not fit.NoFilter) risk.Held

            let! bounds = LeastShortfall.boundsOf table.Names risk.Held
            let every = (1 + (options.RefitEvery - 1) / risk.Horizon) * risk.Horizon
            let starts = [| 0..every .. table.Rows - known - risk.Horizon |]

            let settings: BacktestWindow.Settings = {
                Fit = fit
                Exposure = exposure
                IsEqual = risk.Held.IsEqual
                Levels = Array.ofList risk.RiskLevels
                Draws = risk.PathCount
                Seed = risk.PathSeed
                Horizon = risk.Horizon
                Bounds = bounds
            }

            let kind = BacktestTasks.kind (BacktestTasks.isPlain settings)

            // Windows overlap, so only so many are copied at a time.
            let batches = Array.chunkBySize (max 2 (20_000_000 / table.Dimension / known)) starts

            let windowAt (start: int) : BacktestWindow.Window = {
                Rows =
                    CopulaData(
                        table.GivenNames,
                        table.Columns
                        |> Array.map (fun column ->
                            Array.sub column start (known + min every (table.Rows - start - known)))
                    )
                Known = known
            }

            Tasks.start execution kind.Name (fun out ->
                kind.Shared.Write out settings
                (Wire.both Wire.int Wire.int).Write out (known, every)
                (Wire.array Wire.floats).Write out table.Columns)

            let! outcomes =
                batches
                |> Array.mapi (fun index batch ->
                    let share = Execution.nth index batches.Length execution

                    Tasks.run share kind settings (Array.map windowAt batch))
                |> Array.concat
                |> Array.zip starts
                |> traverse (fun (start, found) ->
                    found
                    |> Result.mapError (fun cause -> {
                        Kind = ErrorKind.InvalidData
                        Message =
                            $"the window of rows {start + 1} to {start + known} from the oldest cannot be fitted: {cause}"
                        Place = None
                    }))

            let rows =
                Array.concat (
                    Array.map2
                        (fun start (own: BacktestWindow.Outcome) ->
                            own.Days |> Array.map (fun day -> start + known + day.Offset))
                        starts
                        outcomes
                )

            do!
                require (rows.Length > 0) ErrorKind.InvalidData (fun () ->
                    "no day has a position with enough returns in the window before it")

            return
                Backtest(
                    table.Names,
                    rows,
                    dates,
                    Array.collect (fun (own: BacktestWindow.Outcome) -> own.Days) outcomes,
                    risk.RiskLevels,
                    exposure.IsGain,
                    warningsAbout options exposure table.Names outcomes
                )
        }

    /// Forecasts each day's value at risk and expected shortfall from the rows before it, refitting on a rolling
    /// window. The result has each day's loss and forecasts, and the tests at each level. It is refused if the options
    /// contradict each other, or the table does not suit them.
    let ofTable (execution: Execution) (options: BacktestOptions) (table: RawTable) : Result<Backtest, VineError> =
        windowFit options.Fit
        |> Result.bind (fun fit ->
            let reading = {
                ModelOptions.reading options.Fit with
                    ArePrices = if fit.Scale.IsPrices then Some true else None
                    NeedsReturns = true
                    FollowsTime = true
            }

            Prices.settle reading table (fun _ rows ->
                ofData execution { options with Fit = fit } (table.DatesFromOldest() |> Option.map _.Texts) rows))

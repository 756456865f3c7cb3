/// One refit of a backtest: a model is fitted to a window of rows, and forecasts each of the days after it.
module internal VineFunctional.Core.BacktestWindow

open System

/// What all refits share.
[<NoEquality; NoComparison>]
type Settings = {
    Fit: ModelOptions
    Exposure: Exposure
    IsEqual: bool
    Levels: float[]
    Draws: int
    Seed: int64
    /// The rows that one forecast spans.
    Horizon: int
    /// Each weight's bounds, if the weights are chosen for the least shortfall.
    Bounds: (float * float)[] option
}

/// The window's rows and then the days to forecast, oldest first.
[<NoEquality; NoComparison>]
type Window = { Rows: CopulaData; Known: int }

/// The loss and the forecasts of one day, or of the horizon from it on. The lists go by level.
[<NoEquality; NoComparison>]
type Day = {
    /// Counted from the first day to forecast.
    Offset: int
    Loss: float
    /// The forecast's probability of a larger loss.
    Beyond: float
    ValueAtRisk: float[]
    Shortfall: float[]
    Historical: float[]
    Gaussian: float[]
    /// By variable, if they were chosen.
    Weights: float[]
}

/// The days, the variables that the window could not fit, and those whose filters have their residuals' own
/// distribution.
[<NoEquality; NoComparison>]
type Outcome = { Days: Day[]; Absent: int[]; Irregular: int[] }

/// A series without a price for more days than this is halted, and is not held until it trades again.
[<Literal>]
let private MostIdle = 5

/// A series is held once its window has this many returns, or half of a shorter window.
[<Literal>]
let private FewestReturns = 100

/// A series' returns in all rows, and for each day to forecast the location and size of its return, with NaN if it is
/// halted. `Shocks` turns probabilities into the values that those two shift and scale.
[<NoEquality; NoComparison>]
type private Series = {
    Variable: int
    Returns: float[]
    Locations: float[]
    Sizes: float[]
    Shocks: float[] -> float[]
    /// The sums of returns from a day on, given that day's returns and the later days' shocks.
    Sums: int -> float[] -> float[][] -> float[]
}

let private seriesOf (isDay: bool[]) (fromPrices: bool) (window: Window) (variable: int) (margin: Margin) : Series =
    let column = window.Rows.Columns[variable]
    let all = if fromPrices then OwnDays.ofPrices isDay None column else OwnDays.ofReturns column
    let days = column.Length - window.Known

    // A return runs from the last price, so after a gap it spans more days.
    let spans =
        Seq.init column.Length id
        |> Seq.scan
            (fun idle row ->
                if not (Double.IsNaN column[row]) then 0
                elif isDay[row] then idle + 1
                else idle)
            0
        |> Seq.map (fun idle ->
            if idle > MostIdle then nan
            elif fromPrices then sqrt (float idle + 1.0)
            else 1.0)
        |> Seq.toArray

    let carried (filter: Garch) (count: int) : Garch.Carried =
        let own (values: 'T[]) : 'T[] = Array.sub values window.Known count
        Garch.carry filter { all with Returns = own all.Returns; Spans = own all.Spans }

    let locations, sizes, shocks, sums =
        match margin with
        | Margin.ArmaGarch filter ->
            let run, shocks = carried filter days, (fun levels -> filter.Shocks.Quantiles(0.0, 1.0, levels))
            run.Means, run.Deviations, shocks, (fun day -> Garch.sums (carried filter day).After)
        | _ ->
            let sums (_: int) : float[] -> float[][] -> float[] = Array.fold (Array.map2 (+))
            Array.zeroCreate days, Array.create days 1.0, MarginValues.quantiles margin, sums

    let stretched: float[] -> float[] = Array.mapi (fun day x -> x * spans[window.Known + day])

    {
        Variable = variable
        Returns = all.Returns
        Locations = stretched locations
        Sizes = stretched sizes
        Shocks = shocks
        Sums = sums
    }

/// A window's series, with the orders in which the later days of a horizon take the first day's draws again.
[<NoEquality; NoComparison>]
type private Market = { IsDay: bool[]; Known: int; Series: Series[]; Orders: int[][] }

/// The places of the series that trade on a day, or none if its horizon holds no day.
let private trading (market: Market) (day: int) : int[] =
    [| 0 .. market.Series.Length - 1 |]
    |> Array.filter (fun own ->
        not (Double.IsNaN market.Series[own].Sizes[day])
        && Array.contains true (Array.sub market.IsDay (market.Known + day) (market.Orders.Length + 1)))

/// A series' return over the horizon from a day on, in each of its draws.
let private simulated (market: Market) (day: int) (series: Series) (draws: float[]) : int -> float =
    let location, size = series.Locations[day], series.Sizes[day]
    let days = Array.sub market.IsDay (market.Known + day) (market.Orders.Length + 1) |> Array.filter id

    if days.Length = 1 then
        fun row -> location + size * draws[row]
    else
        Array.take (days.Length - 1) market.Orders
        |> Array.map (Array.map (fun row -> draws[row]))
        |> series.Sums day (draws |> Array.map (fun z -> location + size * z))
        |> Array.get

/// `shocks` has each series' draws under the model, and under the Gaussian copula.
let private forecast
    (settings: Settings)
    (market: Market)
    (shocks: float[][], gaussian: float[][])
    (day: int)
    : Day option =
    let series, known = market.Series, market.Known
    let held = trading market day |> Array.filter (fun own -> settings.Exposure.Sizes[series[own].Variable] <> 0.0)
    let share = if settings.IsEqual then 1.0 / float held.Length else 1.0
    let lossOf (own: int) (move: float) : float = share * settings.Exposure.Loss(series[own].Variable, move)

    let lossFrom (row: int) : float =
        held
        |> Array.sumBy (fun own ->
            Array.sub series[own].Returns row settings.Horizon |> Garch.present |> Array.sum |> lossOf own)

    let sortedLosses (draws: float[][]) : float[] =
        let losses = Array.zeroCreate settings.Draws

        for own in held do
            let move = simulated market day series[own] draws[own]

            for row in 0 .. losses.Length - 1 do
                losses[row] <- losses[row] + lossOf own (move row)

        Array.sort losses

    let measures (sorted: float[]) : float[] * float[] =
        settings.Levels |> Array.map (fun level -> Losses.measures level sorted) |> Array.unzip

    if held.Length = 0 then
        None
    else
        let first = day + (if settings.Fit.Scale.IsPrices then 1 else 0)

        let past =
            [| first .. known + day - settings.Horizon |]
            |> Array.filter (Array.get market.IsDay)
            |> Array.map lossFrom

        let loss, sorted = lossFrom (known + day), sortedLosses shocks
        let quantiles, shortfalls = measures sorted

        Some {
            Offset = day
            Loss = loss
            Beyond = 1.0 - float (Empirical.countBelow sorted loss) / float sorted.Length
            ValueAtRisk = quantiles
            Shortfall = shortfalls
            Historical = fst (measures (Array.sort past))
            Gaussian = fst (measures (sortedLosses gaussian))
            Weights = if settings.Bounds.IsSome then settings.Exposure.Sizes else [||]
        }

/// Gives each day's settings. Weights are chosen on draws of their own: on the window's first day, and again when other
/// series trade, so that they stay fully invested.
let private following
    (execution: Execution)
    (settings: Settings)
    (market: Market)
    (draws: Lazy<float[][]>)
    : int -> Result<Settings, VineError> =
    let chosen = Collections.Generic.Dictionary<int[], Result<Settings, VineError>>(HashIdentity.Structural)

    let choose (bounds: (float * float)[]) (day: int) (held: int[]) : Result<Settings, VineError> =
        let variables, sizes =
            held |> Array.map (fun own -> market.Series[own].Variable), Array.zeroCreate bounds.Length

        held
        |> Array.map (fun own -> Array.init settings.Draws (simulated market day market.Series[own] draws.Value[own]))
        |> LeastShortfall.weights
            execution
            (Array.max settings.Levels)
            (Array.map (Array.get bounds) variables)
            settings.Exposure.IsGain
        |> Result.map (fun weights ->
            Array.iter2 (Array.set sizes) variables weights
            { settings with Exposure = { settings.Exposure with Sizes = sizes } })

    fun day ->
        match settings.Bounds, trading market day with
        | Some bounds, held when held.Length > 0 ->
            if not (chosen.ContainsKey held) then
                chosen[held] <- choose bounds day held

            chosen[held]
        | _ -> Ok settings

let run (execution: Execution) (settings: Settings) (window: Window) : Result<Outcome, VineError> =
    let fromPrices, isDay = settings.Fit.Scale.IsPrices, OwnDays.days window.Rows.Columns
    let known = window.Rows.Columns |> Array.map (Array.take window.Known)

    let isUsable (variable: int) : bool =
        let present = Garch.present known[variable]
        present.Length > min FewestReturns (window.Known / 2) && present |> Array.exists ((<>) present[0])

    let usable, absent = Array.partition isUsable [| 0 .. known.Length - 1 |]

    // A vine needs two variables, so a lone series is fitted beside itself run backwards, as independent of it.
    let table, options =
        match usable with
        | [| lone |] ->
            let backwards, _ =
                known[lone]
                |> Array.mapFold
                    (fun (left: float list) x -> if Double.IsNaN x then x, left else left.Head, left.Tail)
                    (List.ofArray (Array.rev (Garch.present known[lone])))

            RawTable(
                Some [| window.Rows.Names[lone]; window.Rows.Names[lone] + " backwards" |],
                [| known[lone]; backwards |],
                [| None; None |]
            ),
            {
                settings.Fit with
                    Method = FitMethod.Dissmann
                    VineOptions = { FitOptions.defaults with Families = [ Family.Independence ] }
                    FitJointly = false
            }
        | _ ->
            let names = usable |> Array.map (fun variable -> window.Rows.Names[variable])
            RawTable(Some names, Array.map (Array.get known) usable, Array.create usable.Length None), settings.Fit

    let ofFit (fit: ModelFit) (baseline: VineFit) : Result<Outcome, VineError> =
        let series = Array.map2 (seriesOf isDay fromPrices window) usable (Array.take usable.Length fit.Model.Margins)

        let drawn (replicate: int) (copula: Mixture) : float[][] =
            (certain (Mixture.sample execution (Losses.sequence settings.Seed replicate) settings.Draws copula)).Columns
            |> Array.take series.Length
            |> Array.map2 (fun own -> own.Shocks) series

        let orderOf (later: int) : int[] =
            RandomStream.ofSeed settings.Seed
            |> RandomStream.child later
            |> RandomStream.permutation settings.Draws

        let market = {
            IsDay = isDay
            Known = window.Known
            Series = series
            Orders = Array.init (settings.Horizon - 1) orderOf
        }

        let shocks = drawn 0 fit.Model.Law, drawn 0 (JointModel(baseline.Vine, fit.Model.Margins, fromPrices)).Law
        let settingsOn = following execution settings market (lazy (drawn 1 fit.Model.Law))

        [ 0 .. settings.Horizon .. window.Rows.Rows - window.Known - settings.Horizon ]
        |> traverse (fun day ->
            execution.Cancellation.ThrowIfCancellationRequested()
            settingsOn day |> Result.map (fun own -> forecast own market shocks day))
        |> Result.map (fun days -> {
            Days = Array.choose id days
            Absent = absent
            Irregular = [|
                for variable, filter in Seq.zip usable fit.Model.Filters do
                    if filter |> Option.exists _.Shocks.Sample.IsSome then
                        variable
            |]
        })

    if usable.Length = 0 then
        Ok { Days = [||]; Absent = absent; Irregular = [||] }
    else
        result {
            let! fit = ModelFit.fitted false execution options table
            let vines, gaussian = fit.Model.Copula.Vines, { FitOptions.defaults with Families = [ Family.Gaussian ] }
            let trees = vines |> Array.map _.Structure.TreeCount |> Array.max

            // The Gaussian copula is as large as the model: it has as many trees, or in a wide table as many factors.
            let! baseline =
                if vines[0].FactorCount > 0 && trees >= 100 then
                    AutoFit.factors execution (Some vines[0].FactorCount) gaussian fit.Data
                    |> Result.map (fun (own, _) -> own.Fit)
                else
                    Fit.vine execution { gaussian with Truncation = Some(max 1 trees) } fit.Data

            return! ofFit fit baseline
        }

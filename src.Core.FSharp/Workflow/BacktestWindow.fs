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
}

/// The window's rows and then the days to forecast, oldest first.
[<NoEquality; NoComparison>]
type Window = { Rows: CopulaData; Known: int }

/// One day's loss and forecasts. The lists go by level.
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

    let locations, sizes, shocks =
        match margin with
        | Margin.ArmaGarch filter ->
            let run =
                Garch.carry filter {
                    all with
                        Returns = all.Returns[window.Known ..]
                        Spans = all.Spans[window.Known ..]
                }

            run.Means, run.Deviations, fun levels -> filter.Shocks.Quantiles(0.0, 1.0, levels)
        | _ -> Array.zeroCreate days, Array.create days 1.0, MarginValues.quantiles margin

    let stretched: float[] -> float[] = Array.mapi (fun day x -> x * spans[window.Known + day])

    {
        Variable = variable
        Returns = all.Returns
        Locations = stretched locations
        Sizes = stretched sizes
        Shocks = shocks
    }

/// `shocks` has each series' draws under the model, and under the Gaussian copula.
let private forecast
    (settings: Settings)
    (isDay: bool[])
    (known: int)
    (series: Series[])
    (shocks: float[][], gaussian: float[][])
    (day: int)
    : Day option =
    let held =
        [| 0 .. series.Length - 1 |]
        |> Array.filter (fun own ->
            not (Double.IsNaN series[own].Sizes[day]) && settings.Exposure.Sizes[series[own].Variable] <> 0.0)

    let share = if settings.IsEqual then 1.0 / float held.Length else 1.0

    let lossOf (own: int) (move: float) : float =
        if Double.IsNaN move then
            0.0
        else
            share * settings.Exposure.Loss(series[own].Variable, move)

    let lossIn (row: int) : float = held |> Array.sumBy (fun own -> lossOf own series[own].Returns[row])

    let simulated (draws: float[][]) : float[] =
        let losses = Array.zeroCreate settings.Draws

        for own in held do
            let location, size = series[own].Locations[day], series[own].Sizes[day]

            draws[own]
            |> Array.iteri (fun row z -> losses[row] <- losses[row] + lossOf own (location + size * z))

        Array.sort losses

    let measures (sorted: float[]) : float[] * float[] =
        settings.Levels |> Array.map (fun level -> Losses.measures level sorted) |> Array.unzip

    if held.Length = 0 || not isDay[known + day] then
        None
    else
        let first = day + (if settings.Fit.Scale.IsPrices then 1 else 0)

        let past = [|
            for row in first .. known + day - 1 do
                if isDay[row] then
                    lossIn row
        |]

        let loss, sorted = lossIn (known + day), simulated shocks
        let quantiles, shortfalls = measures sorted

        Some {
            Offset = day
            Loss = loss
            Beyond = 1.0 - float (Empirical.countBelow sorted loss) / float sorted.Length
            ValueAtRisk = quantiles
            Shortfall = shortfalls
            Historical = fst (measures (Array.sort past))
            Gaussian = fst (measures (simulated gaussian))
        }

let run (execution: Execution) (settings: Settings) (window: Window) : Result<Outcome, VineError> =
    let fromPrices, isDay = settings.Fit.Scale.IsPrices, OwnDays.days window.Rows.Columns
    let known = window.Rows.Columns |> Array.map (Array.take window.Known)

    let isUsable (variable: int) : bool =
        let present = Array.filter (Double.IsNaN >> not) known[variable]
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

    let ofFit (fit: ModelFit) (baseline: VineFit) : Outcome =
        let series = Array.map2 (seriesOf isDay fromPrices window) usable (Array.take usable.Length fit.Model.Margins)

        let drawn (copula: Mixture) : float[][] =
            (certain (Mixture.sample execution (Losses.sequence settings.Seed 0) settings.Draws copula)).Columns
            |> Array.take series.Length
            |> Array.map2 (fun own -> own.Shocks) series

        let shocks = drawn fit.Model.Law, drawn (JointModel(baseline.Vine, fit.Model.Margins, fromPrices)).Law

        {
            Days =
                [| 0 .. window.Rows.Rows - window.Known - 1 |]
                |> Array.choose (fun day ->
                    execution.Cancellation.ThrowIfCancellationRequested()
                    forecast settings isDay window.Known series shocks day)
            Absent = absent
            Irregular = [|
                for variable, filter in Seq.zip usable fit.Model.Filters do
                    if filter |> Option.exists _.Shocks.Sample.IsSome then
                        variable
            |]
        }

    if usable.Length = 0 then
        Ok { Days = [||]; Absent = absent; Irregular = [||] }
    else
        result {
            let! fit = ModelFit.ofTable execution options table
            let trees = fit.Model.Copula.Vines |> Array.map _.Structure.TreeCount |> Array.max

            let! baseline =
                Fit.vine
                    execution
                    {
                        FitOptions.defaults with
                            Families = [ Family.Gaussian ]
                            Truncation = Some(max 1 trees)
                    }
                    fit.Data

            return ofFit fit baseline
        }

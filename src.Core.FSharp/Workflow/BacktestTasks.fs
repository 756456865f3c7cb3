/// One refit of a backtest as a task.
module internal VineFunctional.Core.BacktestTasks

open VineFunctional.Core.BacktestWindow

/// The options that a task carries, with the defaults of the others.
let carried (own: ModelOptions) : ModelOptions = {
    ModelFit.defaults with
        Scale = if own.Scale.IsPrices then InputScale.Prices else InputScale.Raw
        MarginKind = own.MarginKind
        TailShare = own.TailShare
        Filters = own.Filters
        NoFilter = own.Filters.IsNone
        Jumps = Jumps.Real
        Method = if own.Method.IsRegression then FitMethod.Dissmann else own.Method
        VineOptions = own.VineOptions
        FitJointly = own.FitJointly
        ResampleBlocks = own.ResampleBlocks
}

let private plan: Codec<int * (float * float)[] option> =
    Wire.both Wire.int (Wire.option (Wire.array (Wire.both Wire.float Wire.float)))

/// Whether the settings need no more than the first releases' tasks held, by which their checkpoints find results.
let isPlain (own: Settings) : bool = own.Horizon = 1 && own.Bounds.IsNone

let private settings (plain: bool) : Codec<Settings> =
    {
        Write =
            fun out (own: Settings) ->
                if not plain then
                    plan.Write out (own.Horizon, own.Bounds)

                OptionsWire.common.Write out own.Fit
                Wire.floats.Write out own.Exposure.Sizes
                out.Write own.Exposure.IsGain
                out.Write own.Exposure.Compounds
                out.Write own.IsEqual
                Wire.floats.Write out own.Levels
                out.Write own.Draws
                out.Write own.Seed
        Read =
            fun source ->
                let horizon, bounds = if plain then 1, None else plan.Read source

                {
                    Fit = OptionsWire.common.Read source
                    Exposure = {
                        Sizes = Wire.floats.Read source
                        IsGain = source.ReadBoolean()
                        Compounds = source.ReadBoolean()
                    }
                    IsEqual = source.ReadBoolean()
                    Levels = Wire.floats.Read source
                    Draws = source.ReadInt32()
                    Seed = source.ReadInt64()
                    Horizon = horizon
                    Bounds = bounds
                }
    }
    |> Wire.where (fun own ->
        Losses.check own.Draws own.Levels
        |> Result.bind (fun () -> Tasks.checkSize own.Draws (max own.Horizon own.Exposure.Sizes.Length)))

/// A window with gaps has its count negated, so that a checkpoint's result from a fit that left gaps out is not found.
let private window: Codec<Window> =
    let hasGaps (own: Window) : bool = own.Rows.Columns |> Array.exists (Array.take own.Known >> Strip.hasNaN)

    Wire.both (Wire.both (Wire.array Wire.text) (Wire.array Wire.floats)) Wire.int
    |> Wire.convert
        (fun (own: Window) ->
            (Array.ofList own.Rows.Names, own.Rows.Columns), (if hasGaps own then -own.Known else own.Known))
        (fun ((names, columns), count) ->
            let known = abs count
            let rows = Wire.valid (CopulaData.ofColumns names columns)
            Wire.expect (known >= 1 && known < rows.Rows) "a window needs rows to fit and days to forecast"
            { Rows = rows; Known = known })

let private day: Codec<Day> =
    Wire.both (Wire.both Wire.int (Wire.both Wire.float Wire.float)) (Wire.array Wire.floats)
    |> Wire.convert
        (fun own ->
            (own.Offset, (own.Loss, own.Beyond)),
            [| own.ValueAtRisk; own.Shortfall; own.Historical; own.Gaussian; own.Weights |]
            |> Array.filter (Array.isEmpty >> not))
        (fun ((offset, (loss, beyond)), lists) ->
            Wire.expect (lists.Length = 4 || lists.Length = 5) "a day has four lists of forecasts, and perhaps weights"

            {
                Offset = offset
                Loss = loss
                Beyond = beyond
                ValueAtRisk = lists[0]
                Shortfall = lists[1]
                Historical = lists[2]
                Gaussian = lists[3]
                Weights = Array.concat lists[4..]
            })

/// A refit that is refused travels as its message.
let private outcome: Codec<Result<Outcome, string>> =
    Wire.both
        (Wire.both (Wire.array day) (Wire.both (Wire.array Wire.int) (Wire.array Wire.int)))
        (Wire.option Wire.text)
    |> Wire.convert
        (function
        | Ok own -> (own.Days, (own.Absent, own.Irregular)), None
        | Error message -> ([||], ([||], [||])), Some message)
        (function
         | _, Some message -> Error message
         | (days, (absent, irregular)), None -> Ok { Days = days; Absent = absent; Irregular = irregular })

let kind (plain: bool) : TaskKind<Settings, Window, Result<Outcome, string>> = {
    Name = if plain then "backtest" else "backtest-plan"
    Shared = settings plain
    Input = window
    Output = outcome
    Run =
        fun execution shared own ->
            Wire.expect
                (own.Rows.Dimension = shared.Exposure.Sizes.Length
                 && shared.Bounds |> Option.forall (fun bounds -> bounds.Length = own.Rows.Dimension)
                 && shared.Horizon >= 1
                 && (shared.Horizon = 1 || 2 * shared.Horizon <= own.Known))
                "a window needs one position for each series, and room for two horizons"

            run execution shared own |> Result.mapError _.Message
}

/// One refit of a backtest as a task.
module internal VineFunctional.Core.BacktestTasks

open VineFunctional.Core.BacktestWindow

let private families: Codec<Family list> = Wire.list VineWire.family

let private search: Codec<SearchOptions> =
    Wire.both (Wire.both Wire.int families) (Wire.both (Wire.option Wire.int) Wire.int64)
    |> Wire.convert
        (fun (own: SearchOptions) -> (own.Effort, own.Families), (own.Truncation, own.Seed))
        (fun ((effort, allowed), (trees, seed)) -> {
            Effort = effort
            Families = allowed
            Truncation = trees
            InTimeOrder = true
            Seed = seed
        })

let private clusters: Codec<ClusterSelectOptions> =
    Wire.both (Wire.both (Wire.option Wire.int) Wire.bool) (Wire.both (Wire.option Wire.int) (Wire.option families))
    |> Wire.convert
        (fun (own: ClusterSelectOptions) -> (own.MaxCluster, own.Split), (own.Fill, own.FillFamilies))
        (fun ((most, split), (fill, between)) -> {
            MaxCluster = most
            Split = split
            Fill = fill
            FillFamilies = between
        })

/// The first byte is 0 or 1 for the methods that stored checkpoints know, as it was when it told a search from the rest.
let private fitMethod: Codec<FitMethod> =
    let others, count = Wire.both (Wire.option search) (Wire.option clusters), Wire.option Wire.int

    {
        Write =
            fun out method ->
                match method with
                | FitMethod.Auto nonparametric -> out.Write(if nonparametric then 3uy else 2uy)
                | FitMethod.Factors own ->
                    out.Write 4uy
                    count.Write out own
                | FitMethod.Search own -> (Wire.both (Wire.option search) others).Write out (Some own, (None, None))
                | FitMethod.Ensemble own -> (Wire.both Wire.bool others).Write out (false, (Some own, None))
                | FitMethod.Sparse own -> (Wire.both Wire.bool others).Write out (false, (None, Some own))
                | _ -> (Wire.both Wire.bool others).Write out (false, (None, None))
        Read =
            fun source ->
                match source.ReadByte() with
                | 0uy ->
                    match others.Read source with
                    | Some own, _ -> FitMethod.Ensemble own
                    | _, Some own -> FitMethod.Sparse own
                    | _ -> FitMethod.Dissmann
                | 1uy -> FitMethod.Search(fst ((Wire.both search others).Read source))
                | 4uy -> FitMethod.Factors(count.Read source)
                | kind ->
                    Wire.expect (kind <= 3uy) "there is no such method"
                    FitMethod.Auto(kind = 3uy)
    }

let private marginKind: Codec<MarginKind> =
    Wire.choice [
        for case in Reflection.FSharpType.GetUnionCases typeof<MarginKind> ->
            unbox<MarginKind>(Reflection.FSharpValue.MakeUnion(case, [||]))
    ]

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
}

let private filter: Codec<FilterOptions option> = Wire.option (FilterTasks.options false)

let private fitOptions: Codec<ModelOptions> = {
    Write =
        fun out own ->
            out.Write own.Scale.IsPrices
            marginKind.Write out own.MarginKind
            (Wire.option Wire.float).Write out own.TailShare
            filter.Write out own.Filters
            out.Write(own.Filters |> Option.exists _.Gjr)
            fitMethod.Write out own.Method
            FitWire.options.Write out own.VineOptions
            out.Write own.VineOptions.ChooseTruncation
            out.Write own.VineOptions.ChooseThreshold
            out.Write own.FitJointly
    Read =
        fun source ->
            let scale = if source.ReadBoolean() then InputScale.Prices else InputScale.Raw
            let kind, share = marginKind.Read source, (Wire.option Wire.float).Read source
            let filters, gjr = filter.Read source, source.ReadBoolean()
            let method, vine = fitMethod.Read source, FitWire.options.Read source
            let truncates, thresholds, jointly = source.ReadBoolean(), source.ReadBoolean(), source.ReadBoolean()

            {
                ModelFit.defaults with
                    Scale = scale
                    MarginKind = kind
                    TailShare = share
                    Filters = filters |> Option.map (fun (own: FilterOptions) -> { own with Gjr = gjr })
                    NoFilter = filters.IsNone
                    Jumps = Jumps.Real
                    Method = method
                    VineOptions = { vine with ChooseTruncation = truncates; ChooseThreshold = thresholds }
                    FitJointly = jointly
            }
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

                fitOptions.Write out own.Fit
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
                    Fit = fitOptions.Read source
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

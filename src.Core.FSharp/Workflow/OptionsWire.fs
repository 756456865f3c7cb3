/// A model's options as the bytes of a task.
module internal VineFunctional.Core.OptionsWire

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

let private filter: Codec<FilterOptions option> = Wire.option (FilterTasks.options false)

/// Those that name no column, which are all that a backtest has.
let common: Codec<ModelOptions> = {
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
                ModelOptions.defaults with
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

/// All that a fit to a part of the rows reads, but for margins of one's own, which are functions.
let all: Codec<ModelOptions> =
    let names, kinds = Wire.list Wire.text, Wire.list (Wire.both Wire.text marginKind)
    let bounds = Wire.list (Wire.both Wire.text (Wire.both Wire.float Wire.float))

    {
        Write =
            fun out own ->
                common.Write out own
                out.Write own.Scale.IsCopula
                kinds.Write out own.ColumnMargins
                names.Write out own.DiscreteColumns
                bounds.Write out [ for name, lower, upper in own.ColumnBounds -> name, (lower, upper) ]
                (Wire.option Wire.text).Write out own.TrendColumn
                out.Write own.Decluster.IsSome
                (Wire.option VineWire.vine).Write out own.StructureOf
                names.Write out own.GivenColumns
                out.Write own.IsTextbook

                match own.Method with
                | FitMethod.Search search
                | FitMethod.Ensemble search -> out.Write search.InTimeOrder
                | _ -> out.Write false
        Read =
            fun source ->
                let own = common.Read source
                let scale = if source.ReadBoolean() then InputScale.Copula else own.Scale
                let margins, discrete, ends = kinds.Read source, names.Read source, bounds.Read source
                let trend, declusters = (Wire.option Wire.text).Read source, source.ReadBoolean()
                let structure, given = (Wire.option VineWire.vine).Read source, names.Read source
                let isTextbook, inBlocks = source.ReadBoolean(), source.ReadBoolean()

                {
                    own with
                        Scale = scale
                        ColumnMargins = margins
                        DiscreteColumns = discrete
                        ColumnBounds = [ for name, (lower, upper) in ends -> name, lower, upper ]
                        TrendColumn = trend
                        Decluster = if declusters then Some Declustering.defaults else None
                        StructureOf = structure
                        GivenColumns = given
                        Method =
                            match own.Method with
                            | FitMethod.Search search -> FitMethod.Search { search with InTimeOrder = inBlocks }
                            | FitMethod.Ensemble search -> FitMethod.Ensemble { search with InTimeOrder = inBlocks }
                            | other -> if isTextbook then FitMethod.Dissmann else other
                }
    }
    |> Wire.where ModelOptions.check

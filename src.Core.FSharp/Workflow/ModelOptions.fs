namespace VineFunctional.Core

/// How a model's copula is chosen.
[<RequireQualifiedAccess>]
type FitMethod =
    /// Dissmann's vine, unless a few cheap kinds of copula have one that is clearly better on held-out rows. The vine's
    /// options restrict those kinds. With `nonparametric`, tll pairs are tried beside the default families.
    | Auto of nonparametric: bool
    /// One vine, tree by tree.
    | Dissmann
    /// A D-vine regression of this column, on the covariates that forward selection keeps.
    | Regression of response: string
    /// The one vine that is best on held-out rows.
    | Search of SearchOptions
    /// A mixture of vines.
    | Ensemble of SearchOptions
    /// A sparse vine of hundreds or thousands of variables.
    | Sparse of ClusterSelectOptions
    /// A factor vine with this many hidden factors, or with as many as held-out rows choose.
    | Factors of count: int option

/// How to get from a table to a model. Columns are given by name. Start from `ModelFit.defaults`.
type ModelOptions = {
    /// What the numbers are.
    Scale: InputScale
    /// The margin of each column that is not named below. `Auto` also takes in text, and sets identifiers aside.
    MarginKind: MarginKind
    /// Columns with a kind of margin of their own.
    ColumnMargins: (string * MarginKind) list
    /// Columns whose distribution you supply.
    OwnMargins: (string * OwnMargin) list
    /// The share of the rows in each tail of a Pareto margin. If not set it is 0.05, or up to 0.2 for 30 rows.
    TailShare: float option
    /// The columns whose ties are real.
    DiscreteColumns: string list
    /// Columns with the lower and upper end of their support, either of which may be infinite.
    ColumnBounds: (string * float * float) list
    /// A column that weighs the rows, and is no variable.
    WeightColumn: string option
    /// A column of times, numbers or dates, with which the margins move. The model is that of its last time.
    TrendColumn: string option
    /// The columns that mark censored values, and are no variables.
    Censoring: Censoring list
    /// If set, each column's margin is an ARMA-GARCH filter. Prices and backtests have the default filters even if it is not set.
    Filters: FilterOptions option
    /// Whether to do without those default filters.
    NoFilter: bool
    /// What to do with jumps of prices that look like splits or bad ticks.
    Jumps: Jumps
    /// The order in time of rows without dates. A file of prices needs it, and columns from code run from the oldest.
    NewestFirst: bool option
    /// If set, the rows are a series, and the model is fitted to the peaks of its events.
    Decluster: DeclusterOptions option
    /// How the copula is chosen.
    Method: FitMethod
    /// The pairs and trees of any method but a search or an ensemble, which have options of their own.
    VineOptions: FitOptions
    /// A vine whose structure to keep. Its variables meet the columns by name.
    StructureOf: Vine option
    /// Columns that are to form a vine of their own, so that simulation given them is exact.
    GivenColumns: string list
    /// Whether to go on to the maximum likelihood over all the copula's parameters at once. For two variables with censored
    /// values, those of parametric margins move too.
    FitJointly: bool
    /// Whether to give each parameter's standard error.
    StandardErrors: bool
    /// If set, the fit is cross-validated. With prices, filters or dates, its folds and a search's follow time.
    Validation: ValidationOptions option
    /// How many times the whole fit is repeated on a random half of the rows, so that the model's answers have intervals.
    /// 200 serve well, and 0 is none.
    Resamples: int
    /// Fixes those halves.
    ResampleSeed: int64
    /// Whether the halves keep long runs of rows together, as they do with prices, filters or dates.
    ResampleBlocks: bool
} with

    member internal this.FollowsTime: bool = this.Scale.IsPrices || this.Filters.IsSome || this.Decluster.IsSome

    member internal this.HasOwnMargins: bool = not (this.Scale.IsCopula || this.Filters.IsSome)

    /// Whether the fit is Dissmann's alone, by name or because an option leaves the default no other candidate.
    member internal this.IsTextbook: bool =
        let vine = this.VineOptions

        this.Method.IsDissmann
        || (this.Method.IsAuto
            && (this.FitJointly
                || this.StandardErrors
                || vine.ChooseTruncation
                || vine.ChooseThreshold
                || not vine.Simplified))

    /// Whether auto margins leave the copula to be fitted to ranks, because the method takes no point masses.
    member internal this.FitsRanks: bool =
        this.MarginKind.IsAuto && (this.Method.IsSparse || not this.VineOptions.Simplified)

    member internal this.Kinds: MarginKind list = this.MarginKind :: List.map snd this.ColumnMargins

    /// Whether the model is for extremes, where a single gauge will do.
    member internal this.IsForExtremes: bool =
        this.HasTails
        || List.contains MarginKind.Gev this.Kinds
        || this.Decluster.IsSome
        || this.TrendColumn.IsSome

    member internal this.HasTails: bool = this.Kinds |> List.exists (fun kind -> kind.IsPareto || kind.IsKernelPareto)

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ModelOptions =
    let defaults: ModelOptions = {
        Scale = InputScale.Auto
        MarginKind = MarginKind.Auto
        ColumnMargins = []
        OwnMargins = []
        TailShare = None
        DiscreteColumns = []
        ColumnBounds = []
        WeightColumn = None
        TrendColumn = None
        Censoring = []
        Filters = None
        NoFilter = false
        Jumps = Jumps.Refuse
        NewestFirst = None
        Decluster = None
        Method = FitMethod.Auto true
        VineOptions = FitOptions.defaults
        StructureOf = None
        GivenColumns = []
        FitJointly = false
        StandardErrors = false
        Validation = None
        Resamples = 0
        ResampleSeed = 0L
        ResampleBlocks = false
    }

    /// The options, with this scale if they do not say one.
    let withScale (usual: InputScale) (options: ModelOptions) : ModelOptions =
        if options.Scale.IsAuto then { options with Scale = usual } else options

    /// Fewer prices than this are too few for the default filters.
    [<Literal>]
    let FewestPrices = 101

    let private hasMargins (options: ModelOptions) : bool =
        not (
            (options.MarginKind.IsAuto || options.MarginKind.IsEmpirical)
            && options.DiscreteColumns.IsEmpty
            && options.ColumnBounds.IsEmpty
            && options.ColumnMargins.IsEmpty
            && options.OwnMargins.IsEmpty
        )

    /// Whether prices are to have the default filters, since no option asks for other margins.
    let wantsFilters (options: ModelOptions) : bool =
        options.Scale.IsPrices
        && options.MarginKind.IsAuto
        && not (options.Filters.IsSome || options.NoFilter || hasMargins options || options.WeightColumn.IsSome)

    /// How the options take a table's rows.
    let reading (options: ModelOptions) : Prices.Reading = {
        ArePrices =
            if options.Scale.IsAuto && options.Decluster.IsNone then
                None
            else
                Some options.Scale.IsPrices
        NeedsReturns = options.Filters.IsSome
        FollowsTime = options.FollowsTime
        OnJumps = options.Jumps
        IsNewestFirst = options.NewestFirst
        Weights = options.WeightColumn
    }

    /// The options with every kind of fold a block of consecutive rows.
    let inBlocks (options: ModelOptions) : ModelOptions = {
        options with
            ResampleBlocks = true
            Validation = options.Validation |> Option.map (fun folds -> { folds with InTimeOrder = true })
            Method =
                match options.Method with
                | FitMethod.Search search -> FitMethod.Search { search with InTimeOrder = true }
                | FitMethod.Ensemble search -> FitMethod.Ensemble { search with InTimeOrder = true }
                | other -> other
    }

    /// Point masses bring the hurdle family to any fit, and other fitted margins to one that has all the parametric ones.
    let withHurdles (margins: Margin[]) (options: ModelOptions) : ModelOptions =
        let widened (families: Family list) : Family list =
            let hasAll = List.except families Family.parametric |> List.isEmpty

            if
                hasAll
                || (margins |> Array.exists _.IsInflated && families |> List.exists (_.IsIndependence >> not))
            then
                List.distinct (families @ [ Family.Hurdle ])
            else
                families

        let search (own: SearchOptions) : SearchOptions = { own with Families = widened own.Families }

        match options.Method with
        | _ when
            margins.Length = 0
            || options.FitsRanks
            || (options.MarginKind.IsEmpirical && options.ColumnMargins.IsEmpty)
            ->
            options
        | FitMethod.Search own -> { options with Method = FitMethod.Search(search own) }
        | FitMethod.Ensemble own -> { options with Method = FitMethod.Ensemble(search own) }
        | _ -> { options with VineOptions.Families = widened options.VineOptions.Families }

    let private conflicts (options: ModelOptions) : string list =
        let setsStructure = [
            options.StructureOf.IsSome
            not options.GivenColumns.IsEmpty
            not options.VineOptions.Shape.IsRVine
        ]

        let vine = options.VineOptions
        let weighsEdges = vine.EdgeWeight <> FitOptions.defaults.EdgeWeight
        let setsThreshold = vine.EdgeWeight.IsRho && (vine.Threshold > 0.0 || vine.ChooseThreshold)
        let isTreeByTree = options.IsTextbook || options.Method.IsRegression

        [
            if options.Scale.IsCopula && (hasMargins options || options.Filters.IsSome) then
                "data on the copula scale takes neither margins nor filters"
            if options.Filters.IsSome && (hasMargins options || options.WeightColumn.IsSome) then
                "filters are the margins, and take no other margins, discrete columns, bounds or weights"
            if options.Filters |> Option.exists (fun own -> not own.Jumps.IsRefuse || own.NewestFirst.IsSome) then
                "set the jumps and the order of the rows in the model's options, not in those of its filters"
            if not options.Censoring.IsEmpty && (options.Scale.IsCopula || options.FollowsTime) then
                "only raw values can be censored, without filters or declustering"
            if
                options.TrendColumn.IsSome
                && (options.Scale.IsCopula
                    || options.Scale.IsPrices
                    || options.Filters.IsSome
                    || options.WeightColumn.IsSome
                    || not (options.ColumnBounds.IsEmpty && options.OwnMargins.IsEmpty && options.Censoring.IsEmpty))
            then
                "a trend takes raw values, without filters, weights, bounds, censoring or margins of your own"
            if options.Resamples < 0 || options.Resamples = 1 || options.Resamples > 10_000 then
                $"a fit takes from 2 to 10,000 resamples, not {options.Resamples}"
            if options.NoFilter && options.Filters.IsSome then
                "set filters or do without them, not both"
            if
                options.Decluster.IsSome
                && (options.Scale.IsCopula
                    || options.Scale.IsPrices
                    || options.Filters.IsSome
                    || options.WeightColumn.IsSome)
            then
                "declustering takes a raw series, with neither filters nor weights"
            for share in Option.toList options.TailShare do
                if not options.HasTails then
                    "the tails' share needs a margin with Pareto tails"

                if not (share > 0.0 && share <= 0.4) then
                    $"the tails' share must be above 0 and at most 0.4, not {show share}"
            if (List.filter id setsStructure).Length > 1 then
                "set only one of a structure to keep, a shape, and variables to be given: those need an R-vine that is chosen freely"
            if not (options.Method.IsDissmann || options.Method.IsAuto) && (setsStructure[0] || setsStructure[1]) then
                "only Dissmann's method can keep a structure or fit one around given variables"
            if weighsEdges && not setsThreshold && (options.Method.IsRegression || setsStructure[0]) then
                "an edge weight has no effect in a regression or on a structure that is kept, which leave no tree to choose"
            if not isTreeByTree && (options.FitJointly || options.StandardErrors) then
                "a search, an ensemble, a sparse vine or a factor vine has neither a joint fit nor standard errors"
            if (options.Method.IsSearch || options.Method.IsEnsemble) && vine <> FitOptions.defaults then
                "a search or an ensemble chooses its pairs and trees itself; limit them in its own options"
            if options.Method.IsRegression && options.Validation.IsSome then
                "a regression has only some of the variables, so it cannot be cross-validated beside a copula of all"
            if options.StandardErrors && vine.Estimator.IsTauInversion && not options.FitJointly then
                "standard errors are those of maximum likelihood, so after tau inversion they need a joint fit (--joint)"
            match options.Method with
            | FitMethod.Sparse clusters ->
                if weighsEdges || not vine.Shape.IsRVine then
                    "a sparse vine chooses its own R-vine by AIC, so it takes no edge weight, shape or structure"

                if clusters.Split && clusters.MaxCluster.IsNone then
                    "splitting needs the size of the largest cluster (--max-cluster)"

                if clusters.Fill = Some 0 && clusters.FillFamilies.IsSome then
                    "the families between clusters have no effect with a fill of 0"
            | FitMethod.Factors count ->
                if defaultArg count 1 < 1 then
                    $"a factor vine needs at least 1 factor, not {count.Value}"

                if { vine with Families = FitOptions.defaults.Families } <> FitOptions.defaults then
                    "a factor vine has trees of its own, so of the options for pairs and trees it takes only the families"

                if not (FactorFit.applies vine.Families) then
                    "a factor vine needs the family gaussian or student"
            | _ -> ()
        ]

    /// Refuses options that are out of range, would have no effect, or contradict each other.
    let check (options: ModelOptions) : Result<unit, VineError> =
        result {
            do! requireNone ErrorKind.InvalidOption (conflicts options)

            do! (if options.IsTextbook then FitOptions.checkWithChoices else FitOptions.check) options.VineOptions

            return!
                match options.Filters with
                | Some filters -> GarchSelection.checkOptions filters
                | None -> Ok()
        }

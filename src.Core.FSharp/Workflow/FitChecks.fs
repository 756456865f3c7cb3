namespace VineFunctional.Core

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module FitChecks =
    /// A difference counts from this many standard errors on.
    [<Literal>]
    let private Far = 3.0

    /// The chance that any of the margins, or any of the residuals' correlations, is wrongly marked.
    [<Literal>]
    let private SharedLevel = 0.01

    [<Literal>]
    let private Tail = 0.1

    [<Literal>]
    let private MostPairs = 300

    /// A pair needs this many rows, and residuals or folds twice as many.
    [<Literal>]
    let private FewestRows = 10.0

    /// A level this near to 0 or 1 may have been rounded, and then does not give its value back.
    [<Literal>]
    let private Unresolved = 1e-15

    let private inside (level: float) : float = Math.Clamp(level, 1e-300, Math.BitDecrement 1.0)
    let private normalScore (level: float) : float = Normal.InvCDF(0.0, 1.0, inside level)

    let private around (variables: string list) (observed: float) (expected: float) (reach: float) : FitCheck =
        FitCheck(variables, observed, expected, expected - reach, expected + reach)

    /// Both ends of a sorted sample and some places between, beside the quantiles that are expected there.
    let private quantilePoints (count: int) (quantiles: float[] -> float[]) (seenAt: int[] -> float[]) : CheckPoints =
        let ends = Array.init (min count 15) id

        let places =
            Array.concat [ CheckedRows.spread 80 count; ends; ends |> Array.map (fun place -> count - 1 - place) ]
            |> Array.distinct
            |> Array.sort

        {
            FittedAt = places |> Array.map (fun place -> float (place + 1) / float (count + 1)) |> quantiles
            SeenAt = seenAt places
            SharesOf = [||]
        }

    let private normalPoints (scores: float[]) : CheckPoints =
        quantilePoints scores.Length (Array.map normalScore) (Array.map (Array.get (Array.sort scores)))

    /// Kolmogorov's distance from sorted intervals to the uniform distribution, at both ends of each.
    let private kolmogorov (intervals: (float * float)[]) : float =
        Array.countBy id intervals
        |> Array.fold
            (fun (gap, before) ((bottom, top), count) ->
                let after = before + float count / float intervals.Length
                List.max [ gap; abs (bottom - before); abs (top - after) ], after)
            (0.0, 0.0)
        |> fst

    /// A margin's distance, the number of observations behind it, and its points. The fit put each value x on the
    /// copula scale as F(x), so the margin's quantile gives it back.
    let private ofLevels
        (margin: Margin)
        (intervals: (float * float)[])
        (worth: float)
        : float * float * Lazy<CheckPoints> =
        let valuesOf: (float * float)[] -> float[] =
            Array.map (fun (bottom, top) -> inside (0.5 * (bottom + top))) >> MarginValues.quantiles margin

        let points () : CheckPoints =
            let atoms, counts = Array.countBy id intervals |> Array.unzip

            if atoms.Length <= 30 && atoms |> Array.forall (fun (bottom, top) -> bottom < top) then
                {
                    FittedAt = atoms |> Array.map (fun (bottom, top) -> top - bottom)
                    SeenAt = counts |> Array.map (fun count -> float count / float intervals.Length)
                    SharesOf = valuesOf atoms
                }
            else
                quantilePoints
                    intervals.Length
                    (MarginValues.quantiles margin)
                    (Array.map (Array.get intervals) >> valuesOf)

        // Tied ranks stand at the middle of their step, which is no fault of the margin.
        (if margin.IsEmpirical then 0.0 else kolmogorov intervals), float intervals.Length * worth, lazy (points ())

    /// The same for a filter, whose margin is that of the next period: its innovations, moved and scaled.
    let private ofFilter (margin: Margin) (series: SeriesFit) : float * float * Lazy<CheckPoints> =
        let residuals = series.Residuals() |> Array.filter Double.IsFinite |> Array.sort
        let mean, scale = series.Filter.NextMean, series.Filter.NextDeviation
        let levels = residuals |> Array.map (fun z -> mean + scale * z) |> MarginValues.probabilities margin
        let quantiles = MarginValues.quantiles margin >> Array.map (fun x -> (x - mean) / scale)

        kolmogorov (Array.zip levels levels),
        float residuals.Length,
        lazy (quantilePoints residuals.Length quantiles (Array.map (Array.get residuals)))

    let private ofMargins (fit: ModelFit) (rows: CopulaData, worth: float) : FitCheck list =
        // Kolmogorov's limit for a distance times the root of the rows.
        let critical = sqrt (0.5 * log (2.0 * float rows.Dimension / SharedLevel))

        [
            for variable, name in List.indexed rows.Names do
                let margin = fit.Model.Margins[variable]

                let gap, size, points =
                    match fit.Filters with
                    | Some filters -> ofFilter margin (filters.Series |> List.find (fun series -> series.Name = name))
                    | None -> ofLevels margin (CheckedRows.intervals rows variable) worth

                FitCheck([ name ], gap, 0.0, 0.0, critical / sqrt size, points)
        ]

    /// Kendall's tau and the shares of the two joint tails, unless a column is constant.
    let private dependence (x: float[]) (y: float[]) : (float * float * float) option =
        let share (holds: float -> bool) : float =
            Array.map2 (fun u v -> if holds u && holds v then 1.0 else 0.0) x y |> Array.average

        Concordance.kendallTau x y
        |> Result.toOption
        |> Option.map (fun tau -> tau, share (fun u -> u <= Tail), share (fun u -> u >= 1.0 - Tail))

    /// Tau's variance is about 4 (1 - tau^2)^2 / 9n, and up to 1 / n with heavy ties. A share's is binomial, which the
    /// arcsine of its root makes 1 / 4n whatever the share.
    let private ofPair
        (rows: CopulaData, worth: float)
        (drawn: int -> float[])
        (first: int, second: int)
        : (FitCheck * FitCheck * FitCheck) option =
        let x, y = CheckedRows.middles rows first, CheckedRows.middles rows second
        let names, size = [ rows.Names[first]; rows.Names[second] ], float rows.Rows * worth
        let noise = sqrt (1.0 / size + 1.0 / float (drawn first).Length)

        let shares (seen: float) (fitted: float) : FitCheck =
            let moved (step: float) : float = pown (sin (Math.Clamp(asin (sqrt fitted) + step, 0.0, 0.5 * Math.PI))) 2
            FitCheck(names, seen, fitted, moved (-0.5 * Far * noise), moved (0.5 * Far * noise))

        if size < FewestRows then
            None
        else
            (dependence x y, dependence (drawn first) (drawn second))
            ||> Option.map2 (fun (tau, low, high) (fittedTau, fittedLow, fittedHigh) ->
                let isTied = rows.IsDiscrete first || rows.IsDiscrete second
                let spread = if isTied then 1.0 else 2.0 * (1.0 - fittedTau * fittedTau) / 3.0
                around names tau fittedTau (Far * noise * spread), shares low fittedLow, shares high fittedHigh)

    /// The mean and the deviation of each variable's normal scores, and each pair's correlation.
    let private ofResiduals
        (names: string list)
        (size: float)
        (pairs: (int * int)[])
        (scores: float[][])
        : (FitCheck * FitCheck) list * FitCheck list =
        let links =
            pairs
            |> Array.map (fun (first, second) ->
                [ names[first]; names[second] ],
                MathNet.Numerics.Statistics.Correlation.Pearson(scores[first], scores[second]))
            |> Array.filter (snd >> Double.IsFinite)

        let chance = normalScore (1.0 - 0.5 * SharedLevel / float (max 1 links.Length)) / sqrt size
        let reach = Far / sqrt (2.0 * size)

        [
            for name, own in Seq.zip names scores ->
                around [ name ] (Statistics.Mean own) 0.0 (Far / sqrt size),
                FitCheck(
                    [ name ],
                    Statistics.PopulationStandardDeviation own,
                    1.0,
                    1.0 - reach,
                    1.0 + reach,
                    lazy (normalPoints own)
                )
        ],
        [ for variables, value in links -> around variables value 0.0 chance ]

    let private ofCensored (data: CopulaData) : (string * float * CheckPoints) list = [
        for name, levels, intervals in Seq.zip3 data.Names data.Columns data.Intervals do
            for own in Option.toList intervals do
                let rows =
                    levels
                    |> Array.mapi (fun row u -> if own.Has row then own.Above[row], own.AtMost[row] else u, u)
                    |> Array.filter (fst >> Double.IsNaN >> not)

                let fitted = Array.init 50 (fun bin -> float (bin + 1) / 50.0)
                let share = rows |> Array.averageBy (fun (low, high) -> if low < high then 1.0 else 0.0)
                name, share, { FittedAt = fitted; SeenAt = Turnbull.onBins fitted.Length rows; SharesOf = [||] }
    ]

    /// Rows of the whole model, with any groups, on the copula scale of its own margins.
    let private drawnFrom (execution: Execution) (count: int) (model: JointModel) : float[][] =
        if model.Groups.IsEmpty then
            (certain (Mixture.sample execution Simulation.defaults count model.Copula)).Columns
        else
            JointModel.drawn execution Simulation.defaults count model
            |> Array.map2
                (fun margin values ->
                    let tops, bottoms = MarginValues.cells margin values
                    Array.map2 (fun low high -> 0.5 * (low + high)) (defaultArg bottoms tops) tops)
                model.Margins

    let private run
        (execution: Execution)
        (heldOut: Validation option, warnings: string list)
        (margins: CopulaData * float -> FitCheck list)
        (model: JointModel)
        (data: CopulaData)
        : FitChecks =
        let copula = model.Copula
        let thinned, worth = CheckedRows.thinned data
        // Rows with gaps need be no fair sample of a pair or a margin until they are completed.
        let rows = StochasticEm.under (Execution.silent execution) copula thinned
        let heaviest = copula.Members |> List.maxBy fst |> snd
        let pairs = CheckedRows.pairs MostPairs heaviest
        let work = Mixture.parameterCount copula + float (copula.Dimension + 3 * pairs.Length)
        let draws = int (Math.Clamp(2e7 / work, 2000.0, 20_000.0))
        let sample = drawnFrom (Execution.part 0.0 0.3 execution) draws model
        let drawn = sample |> Array.mapi (fun variable own -> lazy (CheckedRows.withTies rows variable own))

        let found =
            Execution.map (Execution.part 0.3 0.8 execution) pairs.Length (fun place ->
                ofPair (rows, worth) (fun variable -> drawn[variable].Value) pairs[place])

        let size = float rows.Rows * worth

        let scores =
            if not model.Groups.IsEmpty then
                Error "a model with groups has no single vine whose residuals they could be"
            elif size < 2.0 * FewestRows then
                Error $"they need {int (2.0 * FewestRows)} rows"
            else
                Evaluation.randomisedRosenblatt (Execution.part 0.8 1.0 execution) 0L heaviest rows
                |> Result.map (fun levels -> Array.map (Array.map normalScore) levels.Columns)
                |> Result.mapError _.Message

        let residuals, correlations =
            scores |> Result.map (ofResiduals rows.Names size pairs) |> Result.defaultValue ([], [])

        let basis = {
            CheckedRows = rows.Rows
            CompleteRows = (CheckedRows.complete thinned.Columns).Length
            ModelDraws = draws
            PairsTried = pairs.Length
            Unreached = [
                for variable, name in List.indexed rows.Names do
                    if
                        CheckedRows.middles rows variable
                        |> Array.exists (fun u -> u <= Unresolved || u >= 1.0 - Unresolved)
                    then
                        name
            ]
            NoResiduals =
                match scores with
                | Ok _ -> None
                | Error cause -> Some cause
            PooledResiduals = lazy (normalPoints (Array.concat (Result.defaultValue [||] scores)))
            Censored = ofCensored thinned
        }

        FitChecks(
            heldOut,
            margins (rows, worth),
            List.choose id (List.ofArray found),
            residuals,
            correlations,
            basis,
            warnings
        )

    /// The fit's cross-validation, or else a new one if that is quick, with any new warnings. The work is counted and
    /// not timed, so that the result is the same on every machine.
    let private heldOutOf (execution: Execution) (fit: ModelFit) : Validation option * string list =
        let options, data = fit.Options, fit.Data
        let usual: ValidationOptions = { CrossValidation.defaults with InTimeOrder = options.ResampleBlocks }

        let hasSlowPairs =
            options.FitJointly
            || not options.VineOptions.Simplified
            || List.contains Family.Tll options.VineOptions.Families

        let slowness, folds =
            match options.Method with
            | FitMethod.Search search
            | FitMethod.Ensemble search -> 50.0, { usual with InTimeOrder = search.InTimeOrder; Seed = search.Seed }
            | FitMethod.Auto _ when not hasSlowPairs -> 2.0, usual
            | _ -> (if hasSlowPairs then 10.0 else 1.0), usual

        // Rows times pairs that can be fitted five times in a few seconds.
        let isQuick =
            float (data.Rows + 100) * slowness * 0.5 * float data.Dimension * float (data.Dimension - 1) <= 2e5

        let hasRows = min (float data.Rows) (Array.sum (Folds.weightsOf data)) >= 2.0 * FewestRows

        if options.Validation.IsNone && not options.Method.IsRegression && isQuick && hasRows then
            let found, warnings = PartFit.validated execution folds (fit.Source, Option.map snd fit.Subjects) data
            found, List.except fit.Warnings warnings
        else
            fit.Validation, []

    /// Checks a fit against its own rows, which flatter it, and by cross-validation. It takes up to 10,000 rows, counted
    /// by their weights.
    let ofFit (execution: Execution) (fit: ModelFit) : FitChecks =
        let heldOut = heldOutOf (Execution.part 0.0 0.5 execution) fit

        certain (Evaluation.matched fit.Model.Copula.First fit.Data)
        |> run (Execution.part 0.5 1.0 execution) heldOut (ofMargins fit) fit.Model

    /// Checks a model, with any groups, against rows that have gone through its margins.
    let ofModel (execution: Execution) (model: JointModel) (data: CopulaData) : Result<FitChecks, VineError> =
        Evaluation.matched model.Copula.First data
        |> Result.map (run execution (None, []) (fun _ -> []) model)

    /// Checks a copula against any rows on the copula scale. It is refused if they lack one of its variables.
    let ofData (execution: Execution) (copula: Mixture) (data: CopulaData) : Result<FitChecks, VineError> =
        ofModel execution (JointModel.ofMixture copula) data

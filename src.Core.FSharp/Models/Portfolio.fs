namespace VineFunctional.Core

open System

/// Start from `Portfolio.defaults`.
type PortfolioOptions = {
    /// What is held.
    Held: Positions
    /// Whether the weighted sum is a gain, so that the loss is its negative. Holdings, prices and filters imply it.
    SumIsGain: bool
    /// Such as 0.99.
    RiskLevels: float list
    /// The number of periods over which the loss builds up.
    Horizon: int
    /// A stress: what is known of some variables in the first period. For a model of prices they are log returns.
    Given: (string * Known) list
    /// The least number of simulated paths.
    PathCount: int
    /// More are drawn until each standard error is at most this share of its figure. Infinity draws no more.
    PathPrecision: float
    /// Fixes them.
    PathSeed: int64
}

/// Tail measures of a loss.
type Risk = {
    /// The level, such as 0.99.
    Level: float
    /// The loss's quantile at that level.
    ValueAtRisk: Approximation
    /// The mean of the quantiles above that level. It is infinite if the tail has no mean.
    ExpectedShortfall: Approximation
} with

    override this.ToString() : string =
        $"level {show this.Level}: value at risk {this.ValueAtRisk}, expected shortfall {this.ExpectedShortfall}"

/// One position's part in the risk at a level: its mean loss when the total is at the value at risk, and beyond it.
type Contribution = {
    /// The variable's name.
    Position: string
    /// These sum to the value at risk.
    ToValueAtRisk: float
    /// These sum to the expected shortfall.
    ToExpectedShortfall: float
} with

    override this.ToString() : string =
        $"{this.Position}: {Display.number this.ToValueAtRisk} of the value at risk, {Display.number this.ToExpectedShortfall} of the expected shortfall"

/// A portfolio's risk at some levels.
[<Sealed>]
type PortfolioRisk
    internal
    (
        levels: (Risk * Contribution list) list,
        mean: Approximation,
        weights: (string * float) list,
        paths: int,
        isNegated: bool,
        warnings: string list
    ) =
    /// Each level's measures, with the contribution of each position that is held. A loss that is a function, or whose
    /// shortfall is infinite, has no contributions.
    member _.Levels: (Risk * Contribution list) list = levels

    /// The mean loss. It is infinite if one tail has no mean, and NaN with a warning if neither has.
    member _.Mean: Approximation = mean

    /// The weights that `Positions.LeastShortfall` chose, and otherwise none.
    member _.Weights: (string * float) list = weights

    /// The number of paths behind the figures.
    member _.PathCount: int = paths

    /// Whether the loss is minus the weighted sum.
    member _.LossIsNegatedSum: bool = isNegated

    /// What the user should know, in plain words.
    member _.Warnings: string list = warnings

    override _.ToString() : string =
        Display.lines [
            yield! levels |> List.map (fst >> string<Risk>)
            $"mean {mean}"
            if not weights.IsEmpty then
                $"weights: {Display.named weights}"
            yield! Display.warnings warnings
        ]

/// Risk as `vine risk` reports it.
[<RequireQualifiedAccess>]
module Portfolio =
    /// A weight of 1 for every variable, over one period, at 0.95 and 0.99, from 262,144 paths, or more for a
    /// standard error of 0.25%.
    let defaults: PortfolioOptions = {
        Held = Positions.Equal
        SumIsGain = false
        RiskLevels = [ 0.95; 0.99 ]
        Horizon = 1
        Given = []
        PathCount = 1 <<< 18
        PathPrecision = 0.0025
        PathSeed = 0L
    }

    /// The weights from 0 to 1 that have the least expected shortfall.
    let longOnly: Positions = Positions.LeastShortfall(0.0, 1.0, [])

    /// The exponential of a t variable has no mean, so without a limit no holding would have one either.
    let private largestLogReturn: float = log 100.0

    let private check (options: PortfolioOptions) : Result<unit, VineError> =
        MarginQuestions.checkLevels (Array.ofList options.RiskLevels)
        |> Result.bind (fun () ->
            requireNone ErrorKind.InvalidOption [
                if options.PathCount < 1024 || options.PathCount > 200_000_000 then
                    $"the risk needs from 1024 to 200,000,000 draws, not {options.PathCount}"
                if not (options.PathPrecision > 0.0) then
                    $"the precision must be above 0, not {show options.PathPrecision}"
                if options.RiskLevels.Length > 1000 then
                    $"there are {options.RiskLevels.Length} levels, and the limit is 1000"
            ])

    let private warningsAbout
        (options: PortfolioOptions)
        (model: JointModel)
        (held: int[])
        (found: TailRisk.Found)
        : string list = [
        let beyond = 1.0 - List.max options.RiskLevels

        let isShort (margin: Margin) : bool =
            match margin with
            | Margin.Empirical knots -> knots.Probabilities[0] > 0.2 * beyond
            | _ -> false

        if held |> Array.exists (Array.get model.Margins >> isShort) then
            $"fewer than five rows of the data lie beyond the level {show (List.max options.RiskLevels)}, and empirical margins end with the data, so the risk is understated; fit Pareto tails (--margins pareto)"

        if (snd found.Measures[0]).Value = infinity then
            "the loss's upper tail is so heavy that it has no mean, so the expected shortfall is infinite"

        if Double.IsNaN found.Mean.Value then
            "both tails of the loss are so heavy that it has no mean, not even an infinite one"

        if found.Error > max options.PathPrecision (if options.PathPrecision = infinity then 0.05 else 0.0) then
            $"after {found.Draws} draws a standard error is still {Display.number (100.0 * found.Error)}%% of its figure; ask for more (--draws), and if that does not help, the loss may have no mean"

        if options.Horizon > 1 && model.FromPrices && not model.HasFilters then
            "the model has no filters, so its periods are independent and volatility does not cluster; fit it without --no-filter or --margins"
    ]

    /// `toParts` turns the columns of the `held` variables into `partCount` parts of the loss.
    let private measured
        (execution: Execution)
        (options: PortfolioOptions)
        (given: Conditional)
        (held: int[], partCount: int, toParts: float[][] -> float[][])
        : Result<TailRisk.Found, VineError> =
        let measure (share: Execution) (own: Conditional) : Result<TailRisk.Found, VineError> =
            Paths.quantity share options.Horizon held toParts own
            |> Result.bind (fun quantity ->
                let sampler = Importance(share, options.PathSeed, quantity)

                let draws =
                    match own.Effort with
                    | Some effort -> 4096 <<< 2 * effort, 0, infinity
                    | None ->
                        options.PathCount, sampler.MostDraws(own.Facts.Length * options.Horizon), options.PathPrecision

                TailRisk.measure share sampler partCount (Array.ofList options.RiskLevels) draws)

        let figuresOf (found: TailRisk.Found) : Approximation[] = [|
            for value, shortfall in found.Measures do
                yield! [ value; shortfall ]
            found.Mean
        |]

        let first, second = Resamples.shares execution given.Model

        measure first given
        |> Result.map (fun found ->
            let all =
                figuresOf found
                |> ConditionalPart.withIntervals
                    second
                    Resamples.anywhere
                    (fun share -> measure share >> Result.map figuresOf)
                    given

            {
                found with
                    Mean = Array.last all
                    Measures = Array.init found.Measures.Length (fun level -> all[2 * level], all[2 * level + 1])
            })

    let private levelsOf
        (options: PortfolioOptions)
        (names: string[])
        (found: TailRisk.Found)
        : (Risk * Contribution list) list = [
        for level, (quantile, shortfall), parts in Seq.zip3 options.RiskLevels found.Measures found.Contributions ->
            { Level = level; ValueAtRisk = quantile; ExpectedShortfall = shortfall },
            [
                for name, (atValue, beyond) in Seq.zip names parts ->
                    { Position = name; ToValueAtRisk = atValue; ToExpectedShortfall = beyond }
            ]
    ]

    /// Scenarios over a horizon: for each variable, its sum over the periods in each row. What is given holds in the
    /// first period. With filters each period's variance follows the path; otherwise periods are independent.
    let scenarios
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (horizon: int)
        (conditional: Conditional)
        : Result<ConditionalSample, VineError> =
        Paths.sample execution options rows horizon conditional

    /// The sizes with the least shortfall on the first scenarios of the seed's Sobol sequence.
    let private leastShortfall
        (execution: Execution)
        (options: PortfolioOptions)
        (given: Conditional)
        (bounds: (float * float)[])
        (exposure: Exposure)
        : Result<Exposure, VineError> =
        let level, rows = List.max options.RiskLevels, min options.PathCount (20_000_000 / bounds.Length)
        let sequence = { Simulation.defaults with Seed = options.PathSeed; Sampler = Sampler.Sobol }

        result {
            do!
                require (float rows * (1.0 - level) >= 50.0) ErrorKind.InvalidOption (fun () ->
                    $"only {floor (float rows * (1.0 - level))} of {rows} scenarios lie beyond the level {show level}, too few to choose weights by; take a lower level, or more draws up to 20,000,000 numbers")

            do!
                requireRoom
                    (8.0 * float rows * float (bounds.Length + 8))
                    $"{rows} scenarios of {bounds.Length} variables"

            let! drawn = Paths.sample execution sequence rows options.Horizon given
            let! sizes = LeastShortfall.weights execution level bounds exposure.IsGain drawn.Columns
            return { exposure with Sizes = sizes }
        }

    /// The mean, value at risk and expected shortfall of the loss over the horizon, and each position's contribution.
    /// Weights that it chooses are judged on other draws than those that chose them.
    let risk (execution: Execution) (options: PortfolioOptions) (model: JointModel) : Result<PortfolioRisk, VineError> =
        let names = Array.ofList model.Copula.Names

        result {
            do! check options

            let! asked =
                Exposure.create model.Copula.Names model.FromPrices (options.SumIsGain || model.HasFilters) options.Held

            let! given = Conditional.given options.Given model
            let! bounds = LeastShortfall.boundsOf model.Copula.Names options.Held

            let heldIn (own: Exposure) : int[] =
                [| 0 .. names.Length - 1 |] |> Array.filter (fun place -> own.Sizes[place] <> 0.0)

            do!
                requireNone ErrorKind.InvalidOption [
                    if Array.isEmpty (heldIn asked) then
                        "every weight is 0, so there is no loss"
                    for variable in heldIn asked do
                        if
                            (Paths.isUnordered model variable || options.Held.IsEqual && model.Levels[variable].IsSome)
                            && not (bounds |> Option.exists (fun all -> all[variable] = (0.0, 0.0)))
                        then
                            $"'{names[variable]}' is a category, so it cannot be part of a sum; name the variables that are (--sum)"
                ]

            let! exposure =
                match bounds with
                | Some own -> leastShortfall (Execution.part 0.0 0.3 execution) options given own asked
                | None -> Ok asked

            let held, most = heldIn exposure, (if exposure.Compounds then largestLogReturn else infinity)

            let losses: float[][] -> float[][] =
                Array.map2 (fun variable -> Array.map (fun x -> exposure.Loss(variable, min x most))) held

            let! found = measured (Execution.part 0.3 1.0 execution) options given (held, held.Length, losses)

            let isInfinite = (snd found.Measures[0]).Value = infinity

            do!
                require (not isInfinite || bounds.IsNone) ErrorKind.InvalidData (fun () ->
                    "some variable's tail has no mean, so any weight on it makes the shortfall infinite; bound its weight to 0 (--weight-bounds NAME=0:0)")

            let doubts = [
                if exposure.Compounds && exposure.Sizes |> Array.exists (fun size -> size < 0.0) then
                    "a short holding can lose without limit, so a price is taken to rise at most a hundredfold"

                for variable in held |> Array.filter (fun own -> given.Known[own].IsUnknown && not isInfinite) do
                    // A tail like x^(-1 / shape) has quantiles that grow by 10^shape for each tenth of the probability.
                    let outward = if exposure.Loss(variable, 1.0) > 0.0 then (fun u -> 1.0 - u) else id
                    let far = MarginValues.quantiles model.Margins[variable] (Array.map outward [| 0.5; 1e-9; 1e-10 |])

                    if not exposure.Compounds && abs (far[2] - far[0]) > 9.9 * abs (far[1] - far[0]) then
                        $"the tail of '{names[variable]}' is so heavy that it has no mean, and unless what is given bounds it, the expected shortfall is infinite, whatever a simulation gives"
            ]

            return
                PortfolioRisk(
                    levelsOf options (Array.map (Array.get names) held) found,
                    found.Mean,
                    (if bounds.IsSome then List.ofArray (Array.zip names exposure.Sizes) else []),
                    found.Draws,
                    exposure.IsGain,
                    warningsAbout options model held found @ doubts
                )
        }

    /// The same for any loss, such as `fun value -> min (max (value "claim" - 5e5) 0.0) 5e5`. It reads each variable by
    /// name: its sum over the horizon, or the place of a category's level. It is called from several threads, also far
    /// out in the tails. The options hold no positions.
    let riskOf
        (execution: Execution)
        (options: PortfolioOptions)
        (loss: (string -> float) -> float)
        (model: JointModel)
        : Result<PortfolioRisk, VineError> =
        let formula, all = Formula(model.Copula.Names, loss), Array.init model.Copula.Dimension id

        result {
            do! check options

            do!
                require (options.Held.IsEqual && not options.SumIsGain) ErrorKind.InvalidOption (fun () ->
                    "a loss that is a function takes no weights, holdings or gains, and is not minimised")

            let! given = Conditional.given options.Given model
            let! found = formula.Guard(fun () -> measured execution options given (all, 1, formula.Parts))
            do! Paths.check options.Horizon formula.Used model
            let warnings = warningsAbout options model formula.Used found
            return PortfolioRisk(levelsOf options [||] found, found.Mean, [], found.Draws, false, warnings)
        }

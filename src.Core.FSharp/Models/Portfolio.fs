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
    /// The number of simulated paths.
    PathCount: int
    /// Fixes them.
    PathSeed: int64
}

/// Tail measures of a loss.
type Risk = {
    /// The level, such as 0.99.
    Level: float
    /// The loss's quantile at that level.
    ValueAtRisk: Approximation
    /// The mean of the quantiles above that level.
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
type PortfolioRisk internal (levels: (Risk * Contribution list) list, isNegated: bool, warnings: string list) =
    /// Each level's measures, with the contribution of each position that is held.
    member _.Levels: (Risk * Contribution list) list = levels

    /// Whether the loss is minus the weighted sum.
    member _.LossIsNegatedSum: bool = isNegated

    /// What the user should know, in plain words.
    member _.Warnings: string list = warnings

    override _.ToString() : string =
        Display.lines [ yield! levels |> List.map (fst >> string<Risk>); yield! Display.warnings warnings ]

/// Risk as `vine risk` reports it.
[<RequireQualifiedAccess>]
module Portfolio =
    /// A weight of 1 for every variable, over one period, at 0.95 and 0.99, from 262,144 paths.
    let defaults: PortfolioOptions = {
        Held = Positions.Equal
        SumIsGain = false
        RiskLevels = [ 0.95; 0.99 ]
        Horizon = 1
        Given = []
        PathCount = 1 <<< 18
        PathSeed = 0L
    }

    /// Up to this many of the positions' losses are kept for their contributions. More are drawn a second time.
    [<Literal>]
    let private MostKept = 2e7

    let private check (options: PortfolioOptions) (model: JointModel) (held: int[]) : Result<unit, VineError> =
        requireNone ErrorKind.InvalidOption [
            if options.Horizon < 1 || options.Horizon > 1000 then
                $"the horizon must be from 1 to 1000 periods, not {options.Horizon}"
            for variable in held do
                match model.Margins[variable] with
                | Margin.Category(knots, Some _) when knots.Values.Length > 2 ->
                    $"'{model.Copula.Names[variable]}' is a category, so it cannot be part of a sum; name the variables that are (--sum)"
                | Margin.ArmaGarch filter when options.Horizon > 1 && not filter.CanGoOn ->
                    Garch.cannotGoOn model.Copula.Names[variable]
                | _ -> ()
        ]

    let private warningsAbout
        (options: PortfolioOptions)
        (model: JointModel)
        (held: int[])
        (worth: float)
        : string list = [
        let beyond = 1.0 - List.max options.RiskLevels

        let isShort (margin: Margin) : bool =
            match margin with
            | Margin.Empirical knots -> knots.Probabilities[0] > 0.2 * beyond
            | _ -> false

        if held |> Array.exists (Array.get model.Margins >> isShort) then
            $"fewer than five rows of the data lie beyond the level {show (List.max options.RiskLevels)}, and empirical margins end with the data, so the risk is understated; fit Pareto tails (--margins pareto)"

        for variable in held do
            // A tail like x^(-1 / shape) has quantiles that grow by 10^shape for each tenth of the probability.
            let far = MarginValues.quantiles model.Margins[variable] [| 1e-10; 1e-9; 0.5; 1.0 - 1e-9; 1.0 - 1e-10 |]

            if far[2] - far[0] > 7.0 * (far[2] - far[1]) || far[4] - far[2] > 7.0 * (far[3] - far[2]) then
                $"the tail of '{model.Copula.Names[variable]}' is so heavy that it may have no mean, and then the expected shortfall is infinite, whatever a simulation gives"

        if worth * beyond < 100.0 then
            $"the stress rests on only {round worth} effective draws, so the figures are rough"

        if options.Horizon > 1 && model.FromPrices && not model.HasFilters then
            "the model has no filters, so its periods are independent and volatility does not cluster; fit it without --no-filter or --margins"
    ]

    /// Value at risk and expected shortfall of the loss over the horizon, and each position's contribution to them.
    let risk (execution: Execution) (options: PortfolioOptions) (model: JointModel) : Result<PortfolioRisk, VineError> =
        let names, levels, each =
            model.Copula.Names, Array.ofList options.RiskLevels, options.PathCount / Losses.Replicates

        result {
            do! Losses.check options.PathCount levels
            let! exposure = Exposure.create names model.FromPrices (options.SumIsGain || model.HasFilters) options.Held
            let! given = Conditional.given options.Given model
            let held = [| 0 .. names.Length - 1 |] |> Array.filter (fun variable -> exposure.Sizes[variable] <> 0.0)
            do! check options model held
            let! draw = Conditional.sampler (Execution.silent execution) given
            let size = max (Strip.Rows / 4) ((1 <<< 21) / (names.Length * options.Horizon))
            let pieces = Array.allPairs [| 0 .. Losses.Replicates - 1 |] [| 0..size .. each - 1 |]
            let keeps = float options.PathCount * float held.Length <= MostKept

            /// Each position's losses in a piece of a sequence.
            let lossesIn (replicate: int, first: int) : float[][] * float =
                let sequence, rows =
                    { Losses.sequence options.PathSeed replicate with FirstRow = first }, min size (each - first)

                let start = draw (Execution.serial execution) sequence rows held

                Paths.sums (Execution.serial execution) sequence rows options.Horizon held start.Columns model
                |> Array.map2 (fun variable -> Array.map (fun x -> exposure.Loss(variable, x))) held,
                defaultArg start.EffectiveSize infinity

            let middle = if keeps then 0.95 else 0.5

            let totals, kept, worths =
                Execution.map (Execution.part 0.0 middle execution) pieces.Length (fun piece ->
                    let losses, worth = lossesIn pieces[piece]

                    let total =
                        Array.fold (Array.map2 (+)) (Array.zeroCreate (min size (each - snd pieces[piece]))) losses

                    total, (if keeps then Some losses else None), worth)
                |> Array.unzip3

            do!
                require (totals |> Array.forall (Array.forall Double.IsFinite)) ErrorKind.InvalidData (fun () ->
                    "some simulated losses are too large for a number; the model's tails or its variance grow without limit over this horizon")

            let sequences = Array.splitInto Losses.Replicates totals |> Array.map (Array.concat >> Array.sort)
            let sorted = Array.sort (Array.concat sequences)

            let weighers =
                levels
                |> Array.collect (fun level -> [|
                    Losses.quantileWeight level sorted
                    Losses.shortfallWeight level sorted
                |])

            // By weigher and position.
            let parts =
                Execution.map (Execution.part middle 1.0 execution) pieces.Length (fun piece ->
                    let losses = kept[piece] |> Option.defaultWith (fun () -> fst (lossesIn pieces[piece]))

                    weighers
                    |> Array.map (fun weigh ->
                        let weights = Array.map weigh totals[piece]
                        losses |> Array.map (Array.fold2 (fun sum weight loss -> sum + weight * loss) 0.0 weights)))
                |> Array.reduce (Array.map2 (Array.map2 (+)))

            let atLevel (index: int) (level: float) : Risk * Contribution list =
                let quantile, shortfall = Losses.pooled level sequences sorted

                { Level = level; ValueAtRisk = quantile; ExpectedShortfall = shortfall },
                [
                    for place, variable in Array.indexed held ->
                        {
                            Position = names[variable]
                            ToValueAtRisk = parts[2 * index][place]
                            ToExpectedShortfall = parts[2 * index + 1][place]
                        }
                ]

            return
                PortfolioRisk(
                    List.mapi atLevel options.RiskLevels,
                    exposure.IsGain,
                    warningsAbout options model held (Array.sum worths)
                )
        }

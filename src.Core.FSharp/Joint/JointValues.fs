namespace VineFunctional.Core

open System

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

/// Questions to a joint model, asked and answered on the data's own scale.
[<RequireQualifiedAccess>]
module JointValues =
    /// P(X < x) and P(X <= x) for each value; the first is None for a continuous variable.
    let private levelsOf
        (model: JointModel)
        (variable: int)
        (values: float[])
        : Result<float[] option * float[], VineError> =
        match model.Margins[variable] with
        | Margin.Discrete knots ->
            let limits, levels = Array.map (Empirical.discreteInterval knots) values |> Array.unzip
            Ok(Some limits, levels)
        | margin ->
            require (not (Margin.isDiscrete margin)) ErrorKind.Mismatch (fun () ->
                $"'{model.Copula.Names[variable]}' is discrete, and the model has no margin to give its values' probabilities")
            |> Result.map (fun () -> None, Margin.probabilities margin values)

    /// The sample's own margin cannot tell values beyond it apart.
    let private checkInside (model: JointModel) (variable: int) (x: float) : Result<unit, VineError> =
        let lower, upper, isInside =
            match model.Margins[variable] with
            | Margin.Empirical knots ->
                knots.Values[0], Array.last knots.Values, x >= knots.Values[0] && x <= Array.last knots.Values
            | Margin.Discrete knots ->
                knots.Values[0], Array.last knots.Values, Array.BinarySearch(knots.Values, x) >= 0
            | margin -> Margin.support margin |> fun (lower, upper) -> lower, upper, x > lower && x < upper

        require isInside ErrorKind.InvalidOption (fun () ->
            let remedy =
                if model.Margins[variable].IsEmpirical then
                    "; fit kernel or parametric margins to go further"
                elif model.Margins[variable].IsDiscrete then
                    " and has only the values of its sample"
                else
                    ""

            $"'{model.Copula.Names[variable]}' is given as {show x}, but its margin runs from {show lower} to {show upper}{remedy}")

    /// Rows given that some variables have these values, as one array for each variable, with the effective size of
    /// `Conditioning.sample`.
    let sampleGiven
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (given: (int * float) seq)
        (model: JointModel)
        : Result<float[][] * float option, VineError> =
        let listed = Seq.toList given

        let toLevel (variable: int, x: float) : Result<int * (float * float), VineError> =
            result {
                do!
                    require (variable >= 0 && variable < model.Copula.Dimension) ErrorKind.InvalidOption (fun () ->
                        $"there is no variable {variable} to hold")

                do! checkInside model variable x
                let! limits, levels = levelsOf model variable [| x |]
                return variable, ((defaultArg limits levels)[0], levels[0])
            }

        result {
            let! levels = traverse toLevel listed

            let! drawn =
                Conditioning.sampleWithin
                    (Execution.part 0.0 0.9 execution)
                    options
                    rows
                    (List.ofArray levels)
                    model.Copula

            let! columns = JointModel.valuesOf (Execution.part 0.9 1.0 execution) model drawn.Data

            return
                List.fold
                    (fun (all: float[][]) (variable, x) -> Array.updateAt variable (Array.create rows x) all)
                    columns
                    listed,
                drawn.EffectiveSize
        }

    /// For each level, the response's quantile in each row, given all the other variables. A covariate beyond an
    /// empirical margin, or absent from a discrete one, counts as its nearest value; the second result says how many were.
    let predict
        (execution: Execution)
        (response: int)
        (levels: float seq)
        (model: JointModel)
        (names: string seq)
        (columns: float[] seq)
        : Result<float[][] * int, VineError> =
        let listed = Seq.toArray levels

        let toLevels (variable: int, values: float[]) : Result<float[] option * float[], VineError> =
            result {
                do! Margin.checkSupport model.Copula.Names[variable] model.Margins[variable] values
                return! levelsOf model variable values
            }

        result {
            do! ConditionalQuantiles.checkLevels listed

            do!
                require (not model.HasFilters) ErrorKind.Mismatch (fun () ->
                    "a model with filters describes only the next period; simulate it with given values instead")

            let! table = CopulaData.ofColumns names columns
            let! others = ConditionalQuantiles.covariatesIn response model.Copula.First table
            do! CopulaData.checkNoGaps others

            let covariates =
                others.Columns
                |> Array.mapi (fun place values -> (if place < response then place else place + 1), values)

            let! uniforms = traverse toLevels covariates

            let beyond =
                covariates
                |> Array.sumBy (fun (variable, values) ->
                    values |> Array.sumBy (fun x -> if (checkInside model variable x).IsOk then 0 else 1))

            let found =
                ConditionalQuantiles.ofColumns
                    execution
                    response
                    listed
                    model.Copula
                    table.Rows
                    (CopulaData(None, Array.map snd uniforms, Array.map fst uniforms, None))

            return Array.map (Margin.quantiles model.Margins[response]) found, beyond
        }

    /// P(X <= x), for any x.
    let internal levelOf (margin: Margin) (x: float) : float =
        match margin, Margin.support margin with
        | _, (least, _) when x <= least -> 0.0
        | _, (_, most) when x >= most -> 1.0
        | Margin.Empirical knots, _ when x < knots.Values[0] -> 0.0
        | Margin.Empirical knots, _ when x >= Array.last knots.Values -> 1.0
        // All of a tied value counts, as it does in simulated rows.
        | Margin.Empirical knots, _ -> Empirical.cdf knots (Math.BitIncrement x)
        | _ -> (Margin.probabilities margin [| x |])[0]

    /// P(lower < X <= upper). A bound may be infinite.
    let probability
        (execution: Execution)
        (seed: int64)
        (lower: float seq)
        (upper: float seq)
        (model: JointModel)
        : Result<Approximation, VineError> =
        let low, high = Seq.toArray lower, Seq.toArray upper

        seq {
            if low.Length <> model.Copula.Dimension || high.Length <> model.Copula.Dimension then
                $"the bounds have {low.Length} and {high.Length} values, and the model {model.Copula.Dimension} variables"

            for name, a, b in Seq.zip3 model.Copula.Names low high do
                if not (a <= b) then
                    $"the bounds of '{name}' are {show a} and {show b}, but must rise"
        }
        |> requireNone ErrorKind.InvalidData
        |> Result.bind (fun () ->
            Probability.ofMixture
                execution
                seed
                (Array.map2 levelOf model.Margins low)
                (Array.map2 levelOf model.Margins high)
                model.Copula)

    [<Literal>]
    let private Replicates = 16

    /// Value at risk and expected shortfall of the loss, which is the sum of the variables times these weights. For a
    /// portfolio of returns, give minus its holdings. The `draws` are split over 16 scrambled Sobol sequences.
    let risk
        (execution: Execution)
        (seed: int64)
        (draws: int)
        (weights: float seq)
        (levels: float seq)
        (model: JointModel)
        : Result<Risk list, VineError> =
        let factors, listed, each = Seq.toArray weights, Seq.toArray levels, draws / Replicates

        let lossesOf (replicate: int) : float[] =
            let options = {
                Simulation.defaults with
                    Seed = int64 (RandomStream.bits replicate (RandomStream.ofSeed seed))
                    Sampler = Sampler.Sobol
            }

            let piece = max Strip.Rows ((1 <<< 21) / factors.Length)
            let losses = Array.zeroCreate<float> each

            for first in 0..piece .. each - 1 do
                JointModel.sample
                    (Execution.serial execution)
                    { options with FirstRow = first }
                    (min piece (each - first))
                    model
                |> certain
                |> Array.iteri (fun variable ->
                    Array.iteri (fun row x -> losses[first + row] <- losses[first + row] + factors[variable] * x))

            Array.sort losses

        let measures (level: float) (sorted: float[]) : float * float =
            let quantile = sorted[int (ceil (level * float sorted.Length)) - 1]
            quantile, quantile + (sorted |> Array.averageBy (fun loss -> max 0.0 (loss - quantile))) / (1.0 - level)

        result {
            do! ConditionalQuantiles.checkLevels listed

            do!
                requireNone ErrorKind.InvalidOption [
                    if factors.Length <> model.Copula.Dimension || not (Array.forall Double.IsFinite factors) then
                        $"the sum needs a finite weight for each of the {model.Copula.Dimension} variables"
                    if draws > 200_000_000 || float each * (1.0 - Array.max listed) < 10.0 then
                        $"the level {show (Array.max listed)} needs from {show (ceil (160.0 / (1.0 - Array.max listed)))} to 200,000,000 draws, not {draws}"
                ]

            let replicates = Execution.map execution Replicates lossesOf
            let pooled = Array.sort (Array.concat replicates)

            return [
                for level in listed do
                    let quantiles, shortfalls = Array.map (measures level) replicates |> Array.unzip
                    let quantile, shortfall = measures level pooled

                    {
                        Level = level
                        ValueAtRisk = { Checked.meanOf quantiles with Value = quantile }
                        ExpectedShortfall = { Checked.meanOf shortfalls with Value = shortfall }
                    }
            ]
        }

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
    /// Rows given that some variables have these values, as one array for each variable, with the effective size of
    /// `Conditioning.sample`. `given` pairs a variable's place, from 0, with its value in the data's units. A value
    /// beyond its margin's reach is refused.
    let sampleGiven
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (given: (int * float) seq)
        (model: JointModel)
        : Result<float[][] * float option, VineError> =
        let listed = Seq.toList given

        let toLevel (variable: int, x: float) : Result<int * float, VineError> =
            result {
                do!
                    require (variable >= 0 && variable < model.Copula.Dimension) ErrorKind.InvalidOption (fun () ->
                        $"there is no variable {variable} to hold")

                let name, margin = model.Copula.Names[variable], model.Margins[variable]
                do! MarginQuestions.checkGiven name margin x
                let! levels = MarginQuestions.positions name margin [| x |]
                return variable, levels[0]
            }

        result {
            let! levels = traverse toLevel listed

            let! drawn =
                Conditioning.ofMixture (Execution.part 0.0 0.9 execution) options rows (List.ofArray levels) model.Law

            let! columns = JointModel.valuesOf (Execution.part 0.9 1.0 execution) model drawn.Data

            return
                List.fold
                    (fun (all: float[][]) (variable, x) -> Array.updateAt variable (Array.create rows x) all)
                    columns
                    listed,
                drawn.EffectiveSize
        }

    /// The response's quantiles on the copula scale. `others` has the positions of all other variables.
    let private quantilesOf
        (execution: Execution)
        (response: int)
        (levels: float[])
        (model: JointModel)
        (rows: int)
        (others: float[][])
        : float[][] =
        let gappy, complete =
            Array.init rows id
            |> Array.partition (fun row -> others |> Array.exists (fun column -> Double.IsNaN column[row]))

        let found, middle = levels |> Array.map (fun _ -> Array.zeroCreate rows), float complete.Length / float rows

        if complete.Length > 0 then
            CopulaData(None, others |> Array.map (fun column -> Array.map (Array.get column) complete))
            |> ConditionalQuantiles.ofColumns
                (Execution.part 0.0 middle execution)
                response
                levels
                model.Law
                complete.Length
            |> Array.iteri (fun level -> Array.iteri (fun place u -> found[level][complete[place]] <- u))

        if gappy.Length > 0 then
            let columns = Array.insertAt response (Array.create rows nan) others
            // About 200 particles lie beyond the outermost level.
            let outermost = levels |> Array.map (fun level -> min level (1.0 - level)) |> Array.min

            let particles =
                int (Numerics.BitOperations.RoundUpToPowerOf2(uint (Math.Clamp(200.0 / outermost, 2048.0, 262144.0))))

            Completion.iter (Execution.part middle 1.0 execution) 0L particles model.Law columns gappy (fun row own ->
                let place = Array.IndexOf(own.Missing, response)
                levels |> Array.iteri (fun index level -> found[index][row] <- own.Quantile place level))

        found

    /// For each level, the response's quantile in each row, given the other variables that the row has. A covariate
    /// beyond an empirical margin, or absent from a discrete one, counts as its nearest value; the second result says
    /// how many were.
    let predict
        (execution: Execution)
        (response: int)
        (levels: float seq)
        (model: JointModel)
        (names: string seq)
        (columns: float[] seq)
        : Result<float[][] * int, VineError> =
        let listed = Seq.toArray levels

        result {
            do! ConditionalQuantiles.checkLevels listed

            do!
                require (not model.HasFilters) ErrorKind.Mismatch (fun () ->
                    "a model with filters describes only the next period; simulate it with given values instead")

            let! table = CopulaData.ofColumns names columns
            let! others = ConditionalQuantiles.covariatesIn response model.Copula.First table

            do!
                requireNone ErrorKind.Mismatch [
                    match model.Margins[response] with
                    | Margin.Category(knots, _) when knots.Values.Length > 2 ->
                        $"the levels of '{model.Copula.Names[response]}' have no order, and so no quantiles; impute it to get its most probable level"
                    | _ -> ()
                ]

            let shown, margins =
                Array.removeAt response (Array.ofList model.Copula.Names), Array.removeAt response model.Margins

            let! positions = traverse id (Array.map3 MarginQuestions.positions shown margins others.Columns)

            return
                quantilesOf execution response listed model table.Rows positions
                |> Array.map (MarginValues.quantiles model.Margins[response]),
                Array.sum (Array.map2 MarginQuestions.countBeyond margins others.Columns)
        }

    /// P(lower < X <= upper). A bound may be infinite. An event that lies wholly beyond the end of an estimated margin
    /// is refused, because its probability is unknown and not 0.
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
            Array.map3 MarginQuestions.between (Array.ofList model.Copula.Names) model.Margins (Array.zip low high)
            |> traverse id)
        |> Result.bind (fun ends ->
            Probability.ofMixture execution seed (Array.map fst ends) (Array.map snd ends) model.Law)

    /// Value at risk and expected shortfall of the loss, which is the sum of the variables times these weights. For a
    /// portfolio of returns, give minus its holdings, or take `Portfolio.risk`. The `draws` are split over 16 scrambled
    /// Sobol sequences.
    let risk
        (execution: Execution)
        (seed: int64)
        (draws: int)
        (weights: float seq)
        (levels: float seq)
        (model: JointModel)
        : Result<Risk list, VineError> =
        let factors, listed, each = Seq.toArray weights, Seq.toArray levels, draws / Losses.Replicates

        let lossesOf (replicate: int) : float[] =
            let options = Losses.sequence seed replicate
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

        result {
            do! Losses.check draws listed

            do!
                requireNone ErrorKind.InvalidOption [
                    if factors.Length <> model.Copula.Dimension || not (Array.forall Double.IsFinite factors) then
                        $"the sum needs a finite weight for each of the {model.Copula.Dimension} variables"
                ]

            let sequences = Execution.map execution Losses.Replicates lossesOf
            let all = Array.sort (Array.concat sequences)

            return [
                for level in listed do
                    let quantile, shortfall = Losses.pooled level sequences all
                    { Level = level; ValueAtRisk = quantile; ExpectedShortfall = shortfall }
            ]
        }

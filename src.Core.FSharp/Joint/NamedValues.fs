namespace VineFunctional.Core

/// The questions of `JointValues`, with variables given by name, in any letter case that tells them apart.
[<RequireQualifiedAccess>]
module NamedValues =
    let internal placed (names: string list) (values: (string * float) seq) : Result<(int * float)[], VineError> =
        result {
            let! found =
                values
                |> traverse (fun (name, value) -> Names.placeOf names name |> Result.map (fun place -> place, value))

            do!
                found
                |> Seq.countBy fst
                |> Seq.filter (fun (_, count) -> count > 1)
                |> Seq.map (fun (place, _) -> $"'{names[place]}' is given twice")
                |> requireNone ErrorKind.InvalidOption

            return found
        }

    /// A value for every variable, which is `otherwise` for those that are not named.
    let internal filled
        (names: string list)
        (otherwise: float)
        (values: (string * float) seq)
        : Result<float[], VineError> =
        placed names values
        |> Result.map (
            Array.fold (fun all (place, value) -> Array.updateAt place value all) (Array.create names.Length otherwise)
        )

    /// P(X <= x) under one variable's margin. A filter's is that of the next period. `x` is in the data's units. An
    /// unknown name, or a value that is NaN, is refused.
    let cdf (name: string) (x: float) (model: JointModel) : Result<float, VineError> =
        result {
            let! place = Names.placeOf model.Copula.Names name

            do!
                require (not (System.Double.IsNaN x)) ErrorKind.InvalidData (fun () ->
                    $"the value of '{name}' is missing")

            do! MarginQuestions.checkReach name model.Margins[place] (-infinity, x)
            do! MarginQuestions.checkReach name model.Margins[place] (System.Math.BitDecrement x, infinity)
            return MarginQuestions.levelOf model.Margins[place] x
        }

    /// A quantile of one variable's margin. An unknown name, or a level that is not strictly between 0 and 1, is
    /// refused.
    let quantile (name: string) (level: float) (model: JointModel) : Result<float, VineError> =
        result {
            let! place = Names.placeOf model.Copula.Names name
            do! ConditionalQuantiles.checkLevels [| level |]
            return (MarginValues.quantiles model.Margins[place] [| level |])[0]
        }

    /// Rows given that these variables have these values, as `JointValues.sampleGiven` gives them.
    let sampleGiven
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (given: (string * float) seq)
        (model: JointModel)
        : Result<float[][] * float option, VineError> =
        placed model.Copula.Names given
        |> Result.bind (fun held -> JointValues.sampleGiven execution options rows held model)

    /// The response's quantiles in each row of some columns, as `JointValues.predict` gives them.
    let predict
        (execution: Execution)
        (response: string)
        (levels: float seq)
        (model: JointModel)
        (names: string seq)
        (columns: float[] seq)
        : Result<float[][] * int, VineError> =
        Names.placeOf model.Copula.Names response
        |> Result.bind (fun place -> JointValues.predict execution place levels model names columns)

    /// The probability that some variables are above these values, and others at most those. `above` and `atMost` pair
    /// names with values in the data's units. It refuses an unknown name, and what `JointValues.probability` does.
    let probability
        (execution: Execution)
        (seed: int64)
        (above: (string * float) seq)
        (atMost: (string * float) seq)
        (model: JointModel)
        : Result<Approximation, VineError> =
        result {
            let! lower = filled model.Copula.Names -infinity above
            let! upper = filled model.Copula.Names infinity atMost
            return! JointValues.probability execution seed lower upper model
        }

    /// Value at risk and expected shortfall of the sum of these variables times their weights, which is the loss.
    /// `weights` pairs names with weights, and the other variables get 0. The result has one entry for each level. An
    /// unknown name, or too few draws for the highest level, is refused.
    let risk
        (execution: Execution)
        (seed: int64)
        (draws: int)
        (weights: (string * float) seq)
        (levels: float seq)
        (model: JointModel)
        : Result<Risk list, VineError> =
        filled model.Copula.Names 0.0 weights
        |> Result.bind (fun all -> JointValues.risk execution seed draws all levels model)

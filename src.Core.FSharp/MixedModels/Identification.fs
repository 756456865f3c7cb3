namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// One parameter of a mixed model's covariance.
[<NoEquality; NoComparison>]
type internal VarianceParameter = {
    /// The design's column, if it is the variance of a random effect.
    Effect: int option
    /// Sigma as a multiple of the fitted one, and the rest, after a step in this parameter alone.
    Move: float -> float * Spread * Serial
    /// Whether it belongs to the errors, and not to the random effects.
    IsOfErrors: bool
}

/// What the visits can tell about each part of a mixed model's variance. Two visits have three moments, for instance,
/// and a random intercept and slope with errors have four parameters. The fit's own coordinates hide that, because it
/// then ends on a bound, or anywhere along a ridge. So this takes Fisher's information in parameters without bounds.
[<NoEquality; NoComparison>]
type internal Identification = {
    Parameters: VarianceParameter[]
    /// The inverse of the information. It is huge along a ridge.
    Inverse: Matrix<float>
    /// The parameters that lie along one.
    Unidentified: VarianceParameter[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Identification =
    /// For central differences.
    [<Literal>]
    let Step = 1e-5

    let private ofErrors (move: float -> float * Spread * Serial) : VarianceParameter = {
        Effect = None
        Move = move
        IsOfErrors = true
    }

    let private ofSerial (errors: ErrorStructure) (serial: Serial) : (float -> Serial) list =
        match serial with
        | _ when errors.IsIndependent -> []
        | Serial.ByLag phi -> [ fun by -> Serial.ByLag(phi + by) ]
        | Serial.ByTime(range, noise) -> [
            yield fun by -> Serial.ByTime(range * exp by, noise)
            if errors.IsAutoregressive then
                yield fun by -> Serial.ByTime(range, noise + by)
          ]
        | Serial.Matrix entries ->
            let moved (moves: int -> int -> bool) (by: float) : Serial =
                Serial.Matrix(entries |> Array.mapi (fun k -> Array.mapi (fun l r -> if moves k l then r + by else r)))

            if errors.IsCompoundSymmetry then
                [ moved (<>) ]
            else
                [
                    for a in 1 .. entries.Length - 1 do
                        for b in 0 .. a - 1 -> moved (fun k l -> max k l = a && min k l = b)
                ]

    let private parametersOf (summary: MixedLikelihood.Summary) (mixed: Mixed) : VarianceParameter[] =
        let (spread, serial), scaling = mixed.Covariance, summary.Scaling
        let random, first = spread.Random, summary.Patterns[0]
        let total = Covariance.variance spread first.Places[0] first.Visits[0]

        // The weight of each effect in a standardised one, so that a time such as the year does not look like a ridge.
        let standard (i: int) (k: int) : float =
            if random[i] = 0 then (if k = i then 1.0 else 0.0)
            elif k = i then 1.0 / scaling.Scales[random[i]]
            elif random[k] = 0 then -scaling.Centres[random[i]] / scaling.Scales[random[i]]
            else 0.0

        let withEffects (change: int -> int -> float -> float) : Spread = {
            spread with
                Effects = spread.Effects |> Array.mapi (change >> Array.mapi)
        }

        let withScale (scale: ErrorScale) : float * Spread * Serial = 1.0, { spread with Scale = scale }, serial

        [|
            for i in 0 .. random.Length - 1 do
                for j in 0..i do
                    let share (k: int) (l: int) : float = standard i k * standard j l + standard j k * standard i l

                    {
                        Effect = if i = j then Some random[i] else None
                        Move = fun by -> 1.0, withEffects (fun k l own -> own + by * total * share k l), serial
                        IsOfErrors = false
                    }

            ofErrors (fun by -> exp by, withEffects (fun _ _ own -> own * exp (-2.0 * by)), serial)

            match spread.Scale with
            | ErrorScale.Constant -> ()
            | ErrorScale.Power(origin, exponent) ->
                ofErrors (fun by -> withScale (ErrorScale.Power(origin, exponent + by)))
            | ErrorScale.ByVisit scales ->
                for place in 1 .. scales.Length - 1 do
                    ofErrors (fun by ->
                        withScale (ErrorScale.ByVisit(Array.updateAt place (scales[place] * exp by) scales)))

            for move in ofSerial mixed.Errors serial do
                ofErrors (fun by -> 1.0, spread, move by)
        |]

    /// The sum over subjects of tr (W V_i W V_j) / 2, where W inverts their covariance and V_i is its derivative.
    let private information
        (mixed: Mixed)
        (parameters: VarianceParameter[])
        (pattern: MixedLikelihood.Pattern)
        : Matrix<float> =
        let size = pattern.Places.Length

        let matrixOf (spread: Spread, serial: Serial) : Matrix<float> =
            let entry = Covariance.between spread serial pattern.Places pattern.Visits
            Matrix<float>.Build.Dense(size, size, fun a b -> entry a b)

        let slope (parameter: VarianceParameter) : Matrix<float> =
            let at (by: float) : Matrix<float> =
                let sigma, spread, serial = parameter.Move by

                sigma
                * sigma
                * matrixOf ((if parameter.IsOfErrors then { spread with Random = [||] } else spread), serial)

            // The covariance is linear in the random effects' parameters, so their step can be long.
            let step = if parameter.IsOfErrors then Step else 1.0
            (at step - at -step) / (2.0 * step)

        let root = (matrixOf mixed.Covariance).Cholesky().Factor.Inverse()

        let rows =
            parameters
            |> Array.map (fun own -> (root * slope own).TransposeAndMultiply(root).ToColumnMajorArray())
            |> Matrix<float>.Build.DenseOfRowArrays

        0.5 * pattern.Subjects * rows.TransposeAndMultiply rows

    /// None for a model without random effects, whose variances are those of its visits.
    let ofMixed (summary: MixedLikelihood.Summary) (mixed: Mixed) : Identification option =
        if (fst mixed.Covariance).Random.Length = 0 then
            None
        else
            let parameters = parametersOf summary mixed
            let whole = summary.Patterns |> Seq.map (information mixed parameters) |> Seq.reduce (+)

            let units =
                Matrix<float>.Build.DenseOfDiagonalVector(whole.Diagonal().Map(fun own -> 1.0 / sqrt (own + 1e-30)))

            let solved = (units * whole * units).Evd Symmetricity.Symmetric

            let spreads =
                Matrix<float>.Build.DenseOfDiagonalVector(solved.D.Diagonal().Map(fun own -> 1.0 / max own 1e-13))

            let scaled = (solved.EigenVectors * spreads).TransposeAndMultiply solved.EigenVectors

            Some {
                Parameters = parameters
                Inverse = units * scaled * units
                Unidentified = [|
                    for index, own in Array.indexed parameters do
                        if scaled[index, index] > 1e9 then
                            own
                |]
            }

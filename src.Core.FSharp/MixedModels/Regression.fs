namespace VineFunctional.Core

open MathNet.Numerics
open MathNet.Numerics.LinearAlgebra

/// Coefficients on a design, with a normal response's standard deviation or a gamma response's shape.
type internal Regression = { Coefficients: float[]; Dispersion: float }

/// Observations with the design's columns and the response centred and scaled, so that cross products lose no digits.
/// The response is the last entry of a row.
[<NoEquality; NoComparison>]
type internal Standardised = { Centres: float[]; Scales: float[] }

[<RequireQualifiedAccess>]
module internal Regression =
    let dot (a: float[]) (b: float[]) : float =
        let mutable total = 0.0

        for index in 0 .. a.Length - 1 do
            total <- total + a[index] * b[index]

        total

    let standardise (observations: (float[] * float)[]) : Standardised =
        let width = (fst observations[0]).Length
        let entry (column: int) (x: float[], y: float) : float = if column = width then y else x[column]

        let centres =
            Array.init (width + 1) (fun column ->
                if column = 0 then 0.0 else Array.averageBy (entry column) observations)

        let scaleOf (column: int) : float =
            let spread =
                observations |> Array.averageBy (fun row -> pown (entry column row - centres[column]) 2) |> sqrt
            // A constant column stays near 0, and shows as collinear.
            if spread > 1e-12 * abs centres[column] then spread else 1.0 + abs centres[column]

        { Centres = centres; Scales = Array.init (width + 1) scaleOf }

    let row (scaling: Standardised) (x: float[], y: float) : float[] =
        Array.init (x.Length + 1) (fun column ->
            ((if column = x.Length then y else x[column]) - scaling.Centres[column]) / scaling.Scales[column])

    /// Coefficients on the original scale, from those of the standardised response on the standardised design.
    let restore (scaling: Standardised) (coefficients: float[]) : float[] =
        let slopes = coefficients |> Array.mapi (fun column b -> b * Array.last scaling.Scales / scaling.Scales[column])
        Array.updateAt 0 (slopes[0] + Array.last scaling.Centres - dot slopes scaling.Centres) slopes

    /// Adds a b' to a square matrix stored by rows.
    let accumulate (sums: float[]) (offset: int) (a: float[]) (b: float[]) : unit =
        for i in 0 .. a.Length - 1 do
            for j in 0 .. b.Length - 1 do
                sums[offset + i * b.Length + j] <- sums[offset + i * b.Length + j] + a[i] * b[j]

    let private crossProducts (scaling: Standardised) (observations: (float[] * float)[]) : Matrix<float> =
        let size = scaling.Scales.Length
        let sums = Array.zeroCreate (size * size)

        for observation in observations do
            let z = row scaling observation
            accumulate sums 0 z z

        Matrix<float>.Build.Dense(size, size, sums)

    /// The regression of column `target` on the columns `on`, from cross products, with its residual sum of squares.
    let solve (cross: Matrix<float>) (on: int[]) (target: int) : float[] * float =
        let right = Vector<float>.Build.Dense(on.Length, fun i -> cross[on[i], target])
        let solution = Matrix<float>.Build.Dense(on.Length, on.Length, fun i j -> cross[on[i], on[j]]).Solve right
        solution.ToArray(), cross[target, target] - solution * right

    /// Refuses a design in which a column, or the response, is a linear function of those before it, and names them.
    let checkRank (names: string[]) (observations: (float[] * float)[]) : Result<unit, VineError> =
        let cross = crossProducts (standardise observations) observations

        let complaint (column: int) : string option =
            let weights, residual = solve cross [| 0 .. column - 1 |] column
            let what = if column = names.Length then "the response" else $"covariate '{names[column]}'"

            match
                [
                    for other in 1 .. column - 1 do
                        if abs weights[other] > 1e-5 then
                            $"'{names[other]}'"
                ]
            with
            | _ when residual > 1e-10 * float observations.Length -> None
            | [] -> Some $"{what} is constant"
            | others -> Some $"""{what} is collinear with {String.concat ", " others}; leave one out"""

        requireNone ErrorKind.InvalidData (Seq.choose complaint (seq { 1 .. names.Length }))

    /// By maximum likelihood.
    let normal (observations: (float[] * float)[]) : Regression =
        let scaling = standardise observations
        let width = scaling.Scales.Length - 1
        let coefficients, residual = solve (crossProducts scaling observations) [| 0 .. width - 1 |] width

        {
            Coefficients = restore scaling coefficients
            Dispersion = scaling.Scales[width] * sqrt (residual / float observations.Length)
        }

    /// A gamma model with a log link, by Fisher scoring, whose weights are then all equal. Responses must be positive.
    let gamma (observations: (float[] * float)[]) : Regression =
        let deviance (coefficients: float[]) : float =
            observations
            |> Array.averageBy (fun (x, y) -> let r = log y - dot coefficients x in exp r - r - 1.0)

        let rec score (current: float[]) (length: float) (roundsLeft: int) : float[] =
            let step =
                (normal (observations |> Array.map (fun (x, y) -> x, y * exp -(dot current x) - 1.0))).Coefficients

            let next = Array.map2 (fun b change -> b + length * change) current step
            let gain = deviance current - deviance next

            if roundsLeft = 0 || abs gain < 1e-15 then current
            elif gain > 0.0 then score next 1.0 (roundsLeft - 1)
            else score current (0.3 * length) (roundsLeft - 1)

        // At a small shape the mean of ln y lies far below ln of the mean, and a step from there would overshoot.
        let slopes = (normal (observations |> Array.map (fun (x, y) -> x, log y))).Coefficients
        let lift = log (observations |> Array.averageBy (fun (x, y) -> y * exp -(dot slopes x)))
        let coefficients = score (Array.updateAt 0 (slopes[0] + lift) slopes) 1.0 200
        let excess (shape: float) : float = log shape - SpecialFunctions.DiGamma shape
        // ln k - digamma k rises with 1 / k, and is at least half of it.
        let inverse = Roots.rising (fun t -> if t = 0.0 then 0.0 else excess (1.0 / t)) (deviance coefficients) 0.0
        { Coefficients = coefficients; Dispersion = 1.0 / inverse.Value }

namespace VineFunctional.Core

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra

/// A coefficient of the margins, with what a trial reports of it.
type CoefficientEstimate = {
    /// Its name and value.
    Coefficient: MarginCoefficient
    /// None for an effect that the model leaves out, and for a variance that the data does not tell from another or
    /// from 0.
    StandardError: float option
    /// From the t distribution. A dispersion's is taken on the log scale, and a correlation's on Fisher's.
    Interval: (float * float) option
    /// Two-sided, for an effect of 0. None for a dispersion.
    PValue: float option
} with

    override this.ToString() : string =
        let error = this.StandardError |> Option.fold (fun _ own -> " ± " + Display.number own) ""

        let interval =
            this.Interval
            |> Option.fold (fun _ (low, high) -> $", from {Display.number low} to {Display.number high}") ""

        let p = this.PValue |> Option.fold (fun _ own -> $", p = {Display.number own}") ""
        $"{this.Coefficient}{error}{interval}{p}"

/// How the estimates of the margins' coordinates vary.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Scatter =
    | Covariance of Matrix<float>
    /// Each subject's influence on each coordinate, and how many parameters of dependence were estimated beside them.
    | Sandwich of influences: Matrix<float> * others: int

[<NoEquality; NoComparison>]
type internal Uncertainty = {
    Parameterisation: Parameterisation<VisitMargins>
    Scatter: Scatter
    /// For each coefficient of a mixed model's variance, the standard error that the visits allow. It is infinite where
    /// they do not tell that part from another.
    LeastError: int -> float
}

[<RequireQualifiedAccess>]
module internal Information =
    /// The inverse of the observed information, from differences of the gradient in steps that suit the subjects'
    /// `scores`. Coordinates that are not `isFree`, and directions in which the likelihood is flat, are held.
    let inverse
        (isFree: int -> float -> bool)
        (gradientAt: float[] -> float[])
        (point: float[])
        (scores: Matrix<float>)
        : Result<Matrix<float>, VineError> =
        let steps = scores.ColumnNorms(2.0).ToArray() |> Array.map (fun size -> min 1e-3 (0.02 / size))
        let free = Array.init point.Length (fun index -> isFree index steps[index])

        let column (index: int) : float[] =
            let at (by: float) : float[] = gradientAt (Array.updateAt index (point[index] + by) point)

            if free[index] then
                Array.map2 (-) (at (-steps[index])) (at steps[index])
                |> Array.mapi (fun other change -> if free[other] then change / (2.0 * steps[index]) else 0.0)
            else
                Array.zeroCreate point.Length

        let raw = Matrix<float>.Build.DenseOfColumnArrays(Array.init point.Length column)

        let units =
            Matrix<float>
                .Build.DenseOfDiagonalVector(
                    raw.Diagonal().Map(fun own -> if abs own > 1e-5 then 1.0 / sqrt (abs own) else 0.0)
                )

        let scaled = 0.5 * units * (raw + raw.Transpose()) * units

        match
            if Seq.forall Double.IsFinite (scaled.Enumerate()) then
                Some(scaled.Evd Symmetricity.Symmetric)
            else
                None
        with
        | Some solved when solved.EigenValues[0].Real > -0.02 ->
            let inverses = solved.D.Map(fun own -> if own > 1e-6 then 1.0 / own else 0.0)
            Ok(units * solved.EigenVectors * inverses * solved.EigenVectors.Transpose() * units)
        | _ ->
            refuse
                ErrorKind.InvalidData
                "the fit is not at a maximum of the likelihood, so it has no standard errors; try a model with fewer parameters"

    /// The subjects at a visit, or at any, less the design's columns that stay the same within each of them.
    let private degreesOfFreedom (study: Study) (visit: int option) : float * float =
        let designs =
            study.Panel
            |> Array.map (Array.choose Panel.observed >> Array.map fst)
            |> Array.filter (Array.isEmpty >> not)

        let isSteady (column: int) : bool =
            designs |> Array.forall (fun own -> own |> Array.forall (fun x -> x[column] = own[0][column]))

        match visit with
        | Some own -> (fst study.Observed[own - 1]).Length, (Study.allColumns study).Length
        | None -> designs.Length, (Array.filter isSteady (Study.allColumns study)).Length
        ||> fun subjects columns -> float subjects, float (subjects - columns)

    /// The standard error along a slope, and its degrees of freedom. A sandwich is too small in a small sample, so it
    /// grows with the parameters that were estimated; and it is noisy, so its degrees of freedom are Satterthwaite's.
    let private errorAlong (scatter: Scatter) (columns: int) (freedom: float) (slope: Vector<float>) : float * float =
        match scatter with
        | Scatter.Covariance covariance -> sqrt (slope * covariance * slope), freedom
        | Scatter.Sandwich(influences, others) ->
            let squares = (influences * slope).PointwisePower 2.0
            let total = squares.Sum()
            let noise = (squares - total / float squares.Count).PointwisePower(2.0).Sum()

            sqrt (total * (1.0 + float (columns + others) / freedom)),
            (if noise > 0.0 then min freedom (2.0 * total * total / noise) else freedom)

    /// By the delta method.
    let estimates
        (study: Study)
        (level: float)
        (margins: VisitMargins)
        (found: Uncertainty)
        : Result<CoefficientEstimate list, VineError> =
        let point, listed = found.Parameterisation.Start, MarginCoefficients.list study.Layout margins
        let columns = (Study.allColumns study).Length

        let degrees =
            listed
            |> List.map (fst >> _.Visit)
            |> List.distinct
            |> List.map (fun visit -> visit, degreesOfFreedom study visit)
            |> Map

        let slopes =
            Array.init point.Length (fun index ->
                let at (by: float) : float list =
                    MarginCoefficients.list
                        study.Layout
                        (found.Parameterisation.At(Array.updateAt index (point[index] + by) point))
                    |> List.map (fst >> _.Value)

                List.map2 (fun above below -> (above - below) / 2e-5) (at 1e-5) (at -1e-5) |> Array.ofList)

        let estimate (index: int) (own: MarginCoefficient, kind: CoefficientKind) : CoefficientEstimate =
            let slope = Vector<float>.Build.Dense(point.Length, fun other -> slopes[other][index])
            let local, freedom = errorAlong found.Scatter columns (snd degrees[own.Visit]) slope
            let least = if margins.IsMixed && not kind.IsEffect then found.LeastError index else 0.0
            // A fit that has run along a ridge to a bound looks far more certain than it is.
            let error = if least <= 2.0 * local then local else least
            let reach = Laws.tQuantile freedom (0.5 - 0.5 * level) * -error

            let interval =
                match kind with
                | _ when not (local > 0.0 && error < infinity) -> None
                | CoefficientKind.Effect
                | CoefficientKind.Exponent -> Some(own.Value - reach, own.Value + reach)
                | CoefficientKind.Positive when error < 10.0 * own.Value ->
                    Some(own.Value * exp (-reach / own.Value), own.Value * exp (reach / own.Value))
                | CoefficientKind.Correlation when error < 10.0 * (1.0 - own.Value * own.Value) ->
                    let width = reach / (1.0 - own.Value * own.Value)
                    Some(tanh (Math.Atanh own.Value - width), tanh (Math.Atanh own.Value + width))
                | _ -> None

            {
                Coefficient = own
                StandardError = interval |> Option.map (fun _ -> error)
                Interval = interval
                PValue =
                    if interval.IsSome && kind.IsEffect then
                        Some(2.0 * StudentT.CDF(0.0, 1.0, freedom, -abs own.Value / error))
                    else
                        None
            }

        degrees.Values
        |> Seq.filter (fun (_, freedom) -> freedom < 1.0)
        |> Seq.map (fun (subjects, _) ->
            $"{subjects} subjects are too few for the standard errors of so many coefficients")
        |> requireNone ErrorKind.InvalidData
        |> Result.map (fun () -> List.mapi estimate listed)

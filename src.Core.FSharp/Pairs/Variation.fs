namespace VineFunctional.Core

open System

/// How a non-simplified pair's Kendall's tau follows its conditioning variables.
type internal Variation = {
    /// Their sum is tau, or atanh tau when `Squashed`.
    Terms: Spline[]
    Squashed: bool
    /// The rotations where tau is positive and negative; None for a family that does not rotate.
    Positive: Rotation
    Negative: Rotation
    /// The effective number of parameters of the terms.
    Degrees: float
}

[<RequireQualifiedAccess>]
module internal Variation =
    /// At a tau of exactly 1 or -1 a pair has no density.
    [<Literal>]
    let LargestTau = 0.999999

    let variables (variation: Variation) : int[] = variation.Terms |> Array.collect _.Variables |> Array.distinct

    let relabel (label: int -> int) (variation: Variation) : Variation = {
        variation with
            Terms = variation.Terms |> Array.map (fun term -> { term with Variables = Array.map label term.Variables })
    }

    let bounded (tau: Lanes) : Lanes = smaller (constant LargestTau) (larger (constant -LargestTau) tau)

    let squash (x: Lanes) : Lanes =
        let decay = expm1 (-2.0 * abs x)
        bounded (withSignOf x (decay / (decay + 2.0)))

    /// Tau in each row, from the values of a variable in those rows.
    let tau (variation: Variation) (valuesOf: int -> float[]) : Lanes =
        let ofTerm (term: Spline) : Lanes =
            let columns = Array.map valuesOf term.Variables
            Strip.init columns[0].Length (Spline.at term columns)

        let sum = variation.Terms |> Array.map ofTerm |> Array.reduce (+)
        if variation.Squashed then squash sum else bounded sum

    /// sin (pi x / 2) / x on [-1, 1], as a polynomial in x^2.
    let private quarterSine: float[] =
        Array.scan (fun term k -> -term * pown (0.5 * Math.PI) 2 / float (2 * k * (2 * k + 1))) (0.5 * Math.PI) [|
            1..11
        |]

    /// The excess of theta over its value at independence is nearly proportional to the odds of tau.
    let private overOdds (excess: float -> float) : PiecewisePolynomial =
        PiecewisePolynomial(0.5, Array.map (fun odds -> excess (odds / (1.0 + odds)) / odds))

    let private frank: PiecewisePolynomial = overOdds (fun tau -> (Frank.thetaOfTau tau).Value)
    let private joe: PiecewisePolynomial = overOdds (fun tau -> (Joe.definition.WithTau tau [| 1.0 |]).Value[0] - 1.0)

    /// The families whose tau fixes a parameter over the whole range.
    let families: Family list = List.except [ Family.Independence ] Family.classic

    /// A family's unrotated formulas for a tau in each row. One that rotates takes |tau|.
    let byTau (family: Family) (parameters: float[]) : Lanes -> Formulas =
        let rho (tau: Lanes) : Lanes = tau * polynomial quarterSine (tau * tau)
        let odds (tau: Lanes) : Lanes = abs tau / (1.0 - abs tau)
        let through (ratio: PiecewisePolynomial) (x: Lanes) : Lanes = x * ratio.At x

        match family with
        | Family.Gaussian -> rho >> Gaussian.formulas
        | Family.Student -> rho >> Student.formulas (StudentScale parameters[1]) (StudentScale(parameters[1] + 1.0))
        // Clayton's formulas divide by theta, and reach independence to the last digit long before this.
        | Family.Clayton -> fun tau -> Clayton.formulas (larger (constant 1e-40) (2.0 * odds tau))
        | Family.Gumbel -> fun tau -> Gumbel.formulas (1.0 + odds tau)
        | Family.Frank -> fun tau -> Frank.formulas (withSignOf tau (through frank (odds tau)))
        | Family.Joe -> fun tau -> Joe.formulas (1.0 + through joe (odds tau))
        | _ -> invalidOp $"Internal error: the tau of {Family.name family} cannot vary."

    /// Rotates each row by the sign of its tau. These families' arguments can be exchanged.
    let rotated (positive: Rotation) (negative: Rotation) (tau: Lanes) (inner: Formulas) : Formulas =
        let flip (flips: Rotation -> bool) (u: Prob) : Prob =
            if flips positive = flips negative then
                Prob.complementIf (flips positive) u
            else
                Prob.ofLogit (
                    ifBelow
                        tau
                        0.0
                        (Prob.complementIf (flips negative) u).Logit
                        (Prob.complementIf (flips positive) u).Logit
                )

        let cdf (u: Prob) (v: Prob) : Prob =
            let under (rotation: Rotation) : Lanes = ((Rotate.formulas rotation inner).Cdf u v).Value
            Prob.ofUniform (ifBelow tau 0.0 (under negative) (under positive))

        if positive = negative then
            inner
        else
            Rotate.flipping (flip Rotate.flipsFirst) (flip Rotate.flipsSecond) cdf inner

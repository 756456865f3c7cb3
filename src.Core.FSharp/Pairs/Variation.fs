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

    /// The families whose tau fixes a parameter over the whole range.
    let families: Family list = Family.all |> List.filter (fun family -> (Family.definition family).ByTau.IsSome)

    /// Their names, with this word before the last.
    let familyNames (conjunction: string) : string =
        let names = families |> List.map Family.name |> List.toArray
        String.Join(", ", names[.. names.Length - 2]) + $" {conjunction} {Array.last names}"

    /// A family's unrotated formulas for a tau in each row. One that rotates takes |tau|.
    let byTau (family: Family) (parameters: float[]) : Lanes -> Formulas =
        match (Family.definition family).ByTau with
        | Some formulas -> formulas parameters
        | None -> invalidOp $"Internal error: the tau of {Family.name family} cannot vary."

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

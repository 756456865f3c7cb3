namespace VineFunctional.Core

/// An anticlockwise turn of a pair copula's density c.
type Rotation =
    /// c(u1, u2)
    | None = 0
    /// c(u2, 1 - u1)
    | By90 = 90
    /// c(1 - u1, 1 - u2)
    | By180 = 180
    /// c(1 - u2, u1)
    | By270 = 270

/// A rotation complements one argument or both, and a quarter turn also exchanges them.
module internal Rotate =
    let flipsFirst (rotation: Rotation) : bool = rotation = Rotation.By90 || rotation = Rotation.By180
    let flipsSecond (rotation: Rotation) : bool = rotation = Rotation.By180 || rotation = Rotation.By270
    let isQuarterTurn (rotation: Rotation) : bool = flipsFirst rotation <> flipsSecond rotation

    /// The rotation of the same copula with its arguments exchanged.
    let swapped (rotation: Rotation) : Rotation = if isQuarterTurn rotation then enum (360 - int rotation) else rotation

    /// The parameters of the unrotated copula with its arguments exchanged.
    let exchanged (family: Family) (parameters: float[]) : float[] =
        match (Family.definition family).Special.Exchanged with
        | Some exchange -> exchange parameters
        | None -> parameters

    /// The formulas with each argument complemented, or not, by `first` and `second`.
    let flipping (first: Prob -> Prob) (second: Prob -> Prob) (cdf: Prob -> Prob -> Prob) (inner: Formulas) : Formulas = {
        LogDensity = fun u v -> inner.LogDensity (first u) (second v)
        H = fun u v -> second (inner.H (first u) (second v))
        InverseH = fun u level -> second (inner.InverseH (first u) (second level))
        RoughCdf = None
        Cdf = cdf
    }

    /// The log density of `formulas`, without making the others.
    let logDensity (rotation: Rotation) (inner: Formulas) (u: Prob) (v: Prob) : Lanes =
        inner.LogDensity (Prob.complementIf (flipsFirst rotation) u) (Prob.complementIf (flipsSecond rotation) v)

    /// For a quarter turn, `inner` must have the exchanged parameters.
    let formulas (rotation: Rotation) (inner: Formulas) : Formulas =
        let first = Prob.complementIf (flipsFirst rotation)
        let second = Prob.complementIf (flipsSecond rotation)

        let cdf (u: Prob) (v: Prob) : Prob =
            let corner = inner.Cdf (first u) (second v)

            let value =
                match rotation with
                | Rotation.By90 -> v.Value - corner.Value
                | Rotation.By270 -> u.Value - corner.Value
                | _ -> u.Value + v.Value - corner.Complement.Value
            // The difference can round past the bounds of every copula.
            Prob.ofUniform (smaller (smaller u.Value v.Value) (larger (constant 0.0) value))

        if rotation = Rotation.None then inner else flipping first second cdf inner

    let tails (rotation: Rotation) (t: TailDependence) : TailDependence =
        match rotation with
        | Rotation.By90 -> { Lower = t.LowerUpper; Upper = t.UpperLower; LowerUpper = t.Upper; UpperLower = t.Lower }
        | Rotation.By180 -> { Lower = t.Upper; Upper = t.Lower; LowerUpper = t.UpperLower; UpperLower = t.LowerUpper }
        | Rotation.By270 -> { Lower = t.UpperLower; Upper = t.LowerUpper; LowerUpper = t.Lower; UpperLower = t.Upper }
        | _ -> t

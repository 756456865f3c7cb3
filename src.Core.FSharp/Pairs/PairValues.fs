namespace VineFunctional.Core

/// A pair copula's functions at many points. Each takes two arrays of equal length with values in [0, 1].
[<RequireQualifiedAccess>]
module PairValues =
    let private evaluate
        (formula: Lanes -> Lanes -> Lanes)
        (first: float[])
        (second: float[])
        : Result<float[], VineError> =
        let outside (argument: string) (values: float[]) : string seq =
            values
            |> Array.tryFindIndex (fun u -> not (u >= 0.0 && u <= 1.0))
            |> Option.map (fun row -> $"the {argument} argument is {show values[row]} at index {row}, outside [0, 1]")
            |> Option.toList
            |> Seq.ofList

        seq {
            if first.Length <> second.Length then
                $"the arguments have {first.Length} and {second.Length} values"

            yield! outside "first" first
            yield! outside "second" second
        }
        |> requireNone ErrorKind.InvalidData
        |> Result.map (fun () ->
            let values = Array.zeroCreate first.Length

            Strip.iter 0 first.Length (fun start count ->
                formula (Strip.load first start count) (Strip.load second start count)
                |> Strip.store values start count)

            values)

    /// `atZero` in the rows where u is 0, `atOne` where it is 1, and `inside` in the others.
    let private byEnd (u: Lanes) (atZero: Lanes) (atOne: Lanes) (inside: Lanes) : Lanes =
        ifAbove u 0.0 (ifBelow u 1.0 inside atOne) atZero

    /// h1 or its inverse where u1 is 0 or 1. A logit of 1e100 reaches every limit but one: as u1 goes to 0, the
    /// families built on Gumbel's approach h = u2^exponent only like a power of ln u1.
    let private limit (inverse: bool) (pair: PairCopula) (atOne: bool) (v: Prob) : Lanes =
        let family, parameters = Family.simplest pair.Family pair.Parameters

        match (Family.definition family).Special.LimitExponent with
        | Some exponentOf when atOne = Rotate.flipsFirst pair.Rotation ->
            let exponent =
                exponentOf (
                    if Rotate.isQuarterTurn pair.Rotation then
                        Rotate.exchanged family parameters
                    else
                        parameters
                )

            let flip = Prob.complementIf (Rotate.flipsSecond pair.Rotation)
            (flip (Prob.power (constant (if inverse then -(log exponent) else log exponent)) (flip v))).Value
        | _ ->
            let formulas = pair.Formulas()
            let u = Prob.ofLogit (constant (if atOne then 1e100 else -1e100))
            ((if inverse then formulas.InverseH else formulas.H) u v).Value

    let private conditional
        (inverse: bool)
        (pair: PairCopula)
        (formulas: Formulas)
        (given: Lanes)
        (free: Lanes)
        : Lanes =
        let v = Prob.ofUniform free
        let inside = ((if inverse then formulas.InverseH else formulas.H) (Prob.ofUniform given) v).Value
        let atZero = if Strip.largest -given = 0.0 then limit inverse pair false v else inside
        let atOne = if Strip.largest given = 1.0 then limit inverse pair true v else inside
        byEnd free free free (byEnd given atZero atOne inside)

    /// ln c(u1, u2). An argument of exactly 0 or 1 stands for the nearest that a double resolves, 5e-324 away.
    let logDensity (pair: PairCopula) (u1: float[]) (u2: float[]) : Result<float[], VineError> =
        evaluate (fun u v -> pair.Formulas().LogDensity (Prob.ofUniform u) (Prob.ofUniform v)) u1 u2

    /// C(u1, u2)
    let cdf (pair: PairCopula) (u1: float[]) (u2: float[]) : Result<float[], VineError> =
        let formula (u: Lanes) (v: Lanes) : Lanes =
            let inside = (pair.Formulas().Cdf (Prob.ofUniform u) (Prob.ofUniform v)).Value
            byEnd u u v (byEnd v v u inside)

        evaluate formula u1 u2

    /// P(U2 <= u2 | U1 = u1), the derivative of C in u1.
    let h1 (pair: PairCopula) (u1: float[]) (u2: float[]) : Result<float[], VineError> =
        evaluate (fun u v -> conditional false pair (pair.Formulas()) u v) u1 u2

    /// P(U1 <= u1 | U2 = u2), the derivative of C in u2.
    let h2 (pair: PairCopula) (u1: float[]) (u2: float[]) : Result<float[], VineError> =
        let swapped = PairCopula.swap pair
        evaluate (fun u v -> conditional false swapped (pair.SwappedFormulas()) v u) u1 u2

    /// The u2 at which h1 (u1, u2) is `level`.
    let inverseH1 (pair: PairCopula) (u1: float[]) (level: float[]) : Result<float[], VineError> =
        evaluate (fun u w -> conditional true pair (pair.Formulas()) u w) u1 level

    /// The u1 at which h2 (u1, u2) is `level`.
    let inverseH2 (pair: PairCopula) (level: float[]) (u2: float[]) : Result<float[], VineError> =
        let swapped = PairCopula.swap pair
        evaluate (fun w v -> conditional true swapped (pair.SwappedFormulas()) v w) level u2

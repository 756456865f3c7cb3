/// The partial derivatives of a pair copula, which are its h-functions and its density.
module internal VineFunctional.Core.PairPartials

/// The copula of (1 - u1, 1 - u2).
let survival (pair: PairCopula) : PairCopula =
    let turn (rotation: Rotation) : Rotation =
        if Family.rotates pair.Family then enum ((int rotation + 180) % 360) else rotation

    let turnBoth (varying: Variation) : Variation = {
        varying with
            Positive = turn varying.Positive
            Negative = turn varying.Negative
    }

    let parameters = (Family.definition pair.Family).Special.Reflected pair.Parameters
    PairCopula(pair.Family, parameters, turn pair.Rotation, Option.map turnBoth pair.Variation)

/// C and 1 - C, from the pair's formulas and its survival copula's. The smaller of the two keeps its digits.
let cdfAndComplement (formulas: Formulas) (survival: Formulas) (u: Prob) (v: Prob) : Lanes * Lanes =
    let outside = u.Complement.Value + v.Complement.Value
    let direct () : Lanes = (formulas.Cdf u v).Value
    let complement () : Lanes = outside - (survival.Cdf u.Complement v.Complement).Value
    // Between these bounds either way is precise enough, so most strips need only one.
    if Strip.largest outside < 0.999 then
        let rest = complement ()
        1.0 - rest, rest
    elif Strip.largest -outside < -0.001 then
        let cdf = direct ()
        cdf, 1.0 - cdf
    else
        direct (), complement ()

let source (pair: PairCopula) : PartialsSource =
    let flipped = survival pair

    let at (logits: float[]) : Partials =
        Strip.scoped (fun () ->
            let u, v = Prob.ofLogit (constant logits[0]), Prob.ofLogit (constant logits[1])
            let formulas = pair.Formulas()
            let cdf, complement = cdfAndComplement formulas (flipped.Formulas()) u v

            let derivatives = [|
                cdf
                (formulas.H u v).Log
                (pair.SwappedFormulas().H v u).Log
                formulas.LogDensity u v
            |]

            {
                LogCdf = Partials.logOfBoth (Strip.item 0 cdf) (Strip.item 0 complement)
                LogDerivatives = Array.map (Strip.item 0) derivatives
            })

    { Dimension = 2; At = (fun _ _ _ logits -> Checked.exact (at logits)); MaxEffort = 0 }

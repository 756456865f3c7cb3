/// The partial derivatives of a vine on three variables, each at most one integral over its central variable
/// (Killiches 2017, proposition 4.4). The integrals run on the logit scale, where the region near 1 is as wide as any.
module internal VineFunctional.Core.TriplePartials

/// The vine as left - centre - right. Both first-tree pairs take the centre first; `Outer` takes (left, right).
[<NoEquality; NoComparison>]
type Triple = {
    Left: int
    Centre: int
    Right: int
    ToLeft: PairCopula
    ToRight: PairCopula
    Outer: PairCopula
    /// The survival copula of `Outer`.
    Survival: PairCopula
}

/// The vine must have both its trees.
let ofVine (vine: Vine) : Triple =
    let order, partners = vine.Structure.Order, vine.Structure.Partners
    let centre = partners[0][0]

    {
        Left = order[0]
        Centre = centre
        Right = partners[1][0]
        ToLeft = PairCopula.swap (vine.Pairs[0][0])
        ToRight = if order[1] = centre then vine.Pairs[0][1] else PairCopula.swap (vine.Pairs[0][1])
        Outer = vine.Pairs[1][0]
        Survival = PairPartials.survival (vine.Pairs[1][0])
    }

/// The derivatives that include the central variable w, and so need no integral.
[<NoEquality; NoComparison>]
type private Slice = { Cdf: Lanes; Complement: Lanes; LogLeft: Lanes; LogRight: Lanes; LogBoth: Lanes }

let private slice (triple: Triple) (left: float) (right: float) (w: Prob) : Slice =
    let x, y = Prob.ofLogit (constant left), Prob.ofLogit (constant right)
    let toLeft, toRight = triple.ToLeft.Formulas(), triple.ToRight.Formulas()
    let centre (_: int) : float[] = Strip.toArray w.Value
    let oriented = triple.Outer.Given centre
    let outer = oriented.Straight()
    let widened = Prob.moved (Strip.variable w.Source.Count)
    let a, b = widened (toLeft.H w x), widened (toRight.H w y)
    let logLeft, logRight = toLeft.LogDensity w x, toRight.LogDensity w y
    let cdf, complement = PairPartials.cdfAndComplement outer (triple.Survival.Given(centre).Straight()) a b

    {
        Cdf = cdf
        Complement = complement
        LogLeft = logLeft + (outer.H a b).Log
        LogRight = logRight + (oriented.Swapped().H b a).Log
        LogBoth = logLeft + logRight + outer.LogDensity a b
    }

/// Quantiles of the centre given an outer variable: they bracket that pair's peak, however narrow it is.
let private landmarks (pair: PairCopula) (logit: float) : float[] =
    Strip.scoped (fun () ->
        let levels = Prob.ofLogit (Strip.ofArray [| -30.0; -12.0; -4.0; 0.0; 4.0; 12.0; 30.0 |])
        Strip.toArray (pair.SwappedFormulas().InverseH (Prob.ofLogit (constant logit)) levels).Logit)

/// The partials at one left and one right logit, for each of some rising logits of the centre.
let alongCentre
    (tolerance: float)
    (triple: Triple)
    (left: float)
    (right: float)
    (centres: float[])
    : Checked<Partials>[] =
    let integrands (logits: Lanes) : Lanes[] =
        let w = Prob.ofLogit logits
        let at = slice triple left right w
        let logWidth = w.Log + w.Complement.Log
        let width = exp logWidth

        [|
            at.Cdf * width
            at.Complement * width
            exp (at.LogLeft + logWidth)
            exp (at.LogRight + logWidth)
            exp (at.LogBoth + logWidth)
        |]

    let marks =
        Array.concat [ landmarks triple.ToLeft left; landmarks triple.ToRight right; [| -12.0; -4.0; 0.0; 4.0; 12.0 |] ]

    let lowest = min (Array.min marks) (List.min [ centres[0]; -(abs left); -(abs right) ]) - 38.0
    let breaks = Seq.append marks [ lowest; centres[0] - 4.0; centres[0] - 16.0 ]
    let beyond = centres |> Array.map (fun logit -> 1.0 / (1.0 + exp logit))

    let floors (stop: int) : float[] = [|
        1e-15 / (1.0 + exp -centres[stop])
        tolerance * beyond[stop]
        1e-290
        1e-290
        1e-290
    |]

    let integrals = RunningIntegral.upTo tolerance floors integrands breaks centres
    let l, c, r = 1 <<< triple.Left, 1 <<< triple.Centre, 1 <<< triple.Right

    Strip.scoped (fun () ->
        let at = slice triple left right (Prob.ofLogit (Strip.ofArray centres))

        let assemble (stop: int) (sums: float[]) : Partials =
            let derivatives = Array.zeroCreate 8
            derivatives[l] <- log sums[2]
            derivatives[r] <- log sums[3]
            derivatives[l ||| r] <- log sums[4]
            derivatives[c] <- log (Strip.item stop at.Cdf)
            derivatives[c ||| l] <- Strip.item stop at.LogLeft
            derivatives[c ||| r] <- Strip.item stop at.LogRight
            derivatives[7] <- Strip.item stop at.LogBoth

            {
                LogCdf = Partials.logOfBoth sums[0] (beyond[stop] + sums[1])
                LogDerivatives = derivatives
            }

        integrals |> Array.mapi (assemble >> Checked.map))

let source (triple: Triple) : PartialsSource = {
    Dimension = 3
    At =
        fun _ _ _ logits ->
            (alongCentre 1e-10 triple logits[triple.Left] logits[triple.Right] [| logits[triple.Centre] |])[0]
    MaxEffort = 0
}

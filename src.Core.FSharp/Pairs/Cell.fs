namespace VineFunctional.Core

/// Observations on the copula scale. A discrete one is an interval, from its left limit `Lower` up to `Upper`. Beside a
/// point mass, the continuous values are intervals of no width.
[<NoEquality; NoComparison>]
type internal Cell = { Upper: Prob; Lower: Prob option }

/// A pair's likelihood and conditional probabilities where either variable may be discrete
/// (Panagiotelis, Czado and Joe 2012). Differences of C serve where they keep their digits, and quadrature elsewhere.
[<RequireQualifiedAccess>]
module internal Cell =
    let private rule: Lazy<Rule> = lazy (Quadrature.legendre 4)

    /// ln (upper - lower)
    let logWidth (lower: Prob) (upper: Prob) : Lanes =
        upper.Log + lower.Complement.Log + log1mexp (smaller (constant -1e-300) (lower.Logit - upper.Logit))

    /// The weighted mean of some probabilities, exact at both ends.
    let private mean (parts: (Lanes * Prob)[]) : Prob =
        let logSum (side: Prob -> Prob) : Lanes =
            parts |> Array.map (fun (weight, u) -> log weight + (side u).Log) |> Array.reduce logAddExp

        Prob.ofLogit (logSum id - logSum _.Complement)

    /// The point this share of the way up an interval.
    let inside (share: Lanes) (cell: Cell) : Prob =
        match cell.Lower with
        | Some lower -> mean [| 1.0 - share, lower; share, cell.Upper |]
        | None -> cell.Upper

    /// Weighted points that stand for a cell.
    let private nodes (cell: Cell) : (Lanes * Prob)[] =
        match cell.Lower with
        | Some _ ->
            Array.map2
                (fun node weight -> constant weight, inside (constant node) cell)
                rule.Value.Nodes
                rule.Value.Weights
        | None -> [| constant 1.0, cell.Upper |]

    let private corner (formulas: Formulas) (u: Prob) (v: Prob) : Lanes =
        match formulas.RoughCdf with
        | Some cdf -> cdf u v
        | None -> (formulas.Cdf u v).Value

    /// P(V <= v | U in given). The formulas take U first.
    let private conditional (formulas: Formulas) (given: Cell) (v: Prob) : Prob =
        match given.Lower with
        | None -> formulas.H given.Upper v
        | Some lower ->
            let width = given.Upper.Value - lower.Value
            let share = (corner formulas given.Upper v - corner formulas lower v) / width
            // The difference has an absolute error near 1e-15.
            let margin = smaller share (1.0 - share) * width
            let differenced = log share - log1p -share

            let isUnsure = ifAbove margin 1e-9 (constant 0.0) (constant 1.0)

            if Strip.largest isUnsure = 0.0 then
                Prob.ofLogit differenced
            elif Strip.largest (isUnsure * (given.Upper.Logit - lower.Logit)) = 0.0 then
                Prob.ofLogit (ifAbove margin 1e-9 differenced (formulas.H given.Upper v).Logit)
            else
                let averaged = nodes given |> Array.map (fun (weight, u) -> weight, formulas.H u v) |> mean
                Prob.ofLogit (ifAbove margin 1e-9 differenced averaged.Logit)

    /// `free` given `given` as well. The formulas take `given` first.
    let conditioned (formulas: Formulas) (given: Cell) (free: Cell) : Cell =
        let upper = conditional formulas given free.Upper
        let below (lower: Prob) : Prob = Prob.ofLogit (smaller upper.Logit (conditional formulas given lower).Logit)
        { Upper = upper; Lower = Option.map below free.Lower }

    /// The mean density over the cells: the ratio of `free`'s width after conditioning to its width before.
    let private logRatio (formulas: Formulas) (given: Cell) (free: Cell) (after: Cell) : Lanes =
        let ratio = logWidth after.Lower.Value after.Upper - logWidth free.Lower.Value free.Upper
        let gap = smaller (after.Upper.Logit - after.Lower.Value.Logit) (free.Upper.Logit - free.Lower.Value.Logit)

        if Strip.largest -gap < -1e-6 then
            ratio
        else
            let middle = inside (constant 0.5) free
            let atMiddle = nodes given |> Array.map (fun (weight, u) -> log weight + formulas.LogDensity u middle)
            ifAbove gap 1e-6 ratio (Array.reduce logAddExp atMiddle)

    let private logMeanDensity (formulas: Formulas) (given: Cell) (free: Cell) : Lanes =
        logRatio formulas given free (conditioned formulas given free)

    /// A pair at two cells, within one scope: v given u, u given v, and ln of the cells' probability or density over what it
    /// would be under independence. They share their work.
    let step
        (straight: Lazy<Formulas>)
        (swapped: Lazy<Formulas>)
        (u: Cell)
        (v: Cell)
        : Lazy<Cell> * Lazy<Cell> * Lazy<Lanes> =
        let corners = ResizeArray<Prob * Prob * Lanes>()

        let at (first: Prob) (second: Prob) : Lanes =
            match
                corners.FindIndex(fun (a, b, _) -> obj.ReferenceEquals(a, first) && obj.ReferenceEquals(b, second))
            with
            | -1 ->
                let found = corner straight.Value first second
                corners.Add((first, second, found))
                found
            | place -> let _, _, found = corners[place] in found

        let vAfter = lazy (conditioned { straight.Value with RoughCdf = Some at } u v)
        let uAfter = lazy (conditioned { swapped.Value with RoughCdf = Some(fun second first -> at first second) } v u)
        let byV () : Lanes = logRatio straight.Value u v vAfter.Value
        let byU () : Lanes = logRatio swapped.Value v u uAfter.Value

        vAfter,
        uAfter,
        lazy
            (match u.Lower, v.Lower with
             // Where v is a point, only the width of u can be compared.
             | Some _, Some lower when Strip.largest (lower.Logit - v.Upper.Logit) = 0.0 ->
                 ifAbove (v.Upper.Logit - lower.Logit) 0.0 (byV ()) (byU ())
             | _, Some _ -> byV ()
             | Some _, None -> byU ()
             | None, None -> straight.Value.LogDensity u.Upper v.Upper)

    let logDensity (straight: Formulas) (swapped: Lazy<Formulas>) (u: Cell) (v: Cell) : Lanes =
        if u.Lower.IsNone && v.Lower.IsNone then
            straight.LogDensity u.Upper v.Upper
        else
            let _, _, found = step (Lazy<Formulas> straight) swapped u v
            found.Value

    /// Far in v's tail, the mass beyond v may come from a sliver at an end of U's cell, which nodes over the cell miss.
    /// So there, P(V <= v | U in given) is integrated over V's tail instead. `near` is its value elsewhere.
    let private inTail (swapped: Formulas) (given: Cell) (v: Prob) (near: Prob) : Prob =
        let size = abs v.Logit

        if Strip.largest size <= 16.0 then
            near
        else
            let logitBefore (logTail: Lanes) : Lanes = withSignOf v.Logit (log1mexp logTail - logTail)
            let logTail = -(softplus size)

            let term (node: float) (weight: float) : Lanes =
                let point = { Upper = Prob.ofLogit (logitBefore (logTail + log node)); Lower = None }
                log weight + logMeanDensity swapped point given

            let beyond = logTail + Array.reduce logAddExp (Array.map2 term rule.Value.Nodes rule.Value.Weights)
            Prob.ofLogit (ifAbove size 16.0 (ifBelow beyond -1.0 (logitBefore beyond) near.Logit) near.Logit)

    /// The v at which P(V <= v | U in given) is `level`, by Newton's method on the logits. `formulasOf pick` gives the pair
    /// with U first and with V first, in the rows that `pick` takes from a strip.
    let inverse (formulasOf: (Lanes -> Lanes) -> Formulas * Formulas) (given: Cell) (level: Prob) (count: int) : Prob =
        let start = (fst (formulasOf id)).InverseH (inside (constant 0.5) given) level
        let points, target = Strip.toArray (Strip.variable count start.Logit), level.Logit

        let missAndSlope (rows: int[]) : Lanes -> Lanes * Lanes =
            let (straight, swapped), target = formulasOf (Strip.pick rows), Strip.pick rows target

            // The search's scopes would free what these work out when they are first asked.
            let picked (u: Prob) : Prob =
                let own = Prob.moved (Strip.pick rows) u
                own.Prepare()
                own

            let given = { Upper = picked given.Upper; Lower = Option.map picked given.Lower }

            fun logit ->
                let v = Prob.ofLogit logit
                let found = conditional straight given v |> inTail swapped given v
                let miss = found.Logit - target
                let logSlope = logMeanDensity swapped { Upper = v; Lower = None } given

                // Differences of C hold no more digits than this.
                ifAbove (abs miss) 1e-7 miss (constant 0.0),
                exp (logSlope + v.Log + v.Complement.Log - found.Log - found.Complement.Log)

        // One row in the tails makes its whole strip take the costly formulas, so such rows are searched apart.
        let near, far =
            Array.init count id
            |> Array.partition (fun row -> max (abs points[row]) (abs (Strip.item row target)) < 11.0)

        Roots.risingInRows missAndSlope points near
        Roots.risingInRows missAndSlope points far
        Prob.ofLogit (Strip.ofArray points)

namespace VineFunctional.Core

/// A copula C and its mixed partial derivatives at one point, as logarithms.
[<NoEquality; NoComparison>]
type internal Partials = {
    /// ln C, with the relative precision of 1 - C where C is near 1.
    LogCdf: float
    /// By set of variables, as bits. Entry 0 is not used. Empty when only C was asked for.
    LogDerivatives: float[]
}

/// A copula as the theory of block maxima needs it. Points are given by their logits.
[<NoEquality; NoComparison>]
type internal PartialsSource = {
    Dimension: int
    /// `At execution effort withDerivatives logits`. More effort gives less error.
    At: Execution -> int -> bool -> float[] -> Checked<Partials>
    MaxEffort: int
}

[<RequireQualifiedAccess>]
module internal Partials =
    /// ln C from C and 1 - C, each computed in its own right.
    let logOfBoth (cdf: float) (complement: float) : float =
        if complement < 0.5 then Scalar.log1p -complement else log cdf

    /// Those of a weighted mean of copulas, which is linear in C, in 1 - C and in each derivative. The weights sum to 1.
    let mix (weights: float[]) (parts: Partials[]) : Partials =
        let mean (valueOf: Partials -> float) : float =
            Array.sum (Array.map2 (fun w at -> w * valueOf at) weights parts)

        let logMean (logOf: Partials -> float) : float =
            let peak = Array.max (Array.map logOf parts)

            if System.Double.IsInfinity peak then
                peak
            else
                peak + log (mean (fun at -> exp (logOf at - peak)))

        let complement = mean (fun at -> -Scalar.expm1 at.LogCdf)

        {
            LogCdf = if complement < 0.5 then Scalar.log1p -complement else logMean _.LogCdf
            LogDerivatives =
                Array.init (parts |> Array.map _.LogDerivatives.Length |> Array.min) (fun set ->
                    logMean _.LogDerivatives[set])
        }

    /// The source of a weighted mean of copulas. Beside a sampled one, the error of an integrated one is too small to count.
    let mixSources (weights: float[]) (sources: PartialsSource[]) : PartialsSource =
        let at (execution: Execution) (effort: int) (withDerivatives: bool) (logits: float[]) : Checked<Partials> =
            let parts =
                sources |> Array.map (fun own -> own.At execution (min effort own.MaxEffort) withDerivatives logits)

            let count = parts |> Array.map _.Checks.Length |> Array.max

            let check (place: int) : Partials =
                mix weights [| for own in parts -> if own.Checks.Length = count then own.Checks[place] else own.Best |]

            { Best = mix weights (Array.map _.Best parts); Checks = Array.init count check }

        match sources with
        | [| only |] -> only
        | _ -> { sources[0] with At = at; MaxEffort = sources |> Array.map _.MaxEffort |> Array.max }

    /// ln of the sum in Theorem 4.1 of Killiches (2017), which is the density of the n-fold maximum at the point:
    /// over j, n! / (n - j)! C^(n - j) times the sum over partitions into j sets of the product of their derivatives.
    /// Rows are points. Partitions are summed set by set, at a cost of 3^d in place of Bell's number.
    let logDensityOfMaximum (dimension: int) (n: float) (logCdf: Lanes) (logDerivative: int -> Lanes) : Lanes =
        let everything = (1 <<< dimension) - 1

        let derivatives =
            Array.init (everything + 1) (fun set -> if set = 0 then constant -infinity else logDerivative set)

        // The part that holds the set's lowest variable is split off.
        let oneMorePart (fewer: Lanes[]) : Lanes[] =
            Array.init (everything + 1) (fun set ->
                let total = Strip.variable logCdf.Count (constant -infinity)
                let others = set &&& (set - 1)
                let mutable rest = others

                while rest > 0 do
                    let part, remainder = derivatives[set ^^^ rest], fewer[rest]
                    Strip.scoped (fun () -> Strip.assign total (logAddExp total (part + remainder)))
                    rest <- (rest - 1) &&& others

                total)

        let mutable total = constant -infinity
        let mutable sums = derivatives
        let mutable logFalling = 0.0

        for parts in 1 .. int (min (ceil n) (float dimension)) do
            if parts > 1 then
                sums <- oneMorePart sums

            logFalling <- logFalling + log (n - float (parts - 1))
            let power = if n = float parts then constant 0.0 else (n - float parts) * logCdf
            total <- logAddExp total (sums[everything] + power + logFalling)

        total

    let logDensityAt (dimension: int) (n: float) (at: Partials) : float =
        Strip.scoped (fun () ->
            logDensityOfMaximum dimension n (constant at.LogCdf) (fun set -> constant at.LogDerivatives[set])
            |> Strip.item 0)

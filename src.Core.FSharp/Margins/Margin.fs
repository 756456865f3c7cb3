namespace VineFunctional.Core

/// How one variable passes between its own scale and the copula's.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Margin =
    /// No distribution of its own: its values are uniforms, and its raw data is ranked.
    | Uniform of isDiscrete: bool
    | Empirical of Knots
    /// With one value, it is a constant.
    | Discrete of Knots
    /// The knots' values are in the order of the copula scale, and need not rise. With levels, each is a level's place.
    | Category of Knots * levels: string[] option
    | Kernel of KernelTable
    | Parametric of Law * float[]
    | ArmaGarch of Garch
    | Own of OwnMargin
    /// An empirical, kernel or parametric body between the thresholds of two tails.
    | Tailed of body: Margin * lower: Tail option * upper: Tail option
    /// A continuous margin whose values are rounded to multiples of a step. The copula takes it as continuous.
    | Rounded of Margin * step: float
    /// Rising values with their probabilities, and the continuous margin that has the rest.
    | Inflated of masses: (float * float)[] * rest: Margin

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Margin =
    let ofOwn (own: OwnMargin) : Margin = own.Steps |> Option.fold (fun _ -> Margin.Discrete) (Margin.Own own)

    /// Whether it has any value with a probability of its own.
    let isDiscrete (margin: Margin) : bool =
        match margin with
        | Margin.Uniform discrete -> discrete
        | _ -> margin.IsDiscrete || margin.IsCategory || margin.IsInflated

    /// The texts that its values stand for.
    let levels (margin: Margin) : string[] option =
        match margin with
        | Margin.Category(_, texts) -> texts
        | _ -> None

    let rec describe (margin: Margin) : string =
        match margin with
        | Margin.Uniform discrete -> if discrete then "uniform, discrete" else "uniform"
        | Margin.Empirical _ -> "empirical"
        | Margin.Discrete knots
        | Margin.Category(knots, _) when knots.Values.Length = 1 -> "constant"
        | Margin.Discrete _ -> "discrete"
        | Margin.Category _ -> "category"
        | Margin.Kernel _ -> "kernel"
        | Margin.Parametric(law, _) -> law.Name
        | Margin.ArmaGarch _ -> "arma-garch"
        | Margin.Own _ -> "own"
        | Margin.Tailed(body, _, _) -> $"{describe body} with Pareto tails"
        | Margin.Rounded(inner, 1.0) -> $"{describe inner}, rounded"
        | Margin.Rounded(inner, step) -> $"{describe inner}, rounded to {show step}"
        | Margin.Inflated(masses, rest) ->
            let values = masses |> Seq.map (fst >> show) |> String.concat " and "
            $"{describe rest}, and mass at {values}"

    let rec private parameters (margin: Margin) : (string * float) list =
        match margin with
        | Margin.Parametric(law, values) -> List.zip law.Parameters (List.ofArray values)
        | Margin.ArmaGarch filter -> filter.NamedParameters
        | Margin.Tailed(body, lower, upper) -> [
            yield! parameters body
            for side, own in [ "lower", lower; "upper", upper ] do
                for tail in Option.toList own do
                    yield! [ side + "Threshold", tail.Threshold; side + "Share", tail.Share ]
                    yield! [ side + "Scale", tail.Scale; side + "Shape", tail.Shape ]
          ]
        | Margin.Rounded(inner, _) -> parameters inner
        | Margin.Inflated(masses, rest) -> parameters rest @ [ for x, share in masses -> $"P({show x})", share ]
        | _ -> []

    /// How many numbers were fitted for it. An estimate that follows its sample has no such count.
    let rec parameterCount (margin: Margin) : float option =
        match margin with
        | Margin.Uniform _
        | Margin.Own _ -> Some 0.0
        | Margin.Discrete knots
        | Margin.Category(knots, _) -> Some(float knots.Values.Length - 1.0)
        | Margin.Parametric(law, _) -> Some(float (Law.freeCount law))
        | Margin.ArmaGarch filter when filter.Shocks.Sample.IsNone -> Some(float filter.NamedParameters.Length)
        | Margin.Rounded(inner, _) -> parameterCount inner
        | Margin.Inflated(masses, rest) -> parameterCount rest |> Option.map ((+) (float masses.Length))
        | _ -> None

    /// The kind or the family, with its parameters by name.
    let summary (margin: Margin) : string * (string * float) list = describe margin, parameters margin

    /// The ends of the values that have a probability strictly between 0 and 1, without those of point masses.
    let rec support (margin: Margin) : float * float =
        match margin with
        | Margin.Uniform _ -> 0.0, 1.0
        | Margin.Kernel table -> table.Lower, table.Upper
        | Margin.Parametric(law, values) -> law.Support values
        | Margin.Own own -> own.Support
        | Margin.Tailed(body, lower, upper) ->
            let least, most = support body

            lower |> Option.fold (fun own tail -> max own (tail.Threshold - Pareto.reach tail)) least,
            upper |> Option.fold (fun own tail -> min own (tail.Threshold + Pareto.reach tail)) most
        | Margin.Rounded(inner, _)
        | Margin.Inflated(_, inner) -> support inner
        | _ -> -infinity, infinity

    /// The values beyond which the margin has no probability only because its sample or its estimate ends there. A side
    /// that goes on, or ends at a true bound, is infinite.
    let rec reach (margin: Margin) : float * float =
        match margin with
        | Margin.Empirical knots -> knots.Values[0], Array.last knots.Values
        | Margin.Discrete knots ->
            // A scale of ratings ends at a value that is not rare.
            let below, _ = Empirical.intervalAt knots (knots.Values.Length - 1)
            -infinity, (if below > 0.99 && knots.Values.Length > 2 then Array.last knots.Values else infinity)
        | Margin.Kernel table -> Kernel.reach table
        | Margin.Parametric(law, values) when law.Domain.IsLine -> law.Support values
        | Margin.Tailed(body, lower, upper) ->
            let endOf (side: float) (bound: float) (_: float) (tail: Tail) : float =
                let own = tail.Threshold + side * Pareto.reach tail
                if abs (own - bound) <= 1e-9 * Pareto.reach tail then side * infinity else own

            let (least, most), (low, high) = support body, reach body
            let floor = if body.IsEmpirical && low > 0.0 then 0.0 else least
            Option.fold (endOf -1.0 floor) low lower, Option.fold (endOf 1.0 most) high upper
        | Margin.Rounded(inner, _) -> reach inner
        | Margin.Inflated(masses, rest) ->
            let (low, high), (least, most) = reach rest, support rest

            let isMass (x: float) : bool =
                match rest with
                | Margin.Rounded(_, step) -> masses |> Array.exists (fun (own, _) -> abs (own - x) <= 0.51 * step)
                | _ -> masses |> Array.exists (fun (own, _) -> own = x)

            (if isMass least then -infinity else low), (if isMass most then infinity else high)
        | _ -> -infinity, infinity

    /// Whether it has a density or a probability for every value.
    let rec hasDensity (margin: Margin) : bool =
        match margin with
        | Margin.Tailed(inner, _, _)
        | Margin.Rounded(inner, _)
        | Margin.Inflated(_, inner) -> hasDensity inner
        | Margin.Uniform discrete -> not discrete
        | _ -> not (margin.IsEmpirical || margin.IsArmaGarch)

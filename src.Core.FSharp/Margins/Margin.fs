namespace VineFunctional.Core

open System

/// How one variable passes between its own scale and the copula's.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Margin =
    /// No distribution of its own: its values are uniforms, and its raw data is ranked.
    | Uniform of isDiscrete: bool
    | Empirical of Knots
    | Discrete of Knots
    | Kernel of KernelTable
    | Parametric of Law * float[]
    | ArmaGarch of Garch

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Margin =
    let isDiscrete (margin: Margin) : bool =
        margin.IsDiscrete
        || (match margin with
            | Margin.Uniform discrete -> discrete
            | _ -> false)

    let describe (margin: Margin) : string =
        match margin with
        | Margin.Uniform discrete -> if discrete then "uniform, discrete" else "uniform"
        | Margin.Empirical _ -> "empirical"
        | Margin.Discrete _ -> "discrete"
        | Margin.Kernel _ -> "kernel"
        | Margin.Parametric(law, _) -> law.Name
        | Margin.ArmaGarch _ -> "arma-garch"

    /// The kind or the family, with the parameters of a parametric margin or a filter by name.
    let summary (margin: Margin) : string * (string * float) list =
        describe margin,
        match margin with
        | Margin.Parametric(law, parameters) -> List.zip law.Parameters (List.ofArray parameters)
        | Margin.ArmaGarch filter -> filter.NamedParameters
        | _ -> []

    /// The ends of the values that have a probability strictly between 0 and 1.
    let support (margin: Margin) : float * float =
        match margin with
        | Margin.Uniform _ -> 0.0, 1.0
        | Margin.Kernel table -> table.Lower, table.Upper
        | Margin.Parametric(law, _) when law.IsPositive -> 0.0, infinity
        | _ -> -infinity, infinity

    /// Rounding can give 0 or 1, which stand for the nearest probabilities that a double holds.
    let private inside (u: float) : float = Math.Clamp(u, Double.Epsilon, Math.BitDecrement 1.0)

    let quantiles (margin: Margin) (levels: float[]) : float[] =
        match margin with
        | Margin.Uniform _ -> levels
        | Margin.Empirical knots -> Array.map (Empirical.quantile knots) levels
        | Margin.Discrete knots -> Array.map (Empirical.discreteQuantile knots) levels
        | Margin.Kernel table -> Array.map (inside >> Kernel.quantile table) levels
        | Margin.Parametric(law, parameters) -> law.Quantile parameters (Array.map inside levels)
        | Margin.ArmaGarch filter -> Garch.nextReturns filter levels

    /// P(X <= x) for values inside the support. A filter's is that of the next period.
    let probabilities (margin: Margin) (values: float[]) : float[] =
        let bisect (x: float) : float =
            let halve (low: float, high: float) (_: int) : float * float =
                let middle = 0.5 * (low + high)

                if (quantiles margin [| 1.0 / (1.0 + exp -middle) |])[0] < x then
                    middle, high
                else
                    low, middle

            1.0 / (1.0 + exp -(fst (Seq.fold halve (-700.0, 36.0) (seq { 1..60 }))))

        match margin with
        | Margin.Uniform _ -> values
        | Margin.Empirical knots -> Array.map (Empirical.cdf knots) values
        | Margin.Discrete knots -> Array.map (Empirical.discreteCdf knots) values
        | Margin.Kernel table -> Array.map (Kernel.cdf table >> inside) values
        | Margin.Parametric(law, parameters) -> law.Cdf parameters values |> Array.map inside
        | Margin.ArmaGarch _ -> Array.map bisect values

    /// Fails at the first value that the margin gives no density.
    let checkSupport (name: string) (margin: Margin) (values: float[]) : Result<unit, VineError> =
        let lower, upper = support margin

        CopulaData(Some [| name |], [| values |])
        |> CopulaData.checkValues (fun x -> x <= lower || x >= upper) (fun x ->
            $"is {show x}, but its {describe margin} margin lies strictly between {show lower} and {show upper}")

    /// A table on the copula scale, treated as in the fit: kernel and parametric margins are applied, and the other
    /// columns are ranked, a filter's as residuals. Gaps stay gaps.
    let toCopula
        (execution: Execution)
        (weights: float list option)
        (margins: Margin[])
        (table: CopulaData)
        : Result<CopulaData, VineError> =
        let names = Array.ofList table.Names

        let convert (variable: int) : Result<float[] * float[] option, VineError> =
            let margin, values = margins[variable], table.Columns[variable]

            let ranked (own: float[]) : Result<float[] * float[] option, VineError> =
                Ranks.ofValuesWith { Discrete = (if isDiscrete margin then [ 0 ] else []); Weights = weights } [
                    names[variable]
                ] [ own ]
                |> Result.map (fun data -> data.Columns[0], data.GivenLimits[0])

            match margin with
            | Margin.Kernel _
            | Margin.Parametric _ ->
                checkSupport names[variable] margin values
                |> Result.map (fun () ->
                    let filler = (quantiles margin [| 0.5 |])[0]

                    let found =
                        probabilities margin (values |> Array.map (fun x -> if Double.IsNaN x then filler else x))

                    Array.map2 (fun x u -> if Double.IsNaN x then nan else u) values found, None)
            | Margin.ArmaGarch filter ->
                Garch.checkReturns (CopulaData(Some [| names[variable] |], [| values |]))
                |> Result.bind (fun () -> ranked (Garch.residuals filter values))
            | _ -> ranked values

        result {
            let! converted = traverse id (Execution.map execution margins.Length convert)
            let data = CopulaData(table.GivenNames, Array.map fst converted, Array.map snd converted, None)
            return! weights |> Option.fold (fun _ given -> CopulaData.withWeights given data) (Ok data)
        }

namespace VineFunctional.Core

open System

/// The coefficients of the two recursions of a `Garch`.
type internal Dynamics = {
    Mean: float
    Ar: float[]
    Ma: float[]
    Omega: float
    Alpha: float
    Gamma: float
    Beta: float
}

/// Where a filter stands after its data. The last returns and errors, oldest first, are as many as its orders need and
/// at least one, or none when its file did not hold them.
type internal FilterState = {
    NextMean: float
    NextDeviation: float
    Returns: float[]
    Errors: float[]
    Last: Quote option
}

module internal Recursions =
    /// The expected return at `row`, from the rows before it. Before the first, returns are at their mean.
    let inline expected (dynamics: Dynamics) (returns: float[]) (errors: float[]) (row: int) : float =
        let mutable total = dynamics.Mean

        for lag in 1 .. min row dynamics.Ar.Length do
            total <- total + dynamics.Ar[lag - 1] * (returns[row - lag] - dynamics.Mean)

        for lag in 1 .. min row dynamics.Ma.Length do
            total <- total + dynamics.Ma[lag - 1] * errors[row - lag]

        total

    /// The weight of an error's square in the next variance.
    let inline reaction (dynamics: Dynamics) (error: float) : float =
        if error < 0.0 then dynamics.Alpha + dynamics.Gamma else dynamics.Alpha

    let inline varianceAfter (dynamics: Dynamics) (error: float) (variance: float) : float =
        dynamics.Omega + reaction dynamics error * (error * error) + dynamics.Beta * variance

    /// Fills in each row's error and variance, and gives the mean squared error, at which both recursions start.
    let run (dynamics: Dynamics) (returns: float[]) (errors: float[]) (variances: float[]) : float =
        let mutable squares = 0.0

        for row in 0 .. returns.Length - 1 do
            let error = returns[row] - expected dynamics returns errors row
            errors[row] <- error
            squares <- squares + error * error

        let start = squares / float returns.Length
        let mutable variance = dynamics.Omega + (dynamics.Alpha + 0.5 * dynamics.Gamma) * start + dynamics.Beta * start

        for row in 0 .. returns.Length - 1 do
            variances[row] <- variance
            variance <- varianceAfter dynamics errors[row] variance

        start

    /// Whether 1 - c1 x - c2 x^2 - ... has all its roots outside the unit circle.
    let rec isStable (coefficients: float[]) : bool =
        match Array.tryLast coefficients with
        | None -> true
        | Some last ->
            let count = coefficients.Length - 1
            let lowered (i: int) : float = (coefficients[i] + last * coefficients[count - 1 - i]) / (1.0 - last * last)
            abs last < 1.0 && isStable (Array.init count lowered)

/// An ARMA(p, q)-GARCH(1, 1) filter of returns r, with its forecast of the period after its data:
///   r[t] - mean = sum of ar[i] (r[t-i] - mean) + sum of ma[j] e[t-j] + e[t],
///   e[t] = sqrt h[t] z[t], and h[t] = omega + (alpha + gamma [e[t-1] < 0]) e[t-1]^2 + beta h[t-1].
[<Sealed>]
type Garch internal (dynamics: Dynamics, shocks: Shocks, state: FilterState) =
    let degrees, skew = shocks.Degrees, shocks.Skew

    /// The distribution of z by which it was fitted. See `HasOwnResiduals`.
    member _.Innovations: Innovations =
        match degrees, skew with
        | None, _ -> Innovations.Normal
        | Some _, None -> Innovations.Student
        | Some _, Some _ -> Innovations.SkewStudent

    /// The long-run mean of the returns.
    member _.Mean: float = dynamics.Mean

    /// The p autoregressive coefficients.
    member _.Ar: float list = List.ofArray dynamics.Ar

    /// The q moving-average coefficients.
    member _.Ma: float list = List.ofArray dynamics.Ma

    /// The variance's constant.
    member _.Omega: float = dynamics.Omega

    /// The weight of the last squared error.
    member _.Alpha: float = dynamics.Alpha

    /// What a negative error adds to that weight, in the model of Glosten, Jagannathan and Runkle. Otherwise 0.
    member _.Gamma: float = dynamics.Gamma

    /// Whether its forecasts take z from its residuals' own distribution, because no t distribution describes them.
    member _.HasOwnResiduals: bool = shocks.Sample.IsSome

    /// The weight of the last variance.
    member _.Beta: float = dynamics.Beta

    /// The degrees of freedom of t and skewed t innovations.
    member _.Degrees: float option = degrees

    /// The skew of skewed t innovations. Below 1 the left tail is the longer.
    member _.Skew: float option = skew

    /// The mean of the next period's return.
    member _.NextMean: float = state.NextMean

    /// The standard deviation of the next period's return.
    member _.NextDeviation: float = state.NextDeviation

    member internal _.Dynamics: Dynamics = dynamics
    member internal _.Shocks: Shocks = shocks
    member internal _.State: FilterState = state
    member internal _.Order: int = max dynamics.Ar.Length dynamics.Ma.Length

    /// Up to order 1, the next forecast is all that it needs of its past.
    member internal this.CanGoOn: bool = this.Order <= 1 || state.Returns.Length > 0

    member internal this.NamedParameters: (string * float) list = [
        "mean", this.Mean
        for name, coefficients in [ "ar", this.Ar; "ma", this.Ma ] do
            for lag, value in List.indexed coefficients do
                $"{name}{lag + 1}", value
        yield! [ "omega", this.Omega; "alpha", this.Alpha; "beta", this.Beta ]
        if this.Gamma <> 0.0 then
            "gamma", this.Gamma
        for name, value in [ "degrees", this.Degrees; "skew", this.Skew ] do
            for known in Option.toList value do
                name, known
        yield! [ "nextMean", this.NextMean; "nextDeviation", this.NextDeviation ]
    ]

    /// The orders and the innovations, in words.
    member internal this.Kind: string =
        let variance = if this.Gamma = 0.0 then "GARCH" else "GJR-GARCH"
        let shape = if this.HasOwnResiduals then "own residuals" else Innovations.name this.Innovations
        $"ARMA({dynamics.Ar.Length}, {dynamics.Ma.Length})-{variance}(1, 1), {shape}"

    override this.ToString() : string = $"{this.Kind}: {Display.named this.NamedParameters}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Garch =
    /// The values without their gaps. Where there are none, it is the same array.
    let present (returns: float[]) : float[] =
        if Strip.hasNaN returns then Array.filter (Double.IsNaN >> not) returns else returns

    let checkSize (returns: CopulaData) : Result<unit, VineError> =
        returns
        |> CopulaData.checkValues (fun r -> abs r > 1e100) (fun r -> $"is {show r}, too large for a return")

    /// They may have gaps.
    let checkReturns (returns: CopulaData) : Result<unit, VineError> =
        result {
            do! checkSize returns
            do! CopulaData.checkVaried returns

            return!
                Seq.zip returns.Names (Array.map present returns.Columns)
                |> Seq.filter (fun (_, column) -> Array.max column - Array.min column < 1e-100)
                |> Seq.map (fun (name, _) -> inColumn name "varies too little to have a variance; rescale it")
                |> requireNoneAt
        }

    let cannotGoOn (name: string) : string =
        $"the filter of '{name}' has an order above 1, and its file lacks the last returns that it needs to go on; fit it again"

    /// The errors and the variances of returns without gaps.
    let private recursions (dynamics: Dynamics) (returns: float[]) : float[] * float[] =
        let errors, variances = Array.zeroCreate returns.Length, Array.zeroCreate returns.Length
        Recursions.run dynamics returns errors variances |> ignore
        errors, variances

    /// The standardised residuals z. The filter passes over a gap, which stays one.
    let residuals (dynamics: Dynamics) (returns: float[]) : float[] =
        let found = recursions dynamics (present returns) ||> Array.map2 (fun error variance -> error / sqrt variance)

        returns
        |> Array.mapFold (fun next move -> if Double.IsNaN move then nan, next else found[next], next + 1) 0
        |> fst

    let private stateAfter
        (dynamics: Dynamics)
        (returns: float[], errors: float[])
        (deviation: float)
        (last: Quote option)
        : FilterState =
        let first = max 0 (returns.Length - List.max [ 1; dynamics.Ar.Length; dynamics.Ma.Length ])

        {
            NextMean = Recursions.expected dynamics returns errors returns.Length
            NextDeviation = sqrt (Recursions.varianceAfter dynamics (Array.last errors) (deviation * deviation))
            Returns = returns[first..]
            Errors = errors[first..]
            Last = last
        }

    /// The filter with its forecast after this series.
    let after (series: OwnDays) (dynamics: Dynamics) (shocks: Shocks) : Garch =
        let returns = present series.Daily
        let errors, variances = recursions dynamics returns
        let next = sqrt (Recursions.varianceAfter dynamics (Array.last errors) (Array.last variances))
        Garch(dynamics, shocks, { stateAfter dynamics (returns, errors) 0.0 series.Last with NextDeviation = next })

    /// A filter's one-day forecast for each new row, the standardised residuals, and the filter after them.
    [<NoEquality; NoComparison>]
    type Carried = { Means: float[]; Deviations: float[]; Residuals: float[]; After: Garch }

    /// Each row starts from the state as a file would hold it, so that day by day gives the bits of all at once.
    let carry (filter: Garch) (series: OwnDays) : Carried =
        let step (state: FilterState) (move: float) : FilterState =
            if Double.IsNaN move then
                state
            else
                let lags = Array.append state.Returns [| move |], Array.append state.Errors [| move - state.NextMean |]
                stateAfter filter.Dynamics lags state.NextDeviation None

        let returns = series.Daily
        let states = Array.scan step filter.State returns
        let before = Array.take returns.Length states

        {
            Means = before |> Array.map _.NextMean
            Deviations = before |> Array.map _.NextDeviation
            Residuals = Array.map2 (fun state move -> (move - state.NextMean) / state.NextDeviation) before returns
            After = Garch(filter.Dynamics, filter.Shocks, { Array.last states with Last = series.Last })
        }

    /// The next period's returns at these probabilities.
    let nextReturns (filter: Garch) (levels: float[]) : float[] =
        filter.Shocks.Quantiles(filter.NextMean, filter.NextDeviation, levels)

    /// Each path's sum of returns, from its return in the next period and its standardised residual in each later one.
    let sums (filter: Garch) (first: float[]) (shocks: float[][]) : float[] =
        let dynamics, state, known = filter.Dynamics, filter.State, filter.State.Returns.Length
        let room: float[] = Array.zeroCreate (1 + shocks.Length)
        let returns, errors = Array.append state.Returns room, Array.append state.Errors room

        first
        |> Array.mapi (fun path move ->
            let mutable variance = state.NextDeviation * state.NextDeviation
            let mutable total = move
            returns[known] <- move
            errors[known] <- move - state.NextMean

            for row in known + 1 .. returns.Length - 1 do
                variance <- Recursions.varianceAfter dynamics errors[row - 1] variance
                errors[row] <- sqrt variance * shocks[row - known - 1][path]
                returns[row] <- Recursions.expected dynamics returns errors row + errors[row]
                total <- total + returns[row]

            total)

namespace VineFunctional.Core

open System
open MathNet.Numerics

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Innovations =
    /// Every kind, simplest first.
    let all: Innovations list = [ Innovations.Normal; Innovations.Student; Innovations.SkewStudent ]

    /// The name in files and on the command line.
    let internal name (innovations: Innovations) : string =
        match innovations with
        | Innovations.Normal -> "normal"
        | Innovations.Student -> "student"
        | Innovations.SkewStudent -> "skew-student"

    /// The mean and standard deviation of a t of variance 1 whose right half is stretched by `skew`, and whose left
    /// half is shrunk by it.
    let internal skewedMoments (degrees: float) (skew: float) : float * float =
        let ratio = exp (SpecialFunctions.GammaLn(0.5 * (degrees - 1.0)) - SpecialFunctions.GammaLn(0.5 * degrees))
        let mean = sqrt ((degrees - 2.0) / Math.PI) * ratio * (skew - 1.0 / skew)
        mean, sqrt (skew * skew + 1.0 / (skew * skew) - 1.0 - mean * mean)

/// The coefficients of the two recursions of a `Garch`.
type internal Dynamics = { Mean: float; Ar: float[]; Ma: float[]; Omega: float; Alpha: float; Beta: float }

module internal Recursions =
    /// The expected return at `row`, from the rows before it. Before the first, returns are at their mean.
    let inline expected (dynamics: Dynamics) (returns: float[]) (errors: float[]) (row: int) : float =
        let mutable total = dynamics.Mean

        for lag in 1 .. min row dynamics.Ar.Length do
            total <- total + dynamics.Ar[lag - 1] * (returns[row - lag] - dynamics.Mean)

        for lag in 1 .. min row dynamics.Ma.Length do
            total <- total + dynamics.Ma[lag - 1] * errors[row - lag]

        total

    /// Fills in each row's error and variance, and gives the mean squared error, at which both recursions start.
    let run (dynamics: Dynamics) (returns: float[]) (errors: float[]) (variances: float[]) : float =
        let mutable squares = 0.0

        for row in 0 .. returns.Length - 1 do
            let error = returns[row] - expected dynamics returns errors row
            errors[row] <- error
            squares <- squares + error * error

        let start = squares / float returns.Length
        let mutable variance = start
        let mutable square = start

        for row in 0 .. returns.Length - 1 do
            variance <- dynamics.Omega + dynamics.Alpha * square + dynamics.Beta * variance
            variances[row] <- variance
            square <- errors[row] * errors[row]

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
///   e[t] = sqrt h[t] z[t], and h[t] = omega + alpha e[t-1]^2 + beta h[t-1].
[<Sealed>]
type Garch
    internal (dynamics: Dynamics, degrees: float option, skew: float option, nextMean: float, nextDeviation: float) =
    let scale = lazy (StudentScale(defaultArg degrees infinity))

    /// The distribution of z.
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

    /// The weight of the last variance.
    member _.Beta: float = dynamics.Beta

    /// The degrees of freedom of t and skewed t innovations.
    member _.Degrees: float option = degrees

    /// The skew of skewed t innovations. Below 1 the left tail is the longer.
    member _.Skew: float option = skew

    /// The mean of the next period's return.
    member _.NextMean: float = nextMean

    /// The standard deviation of the next period's return.
    member _.NextDeviation: float = nextDeviation

    member internal _.Dynamics: Dynamics = dynamics
    member internal _.Scale: StudentScale = scale.Value

    member internal this.NamedParameters: (string * float) list = [
        "mean", this.Mean
        for name, coefficients in [ "ar", this.Ar; "ma", this.Ma ] do
            for lag, value in List.indexed coefficients do
                $"{name}{lag + 1}", value
        yield! [ "omega", this.Omega; "alpha", this.Alpha; "beta", this.Beta ]
        for name, value in [ "degrees", this.Degrees; "skew", this.Skew ] do
            for known in Option.toList value do
                name, known
        yield! [ "nextMean", this.NextMean; "nextDeviation", this.NextDeviation ]
    ]

    /// The orders and the innovations, in words.
    member internal this.Kind: string =
        $"ARMA({dynamics.Ar.Length}, {dynamics.Ma.Length})-GARCH(1, 1), {Innovations.name this.Innovations}"

    override this.ToString() : string = $"{this.Kind}: {Display.named this.NamedParameters}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Garch =
    let checkReturns (returns: CopulaData) : Result<unit, VineError> =
        result {
            do! CopulaData.checkComplete returns

            do!
                returns
                |> CopulaData.checkValues (fun r -> abs r > 1e100) (fun r -> $"is {show r}, too large for a return")

            do! CopulaData.checkVaried returns

            return!
                Seq.zip returns.Names returns.Columns
                |> Seq.filter (fun (_, column) -> Array.max column - Array.min column < 1e-100)
                |> Seq.map (fun (name, _) -> inColumn name "varies too little to have a variance; rescale it")
                |> requireNoneAt
        }

    /// The standardised residuals z.
    let residuals (filter: Garch) (returns: float[]) : float[] =
        let errors, variances = Array.zeroCreate returns.Length, Array.zeroCreate returns.Length
        Recursions.run filter.Dynamics returns errors variances |> ignore
        Array.map2 (fun error variance -> error / sqrt variance) errors variances

    /// The filter with its forecast after these returns.
    let after (returns: float[]) (dynamics: Dynamics) (degrees: float option) (skew: float option) : Garch =
        let errors, variances = Array.zeroCreate returns.Length, Array.zeroCreate returns.Length
        Recursions.run dynamics returns errors variances |> ignore

        let variance =
            dynamics.Omega + dynamics.Alpha * pown (Array.last errors) 2 + dynamics.Beta * Array.last variances

        Garch(dynamics, degrees, skew, Recursions.expected dynamics returns errors returns.Length, sqrt variance)

    let private innovationAt (filter: Garch) (u: Prob) : Lanes =
        match filter.Degrees with
        | None -> u.Normal
        | Some degrees ->
            let skew = defaultArg filter.Skew 1.0
            let mean, deviation = Innovations.skewedMoments degrees skew
            let leftShare = 1.0 / (1.0 + skew * skew)
            let side = u.Value - leftShare

            // Each half is a half of the symmetric t, whose tail beyond the quantile has this probability.
            let logTail =
                ifBelow side 0.0 (u.Log - log (2.0 * leftShare)) (u.Complement.Log - log (2.0 * (1.0 - leftShare)))

            let depth = abs (Prob.ofLogit (logTail - log1mexp logTail)).SignedDepth
            let size = sqrt ((degrees - 2.0) * expm1 (filter.Scale.Radius depth / degrees))
            (ifBelow side 0.0 (size / -skew) (size * skew) - mean) / deviation

    /// The next period's returns at these probabilities.
    let nextReturns (filter: Garch) (levels: float[]) : float[] =
        let returns = Array.zeroCreate levels.Length

        Strip.iter 0 levels.Length (fun start count ->
            innovationAt filter (Prob.ofUniform (Strip.load levels start count))
            |> Loop.affine filter.NextDeviation filter.NextMean
            |> Strip.store returns start count)

        returns

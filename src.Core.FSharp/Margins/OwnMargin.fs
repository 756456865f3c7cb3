namespace VineFunctional.Core

open System
open MathNet.Numerics.Distributions

/// A variable's distribution that you supply. Its functions must be pure, because several threads call them.
[<Sealed>]
type OwnMargin
    internal
    (
        cdf: float -> float,
        quantile: float -> float,
        logDensity: float -> float,
        support: float * float,
        steps: Knots option
    ) =
    member internal _.Cdf(x: float) : float = cdf x
    member internal _.Quantile(u: float) : float = quantile u
    member internal _.LogDensity(x: float) : float = logDensity x
    member internal _.Support: float * float = support

    /// All that is needed of a discrete one.
    member internal _.Steps: Knots option = steps

    override _.ToString() : string = $"a margin with the median {Display.number (quantile 0.5)}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module OwnMargin =
    /// The margin as a model file holds it: at 1401 normal scores from -7 to 7, without those that rounding confuses.
    let internal tabulated (margin: OwnMargin) : KernelTable =
        let scores = Array.init 1401 (fun step -> float (step - 700) / 100.0)
        Kernel.through margin.Support (scores |> Array.map (fun z -> margin.Quantile(Normal.CDF(0.0, 1.0, z)), z))

    /// A function's result, which may not be NaN.
    let private guarded (name: string) (f: float -> float) (x: float) : float =
        match f x with
        | y when Double.IsNaN y ->
            raise (
                Refusal.toException {
                    Kind = ErrorKind.InvalidParameter
                    Message = $"the margin's {name} is NaN at {show x}"
                    Place = None
                }
            )
        | y -> y

    /// A continuous margin between these ends, which may be infinite, from its distribution function, its quantile
    /// function and its log density. They are refused if they do not agree with each other.
    let ofFunctions
        (lower: float, upper: float)
        (cdf: float -> float)
        (quantile: float -> float)
        (logDensity: float -> float)
        : Result<OwnMargin, VineError> =
        let levels = [ 0.01; 0.1; 0.3; 0.5; 0.7; 0.9; 0.99 ]

        /// The chance between two near quantiles, by the density, over what it should be.
        let ratioAt (u: float) : float =
            exp (logDensity (quantile u)) * (quantile (u + 1e-4) - quantile (u - 1e-4)) / 2e-4

        seq {
            for u in levels do
                if not (quantile u >= lower && quantile u <= upper) then
                    $"the margin's quantile at {show u} is {show (quantile u)}, outside {show lower} to {show upper}"
                elif not (abs (cdf (quantile u) - u) < 1e-4) then
                    $"the margin's distribution function is {show (cdf (quantile u))} at its quantile at {show u}; it must be continuous, and the quantile function its inverse"

            // At a jump of the density one level may be off.
            if (levels |> List.filter (fun u -> abs (ratioAt u - 1.0) < 0.02)).Length < 5 then
                "the margin's log density is not the logarithm of the slope of its distribution function"
        }
        |> requireNone ErrorKind.InvalidParameter
        |> Result.map (fun () ->
            OwnMargin(
                guarded "distribution function" cdf,
                guarded "quantile" quantile,
                guarded "log density" logDensity,
                (lower, upper),
                None
            ))

    /// A continuous distribution of Math.NET. Its quantiles are found from its distribution function.
    let ofContinuous (distribution: IContinuousDistribution) : Result<OwnMargin, VineError> =
        let lower, upper = distribution.Minimum, distribution.Maximum

        // Doubles rise with these integers, so 64 halvings find any of them.
        let ordinal (x: float) : int64 = int64 (sign x) * BitConverter.DoubleToInt64Bits(abs x)
        let valueOf (place: int64) : float = float (sign place) * BitConverter.Int64BitsToDouble(abs place)

        let rec halve (u: float) (low: int64) (high: int64) : float =
            match (low >>> 1) + (high >>> 1) + (low &&& high &&& 1L) with
            | middle when middle = low -> valueOf high
            | middle when distribution.CumulativeDistribution(valueOf middle) < u -> halve u middle high
            | middle -> halve u low middle

        let quantile (u: float) : float = halve u (ordinal (max lower -1e150)) (ordinal (min upper 1e150))

        try
            ofFunctions (lower, upper) distribution.CumulativeDistribution quantile distribution.DensityLn
        with
        | :? NotSupportedException
        | :? NotImplementedException -> refuse ErrorKind.InvalidParameter $"{distribution} has no distribution function"

    /// A discrete distribution of Math.NET, without the values that have a probability below 1e-15.
    let ofDiscrete (distribution: IDiscreteDistribution) : Result<OwnMargin, VineError> =
        let found = ResizeArray<float * float>()

        let rec gather (value: int) (total: float) : float =
            let chance = exp (distribution.ProbabilityLn value)

            if chance >= 1e-15 then
                found.Add(float value, chance)

            if
                value >= distribution.Maximum
                || value - distribution.Minimum >= 1_000_000
                || (total > 1.0 - 1e-9 && chance < 1e-15)
            then
                total + chance
            else
                gather (value + 1) (total + chance)

        require (abs (gather distribution.Minimum 0.0 - 1.0) < 1e-6) ErrorKind.InvalidParameter (fun () ->
            $"the probabilities of the first million values of {distribution} do not sum to 1")
        |> Result.map (fun () ->
            let knots = Empirical.discrete (found.ToArray())
            let logChance (x: float) : float = distribution.ProbabilityLn(int x)

            OwnMargin(
                Empirical.discreteCdf knots,
                Empirical.discreteQuantile knots,
                logChance,
                (-infinity, infinity),
                Some knots
            ))

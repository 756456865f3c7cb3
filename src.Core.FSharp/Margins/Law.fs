namespace VineFunctional.Core

open System

/// Where a family's values lie.
[<RequireQualifiedAccess>]
type internal Domain =
    | Line
    | Positive
    /// Between two bounds that are given.
    | Between

/// A family of margins. Each function takes the parameters first, and then values inside the support.
[<NoEquality; NoComparison>]
type internal Law = {
    Name: string
    Parameters: string list
    Domain: Domain
    /// The parameters of the greatest likelihood, for a sample between these bounds.
    Estimate: float * float -> Sample -> float[]
    Support: float[] -> float * float
    LogDensity: float[] -> float[] -> float[]
    Cdf: float[] -> float[] -> float[]
    Quantile: float[] -> float[] -> float[]
    /// P(X > x), with all its digits in the upper tail.
    Survival: float[] -> float[] -> float[]
    /// The inverse of `Survival`.
    FromTop: float[] -> float[] -> float[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Law =
    /// How many of a family's parameters are estimated. Its bounds are not.
    let freeCount (law: Law) : int = if law.Domain.IsBetween then 2 else law.Parameters.Length

    /// The parameters after a step in each free one. Any step gives a distribution, and one of 1 is a large change.
    let moved (law: Law) (parameters: float[]) (steps: float[]) : float[] =
        parameters
        |> Array.mapi (fun place value ->
            match law.Parameters[place] with
            | _ when place >= steps.Length -> value
            | "location" -> value + parameters[1] * steps[place]
            | "shape" when law.Domain.IsLine -> Math.Clamp(value + 0.5 * steps[place], -0.9, 3.0)
            | "degrees" -> Math.Clamp(value * exp steps[place], 1.0, 200.0)
            | _ -> value * exp steps[place])

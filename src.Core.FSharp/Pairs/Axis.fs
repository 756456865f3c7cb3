namespace VineFunctional.Core

/// The range in which a fit looks for one parameter, and a coordinate on which the likelihood is nearly quadratic.
[<NoEquality; NoComparison>]
type internal Axis = { Lower: float; Upper: float; ToCoordinate: float -> float; OfCoordinate: float -> float }

/// One search for a family's parameters. An axis whose bounds are equal is held there.
[<NoEquality; NoComparison>]
type internal ParameterSearch = { Axes: Axis[]; Start: float[] }

[<RequireQualifiedAccess>]
module internal Axis =
    /// The coordinate is logarithmic, but finite at the lower bound.
    let above (lower: float) (upper: float) : Axis = {
        Lower = lower
        Upper = upper
        ToCoordinate = fun x -> log (x - lower + 0.1)
        OfCoordinate = fun t -> exp t + lower - 0.1
    }

    let logarithmic (lower: float) (upper: float) : Axis = {
        Lower = lower
        Upper = upper
        ToCoordinate = log
        OfCoordinate = exp
    }

    let held (value: float) : Axis = { Lower = value; Upper = value; ToCoordinate = id; OfCoordinate = id }

    let bounded (axis: Axis) (value: float) : float = min axis.Upper (max axis.Lower value)

    /// A search along these axes, each with its starting value, which is moved within the bounds.
    let search (axes: (Axis * float) list) : ParameterSearch = {
        Axes = [| for axis, _ in axes -> axis |]
        Start = [| for axis, start in axes -> bounded axis start |]
    }

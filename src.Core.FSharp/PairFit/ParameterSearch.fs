namespace VineFunctional.Core

open System

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ParameterSearch =
    /// Where to look for the unrotated family, given the sample size and the data's tau after rotation.
    let forFamily (size: float) (family: Family) (sampleTau: float) : ParameterSearch list =
        (Family.definition family).Searches size (Math.Clamp(sampleTau, -0.9999, 0.9999))

    let private axesAt (size: float) (pair: PairCopula) : Axis[] =
        (Family.definition pair.Family).Special.FittedAxes (forFamily size pair.Family 0.0) pair.Parameters

    /// As `axesOf`, but a Tawn pair's ridge may carry a fifth of the usual rows.
    let widestAxesOf (size: float) (pair: PairCopula) : Axis[] = axesAt (5.0 * size) pair

    /// The axes along which a fitted pair's parameters may move. A tll pair has none, and a Tawn pair that is below the
    /// usual floor of psi may stay there.
    let axesOf (size: float) (pair: PairCopula) : Axis[] =
        let usual = axesAt size pair
        let isBelow = Seq.exists2 (fun (axis: Axis) value -> value < axis.Lower) usual pair.Parameters
        if isBelow then widestAxesOf size pair else usual

    /// The value of `f` at the start, and the search that goes on from there. That takes the value below which the
    /// maximum is of no interest, and gives the parameters and the value that it reached.
    let start (f: float[] -> float) (search: ParameterSearch) : float * (float -> float[] * float) =
        let free =
            [| 0 .. search.Axes.Length - 1 |]
            |> Array.filter (fun i -> search.Axes[i].Lower < search.Axes[i].Upper)

        let coordinates (pick: int -> float) : float[] =
            free |> Array.map (fun i -> search.Axes[i].ToCoordinate(pick i))

        let lower, upper = coordinates (fun i -> search.Axes[i].Lower), coordinates (fun i -> search.Axes[i].Upper)

        let parametersAt (point: float[]) : float[] =
            let parameters = Array.copy search.Start

            for index in 0 .. free.Length - 1 do
                let axis = search.Axes[free[index]]

                parameters[free[index]] <-
                    if point[index] <= lower[index] then axis.Lower
                    elif point[index] >= upper[index] then axis.Upper
                    else Axis.bounded axis (axis.OfCoordinate point[index])

            parameters

        let point = Optimiser.within lower upper (coordinates (Array.get search.Start))
        let first = { Point = point; Value = f (parametersAt point) }

        first.Value,
        fun needed ->
            let best = Optimiser.maximiseIfAbove needed (parametersAt >> f) lower upper first
            parametersAt best.Point, best.Value

    /// The parameters that maximise `f`, and its value there.
    let run (f: float[] -> float) (search: ParameterSearch) : float[] * float = snd (start f search) -infinity

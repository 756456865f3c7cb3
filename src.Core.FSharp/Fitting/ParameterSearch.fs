namespace VineFunctional.Core

open System

/// The range in which a fit looks for one parameter, and a coordinate on which the likelihood is nearly quadratic.
[<NoEquality; NoComparison>]
type internal Axis = { Lower: float; Upper: float; ToCoordinate: float -> float; OfCoordinate: float -> float }

/// One search for a family's parameters. An axis whose bounds are equal is held there.
[<NoEquality; NoComparison>]
type internal ParameterSearch = { Axes: Axis[]; Start: float[] }

[<RequireQualifiedAccess>]
module internal ParameterSearch =
    /// Logarithmic, but finite at the lower bound.
    let private above (lower: float) (upper: float) : Axis = {
        Lower = lower
        Upper = upper
        ToCoordinate = fun x -> log (x - lower + 0.1)
        OfCoordinate = fun t -> exp t + lower - 0.1
    }

    let private logarithmic (lower: float) (upper: float) : Axis = {
        Lower = lower
        Upper = upper
        ToCoordinate = log
        OfCoordinate = exp
    }

    let private correlation: Axis = {
        Lower = -0.999999
        Upper = 0.999999
        ToCoordinate = Math.Atanh
        OfCoordinate = tanh
    }

    let private degrees: Axis = {
        Lower = 2.0
        Upper = 50.0
        ToCoordinate = fun nu -> -4.0 / nu
        OfCoordinate = fun t -> -4.0 / t
    }

    let private frank: Axis = {
        Lower = -200.0
        Upper = 200.0
        ToCoordinate = fun theta -> Math.Asinh(theta / 5.0)
        OfCoordinate = fun t -> 5.0 * sinh t
    }

    let held (value: float) : Axis = { Lower = value; Upper = value; ToCoordinate = id; OfCoordinate = id }

    let bounded (axis: Axis) (value: float) : float = min axis.Upper (max axis.Lower value)

    /// As theta grows, a Tawn copula gathers a share psi of its mass on a curve. With a small psi that curve can be laid
    /// through any few rows, which gives a spike of likelihood that no new row follows. So it must carry this many.
    [<Literal>]
    let private RidgeRows = 50.0

    /// Where to look for the unrotated family, given the sample size and the data's tau after rotation. For the
    /// classic families the start's first parameter inverts tau, within the bounds.
    let forFamily (size: float) (family: Family) (sampleTau: float) : ParameterSearch list =
        let signed = Math.Clamp(sampleTau, -0.9999, 0.9999)
        let tau = max 0.0 signed
        let rho = sin (0.5 * Math.PI * signed)
        let joe (tau: float) : float = (Joe.definition.WithTau tau [| 1.0 |]).Value[0]
        // Close to Joe's own inverse, which a mere start does not need.
        let roughJoe (tau: float) : float = 1.0 + 1.8 * tau / (1.0 - tau)
        let half = 1.0 - sqrt (1.0 - tau)
        let asymmetry = logarithmic (Math.Clamp(RidgeRows / size, 0.01, 0.5)) 1.0
        let psi = bounded asymmetry (min 0.9 (tau + 0.15))
        let tawn = Gumbel.thetaOfTau (min 0.95 (0.02 + tau / psi ** 0.7))

        match family with
        | Family.Independence
        | Family.Tll -> [ [] ]
        | Family.Gaussian -> [ [ correlation, rho ] ]
        | Family.Student -> [ [ correlation, rho; degrees, 10.0 ] ]
        | Family.Clayton -> [ [ above 0.0 100.0, Clayton.thetaOfTau tau ] ]
        | Family.Gumbel -> [ [ above 1.0 100.0, Gumbel.thetaOfTau tau ] ]
        | Family.Frank -> [ [ frank, (Frank.thetaOfTau signed).Value ] ]
        | Family.Joe -> [ [ above 1.0 100.0, joe tau ] ]
        | Family.BB1 -> [ [ above 0.0 7.0, Clayton.thetaOfTau half; above 1.0 7.0, Gumbel.thetaOfTau half ] ]
        | Family.BB6 -> [ [ above 1.0 6.0, 1.0; above 1.0 8.0, Gumbel.thetaOfTau tau ] ]
        | Family.BB7 -> [ [ above 1.0 6.0, roughJoe half; above 0.0 25.0, Clayton.thetaOfTau half ] ]
        | Family.BB8 -> [
            [ above 1.0 8.0, 2.6 * roughJoe tau - 1.6; logarithmic 1e-4 1.0, 0.7 ]
            // Only delta = 1 has tail dependence, which can make a second peak there.
            [ above 1.0 8.0, roughJoe tau; held 1.0, 1.0 ]
          ]
        | Family.Tawn -> [
            [ asymmetry, psi; held 1.0, 1.0; above 1.0 60.0, tawn ]
            [ held 1.0, 1.0; asymmetry, psi; above 1.0 60.0, tawn ]
          ]
        |> List.map (fun axes -> {
            Axes = [| for axis, _ in axes -> axis |]
            Start = [| for axis, start in axes -> bounded axis start |]
        })

    let private axesAt (size: float) (pair: PairCopula) : Axis[] =
        let searches = forFamily size pair.Family 0.0

        match pair.Family, pair.Parameters with
        | Family.Tawn, [| _; 1.0; _ |] -> searches[0].Axes
        | Family.Tawn, [| 1.0; _; _ |] -> searches[1].Axes
        | Family.Tawn, _ -> Array.updateAt 1 searches[0].Axes[0] searches[0].Axes
        | _ -> searches.Head.Axes

    /// As `axesOf`, but a Tawn pair's ridge may carry a fifth of the usual rows.
    let widestAxesOf (size: float) (pair: PairCopula) : Axis[] = axesAt (5.0 * size) pair

    /// The axes along which a fitted pair's parameters may move. A tll pair has none, and a Tawn pair that is below the
    /// usual floor of psi may stay there.
    let axesOf (size: float) (pair: PairCopula) : Axis[] =
        let usual = axesAt size pair
        let isBelow = pair.Family.IsTawn && Array.exists2 (fun axis value -> value < axis.Lower) usual pair.Parameters
        if isBelow then widestAxesOf size pair else usual

    /// The parameters that maximise `f`, and its value there.
    let run (f: float[] -> float) (search: ParameterSearch) : float[] * float =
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
                    else bounded axis (axis.OfCoordinate point[index])

            parameters

        let best = Optimiser.maximise (parametersAt >> f) lower upper (coordinates (Array.get search.Start))
        parametersAt best.Point, best.Value

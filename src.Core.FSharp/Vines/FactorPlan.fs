namespace VineFunctional.Core

/// One variable of a factor model given those before it. With its earlier group members' shocks taken out and in units
/// of `Own`, its quantile is `Direction` . f plus a new shock, so a Kalman filter integrates the factors out exactly.
[<NoEquality; NoComparison>]
type internal FactorStep = {
    Own: float
    /// The slots of those members' values, with their weights.
    Earlier: (int * float)[]
    /// Where its own value is kept for later members, or -1.
    Slot: int
    Direction: float[]
    /// That of the filter's forecast.
    Deviation: float
    /// How far a forecast's standardised error moves the factors' mean.
    Gain: float[]
    /// The t distribution with one more degree of freedom for each earlier variable.
    Given: StudentScale
}

/// The filter's gains, which are the same in every row. The first slots hold the factors' mean, and the next the sum of
/// the squared errors so far.
[<NoEquality; NoComparison>]
type internal FactorPlan = {
    Margin: StudentScale
    /// By column of the diagonal, without the roots at its end.
    ByColumn: FactorStep[]
    FactorCount: int
    StateCount: int
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal FactorPlan =
    let create (factors: Factors) (diagonal: int[]) : FactorPlan =
        let k, steps = Factors.count factors, Factors.innovations factors (Array.rev diagonal)
        let directions = Factors.whiten steps factors.Loadings
        let covariance = Array.init k (fun i -> Array.init k (fun j -> if i = j then 1.0 else 0.0))
        let read = steps |> Array.collect (_.Earlier >> Array.map fst) |> Array.distinct
        let slots = Array.create factors.Loadings.Length -1
        read |> Array.iteri (fun index variable -> slots[variable] <- k + 1 + index)

        let next (place: int) (step: Innovation) : FactorStep =
            let direction, spread = directions[step.Variable], Array.zeroCreate<float> k
            Array.iter2 (fun weight row -> Factors.addScaled weight row spread) direction covariance
            let deviation = sqrt (Array.fold2 (fun sum a b -> sum + a * b) 1.0 direction spread)
            let gain = spread |> Array.map (fun own -> own / deviation)
            Array.iter2 (fun weight row -> Factors.addScaled -weight gain row) gain covariance

            {
                Own = step.Own
                Earlier = step.Earlier |> Array.map (fun (variable, weight) -> slots[variable], weight)
                Slot = slots[step.Variable]
                Direction = direction
                Deviation = deviation
                Gain = gain
                Given = StudentScale(factors.Degrees + float place)
            }

        {
            Margin = StudentScale factors.Degrees
            ByColumn = Array.mapi next steps |> Array.rev
            FactorCount = k
            StateCount = k + 1 + read.Length
        }

    /// The t quantile over the root of nu, and ln (1 + its square).
    let quantile (scale: StudentScale) (u: Prob) : struct (Lanes * Lanes) =
        let struct (size, sine) = Student.quantile scale u
        let finite = smaller (constant 600.0) size
        struct (sine * exp (0.5 * finite), finite)

    /// The distribution of a variable whose quantile is `mean` plus `width` times one of `given`. It has the form of a
    /// pair's formulas, whose first argument it ignores.
    let conditional (margin: StudentScale) (given: StudentScale) (mean: Lanes) (width: Lanes) : Formulas =
        let probability (scale: StudentScale) (x: Lanes) : Prob =
            Student.probability scale (log1p (smaller (constant 1e300) (x * x))) x

        let level (u: Prob) : Prob =
            let struct (x, _) = quantile margin u
            probability given ((x - mean) / width)

        {
            LogDensity =
                fun _ u ->
                    let struct (x, size) = quantile margin u
                    let z = (x - mean) / width

                    (given.LogPeak - margin.LogPeak + 0.5 * log (given.Degrees / margin.Degrees))
                    + (0.5 * (margin.Degrees + 1.0) * size - 0.5 * (given.Degrees + 1.0) * log1p (z * z) - log width)
            H = fun _ u -> level u
            InverseH =
                fun _ u ->
                    let struct (z, _) = quantile given u
                    probability margin (fma z width mean)
            RoughCdf = None
            Cdf = fun first u -> Prob.product first (level u)
        }

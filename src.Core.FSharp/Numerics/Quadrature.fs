namespace VineFunctional.Core

open MathNet.Numerics.Integration
open MathNet.Numerics.LinearAlgebra

type internal Rule = { Nodes: float[]; Weights: float[] }

[<RequireQualifiedAccess>]
module internal Quadrature =
    /// Gauss-Legendre on (0, 1).
    let legendre (size: int) : Rule =
        let rule = GaussLegendreRule(0.0, 1.0, size)
        { Nodes = rule.Abscissas; Weights = rule.Weights }

    /// Gauss-Hermite for a mean under the standard normal distribution (Golub and Welsch 1969).
    let hermite (size: int) : Rule =
        let jacobi =
            Matrix<float>.Build.Dense(size, size, fun i j -> if abs (i - j) = 1 then sqrt (float (max i j)) else 0.0)

        let solved = jacobi.Evd Symmetricity.Symmetric

        {
            Nodes = Array.init size (fun node -> solved.EigenValues[node].Real)
            Weights = Array.init size (fun node -> pown solved.EigenVectors[0, node] 2)
        }

    /// The integral over (0, 1) of a bounded function, given by its logarithm. The trapezoid rule on the logit scale
    /// converges geometrically whatever the function does at the ends; its step is halved until the sum is settled.
    let overUnitInterval (logIntegrand: Prob -> Lanes) : float =
        let reach = 38.0

        let sumAt (first: float) (step: float) : float =
            let total = ref 0.0

            Strip.iter 0 (int (2.0 * reach / step)) (fun start count ->
                let u = Prob.ofLogit (Strip.init count (fun row -> first + step * float (start + row)))
                total.Value <- total.Value + Strip.sum count (exp (logIntegrand u + u.Log + u.Complement.Log)))

            step * total.Value

        let rec refine (step: float) (coarse: float) : float =
            let fine = 0.5 * (coarse + sumAt (0.5 * step - reach) step)

            if abs (fine - coarse) <= 1e-11 * abs fine || step < 1e-3 then
                fine
            else
                refine (0.5 * step) fine

        refine 0.25 (sumAt -reach 0.25)

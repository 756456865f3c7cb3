module VineFunctional.Core.Tests.ClassicCopulaTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open VineFunctional.Testing

let private cases =
    gen {
        let! structure = Generators.structure 2 8
        let! seed = Generators.seed
        return structure, Correlation.random structure.Dimension seed |> ok, uniforms seed 5 structure.Dimension
    }

/// ln det R and x' R^-1 x
let private quadraticForm (correlation: float[][]) (x: float[]) =
    let factor = Matrix<float>.Build.DenseOfRowArrays(correlation).Cholesky()
    let point = Vector<float>.Build.DenseOfArray x
    factor.DeterminantLn, point.DotProduct(factor.Solve point)

let private hasDensity tolerance closedForm data vine =
    allClose tolerance "log density" (Array.map closedForm (rowsOf data)) (logDensities (ok vine) data)

[<Tests>]
let tests =
    testList "classic copulas" [
        property "a Gaussian vine is the multivariate normal copula" 150 cases (fun (structure, correlation, data) ->
            let closedForm row =
                let z = row |> Array.map (fun u -> Normal.InvCDF(0.0, 1.0, u))
                let logDeterminant, form = quadraticForm correlation z
                -0.5 * (logDeterminant + form - Array.sumBy (fun x -> x * x) z)

            ClassicCopulas.gaussian correlation structure |> hasDensity 1e-8 closedForm data)

        property "a t vine is the multivariate t copula" 80 (Gen.zip cases (Generators.between 2.0 20.0))
        <| fun ((structure, correlation, data), nu) ->
            let d = float structure.Dimension

            let closedForm row =
                let x = row |> Array.map (fun u -> StudentT.InvCDF(0.0, 1.0, nu, u))
                let logDeterminant, form = quadraticForm correlation x
                let scale = SpecialFunctions.GammaLn(0.5 * (nu + d)) - SpecialFunctions.GammaLn(0.5 * nu)
                let margins = x |> Array.sumBy (fun t -> StudentT.PDFLn(0.0, 1.0, nu, t))

                scale
                - 0.5 * (d * log (nu * System.Math.PI) + logDeterminant + (nu + d) * log (1.0 + form / nu))
                - margins

            ClassicCopulas.student correlation nu structure |> hasDensity 1e-7 closedForm data

        property "a Clayton vine is the multivariate Clayton copula" 100 (Gen.zip cases (Generators.between 0.05 20.0))
        <| fun ((structure, _, data), theta) ->
            let closedForm (row: float[]) =
                let margins = row |> Array.mapi (fun k u -> log (1.0 + float k * theta) - (1.0 + theta) * log u)

                Array.sum margins
                - (float row.Length + 1.0 / theta) * log (1.0 + Array.sumBy (fun u -> u ** -theta - 1.0) row)

            ClassicCopulas.clayton theta structure |> hasDensity 1e-10 closedForm data

        property "a correlation matrix round-trips through any structure" 150 cases (fun (structure, correlation, _) ->
            let back = ClassicCopulas.gaussian correlation structure |> Result.bind Correlation.ofGaussianVine |> ok
            allClose 1e-10 "correlation" (Array.concat correlation) (Array.concat back))

        property "the matched Gaussian vine keeps the structure and the taus" 50 (Generators.vine 2 6) (fun vine ->
            let matched = Vine.matchedGaussian vine
            let taus = Vine.edges >> List.map (snd >> PairCopula.tau) >> Array.ofList
            equal vine.Structure matched.Structure
            allClose 1e-12 "tau" (taus vine) (taus matched)
            Expect.isOk (Correlation.ofGaussianVine matched) "only Gaussian pairs")

        test "every entry of Joe's random matrices has the Beta(d / 2, d / 2) law" {
            let matrices = Array.init 2000 (int64 >> Correlation.random 5 >> ok)

            for i in 1..4 do
                for j in 0 .. i - 1 do
                    let levels = matrices |> Array.map (fun matrix -> Beta.CDF(2.5, 2.5, 0.5 * (matrix[i][j] + 1.0)))
                    Expect.isLessThan (unevenness levels) 2.3 $"entry {i}, {j}"
        }

        test "bad parameters are refused" {
            let bad fragment = refused ErrorKind.InvalidParameter [ fragment ]
            let gaussian (matrix: float list list) = ClassicCopulas.gaussian matrix (dVine matrix.Length)
            gaussian [ [ 1.0; 0.9; -0.9 ]; [ 0.9; 1.0; 0.9 ]; [ -0.9; 0.9; 1.0 ] ] |> bad "positive definite"
            gaussian [ [ 1.0; 0.5 ]; [ 0.4; 1.0 ] ] |> bad "(2, 1)"
            gaussian [ [ 2.0; 0.5 ]; [ 0.5; 1.0 ] ] |> bad "not 1"
            gaussian [ [ 1.0; 0.5 ]; [ 0.5 ] ] |> bad "2 entries"
            ClassicCopulas.clayton -1.0 (dVine 3) |> bad "theta"

            Correlation.ofGaussianVine (vineOfPair (pair Family.Joe [ 2.0 ]))
            |> refused ErrorKind.Mismatch [ "Gaussian" ]
        }
    ]

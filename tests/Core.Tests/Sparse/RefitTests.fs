module VineFunctional.Core.Tests.GraphRefitTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open VineFunctional.Testing

/// The correlations of columns with a common factor.
let private correlations stream rows d =
    let draws = columnsOf (uniforms stream rows (d + 1))

    Array.init d (fun own -> Array.map2 (fun a b -> 0.5 * (a + b)) draws[own] draws[d])
    |> Array.map (LogitColumn.OfUniform >> Scores.standardised)
    |> Scores.matrix

let private refit (sample: float[][]) isEdge =
    let d = sample.Length
    let pattern = Array.init d (fun a -> Array.init d (fun b -> if a = b || isEdge a b then 1.0 else 0.0))

    CovarianceSelection.refit allCores sample {
        Cluster = { Variables = [| 0 .. d - 1 |]; Penalty = 0.1 }
        Covariance = sample
        Precision = pattern
    }

let private band width a b = abs (a - b) <= width

/// A ring whose variables each have four neighbours, which has no closed form. Most have fewer rows than variables.
let private ring =
    gen {
        let! d = Gen.choose (6, 30)
        let! rows = Gen.choose (8, 20)
        let! stream = Generators.seed
        return correlations stream rows d
    }

[<Tests>]
let tests =
    testList "sparse refit" [
        property "the refit meets the sample on the edges, and has no others" 30 ring (fun sample ->
            let isEdge a b = band 2 a b || not (band (sample.Length - 3) a b)
            let precision = (refit sample isEdge).Value

            for struct (a, b, fitted) in CreateMatrix.DenseOfRowArrays(precision).Inverse().EnumerateIndexed() do
                if isEdge a b then
                    close 1e-6 "a correlation" (sample[a][b]) fitted
                else
                    equal 0.0 (precision[a][b]))

        // A band is decomposable, so it has a maximum exactly when each clique's correlations have full rank.
        test "a refit exists only while the cliques are smaller than the number of rows" {
            let sample = correlations 1L 7 20

            equal [ true; true; false; false ] [
                for size in [ 2; 5; 7; 20 ] -> (refit sample (band (size - 1))).IsSome
            ]
        }

        test "a fit's graph of two variables is the Gaussian pair with the sample's correlation" {
            let data = simulate 1L 300 (vineOfPair (pair Family.Gaussian [ 0.7 ]))
            let cluster = { ClusterSelect.defaults with MaxCluster = Some 2 }
            let graph = (ClusterSelect.fit allCores cluster FitOptions.defaults data |> ok).Graph
            let normal u = MathNet.Numerics.Distributions.Normal.InvCDF(0.0, 1.0, u)
            let scores = columnsOf data |> Array.map (Array.map normal)
            let rho = MathNet.Numerics.Statistics.Correlation.Pearson(scores[0], scores[1])
            Expect.isTrue graph.IsRefitted "refitted"

            close
                1e-7
                "log-likelihood"
                (Array.sum (logDensities (vineOfPair (pair Family.Gaussian [ rho ])) data))
                graph.LogLikelihood
        }

        test "a graph with no refit says so, and keeps the lasso's fit" {
            let columns = columnsOf (uniforms 1L 19 2)
            let data = Ranks.ofValues [ "a"; "b"; "twin" ] [ columns[0]; columns[1]; columns[0] ] |> ok
            let cluster = { ClusterSelect.defaults with MaxCluster = Some 3 }
            let fitted = ClusterSelect.fit allCores cluster FitOptions.defaults data |> ok
            Expect.isFalse fitted.Graph.IsRefitted "refitted"
            Expect.exists fitted.Fit.Warnings (fun text -> text.Contains "cannot be refitted") "a warning"
            let lasso = GraphicalLasso.path allCores 30 data |> ok |> List.last
            close 1e-6 "log-likelihood" lasso.LogLikelihood fitted.Graph.LogLikelihood
        }
    ]

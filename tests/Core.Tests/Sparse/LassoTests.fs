module VineFunctional.Core.Tests.LassoTests

open System.IO
open System.Text.Json
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open VineFunctional.Testing

/// Covariances with unequal variances, often of more variables than rows, and three falling penalties.
let private problem =
    gen {
        let! d = Gen.choose (1, 25)
        let! rows = Gen.choose (3, 30)
        let! stream = Generators.seed
        let! first = Generators.between 0.1 1.5
        let draws = columnsOf (uniforms stream rows (d + 2))

        let column i =
            Array.map2 (fun own common -> (own + common - 1.0) * float (2 + i % 3)) draws[i + 2] draws[i % 2]

        let x = CreateMatrix.DenseOfColumnArrays(Array.init d column)
        return (x.TransposeThisAndMultiply x / float rows).ToRowArrays(), [ first; 0.5 * first; 0.1 * first ]
    }

let private componentsOf d isEdge =
    let rec grow (found: Set<int>) =
        let wider =
            set [
                for b in 0 .. d - 1 do
                    if found.Contains b || Set.exists (isEdge b) found then
                        b
            ]

        if wider = found then found else grow wider

    set [ for start in 0 .. d - 1 -> grow (set [ start ]) ]

[<Tests>]
let tests =
    testList "sparse lasso" [
        test "the paper's example meets R's glasso" {
            let file = JsonElement.Parse(File.ReadAllText(Files.reference "glasso-example.json"))
            let steps = [ for step in file.GetProperty("path").EnumerateArray() -> step ]

            let matrix (name: string) (holder: JsonElement) = [|
                for row in holder.GetProperty(name).EnumerateArray() ->
                    [| for x in row.EnumerateArray() -> x.GetDouble() |]
            |]

            let penalties = steps |> List.map _.GetProperty("lambda").GetDouble()

            for step, precision in
                List.zip steps (GraphicalLasso.precisions allCores penalties (matrix "covariance" file) |> ok) do
                let errors = Array.map2 (-) (Array.concat (matrix "precision" step)) (Array.concat precision)
                Expect.isLessThan (Array.max (Array.map abs errors)) 1e-5 "the largest error"
        }

        property "the solution meets the optimality conditions" 60 problem (fun (sample, penalties) ->
            for penalty, precision in List.zip penalties (GraphicalLasso.precisions allCores penalties sample |> ok) do
                let inverse =
                    CreateMatrix
                        .DenseOfRowArrays(precision)
                        .Cholesky()
                        .Solve(CreateMatrix.DenseIdentity<float> sample.Length)

                for struct (a, b, covariance) in inverse.EnumerateIndexed() do
                    let gap = covariance - sample[a][b]

                    if precision[a][b] = 0.0 then
                        Expect.isLessThan (abs gap) (penalty + 1e-5) "a zero's subgradient"
                    else
                        close 1e-5 "the gradient" (penalty * float (sign (precision[a][b]))) gap)

        property "screening gives the components of the unscreened solution" 60 problem (fun (sample, penalties) ->
            let d = sample.Length

            for penalty in penalties do
                let whole =
                    Lasso.solve allCores (fun _ -> sample) [||] [|
                        { Variables = [| 0 .. d - 1 |]; Penalty = penalty }
                    |]
                    |> ok

                let screened = Screening.clusters (Screening.ofMatrix sample) penalty |> Seq.map (_.Variables >> set)
                equal (componentsOf d (fun a b -> whole[0].Precision[a][b] <> 0.0)) (set screened))

        test "sp500 has the components and edges of R's huge" {
            let data = Files.columns (Files.shared "data/sp500-prices.csv") |> Ranks.ofPrices [] |> ok
            let path = GraphicalLasso.path allCores 7 data |> ok

            allClose 1e-4 "penalties" [| 0.8470; 0.7823; 0.7226; 0.6675; 0.6165; 0.5695; 0.5260 |] [|
                for graph in path -> graph.Penalty
            |]

            equal [ 452; 440; 398; 364; 311; 272; 213 ] (path |> List.map _.Components.Length)
            equal [ 1; 4; 14; 33; 39; 69; 182 ] (path |> List.map _.Components.Head.Length)

            allClose 0.01 "edges" [| 0.0; 14.0; 114.0; 286.0; 655.0; 1072.0; 1622.0 |] [|
                for graph in path -> float graph.Edges.Length
            |]
        }

        test "a graph of two variables is the Gaussian pair with the shrunken correlation" {
            let truth = vineOfPair (pair Family.Gaussian [ 0.7 ])
            let data, other = simulate 1L 300 truth, simulate 2L 50 truth
            let path = GraphicalLasso.path allCores 30 data |> ok
            let graph = List.last path

            let shrunken =
                vineOfPair (pair Family.Gaussian [ (path.Head.Penalty - graph.Penalty) / (1.0 + graph.Penalty) ])

            close 1e-7 "fitted rows" (Array.sum (logDensities shrunken data)) graph.LogLikelihood

            close
                1e-7
                "other rows"
                (Array.sum (logDensities shrunken other))
                (GraphicalLasso.logLikelihood graph other |> ok)
        }

        test "bad input is refused" {
            let solve penalties matrix = GraphicalLasso.precisions allCores penalties matrix
            refused ErrorKind.InvalidOption [ "positive" ] (solve [ 0.0 ] [| [| 1.0 |] |])
            refused ErrorKind.InvalidData [ "square" ] (solve [ 0.1 ] [| [| 1.0; 0.0 |] |])
            refused ErrorKind.InvalidData [ "symmetric" ] (solve [ 0.1 ] [| [| 1.0; 0.2 |]; [| 0.3; 1.0 |] |])
            refused ErrorKind.InvalidData [ "eigenvalue" ] (solve [ 0.1 ] [| [| 1.0; 2.0 |]; [| 2.0; 1.0 |] |])
        }
    ]

module VineFunctional.Core.Tests.ImputationTests

open Expecto
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core

let private correlation =
    Matrix<float>.Build.Dense(5, 5, fun i j -> if i = j then 1.0 else 0.3 + 0.6 * 0.8 ** float (abs (i - j)))

let private withNormals (vine: Vine) =
    let normal = Margin.Parametric(Laws.all.Head, [| 0.0; 1.0 |])
    JointModel(Vine.withNames [ "a"; "b"; "c"; "d"; "e" ] vine |> ok, Array.create 5 normal, false)

let private gaussian = ClassicCopulas.gaussian (correlation.ToRowArrays()) (dVine 5) |> ok

/// The same distribution, which is not known to have a closed form.
let private disguised = gaussian |> Vine.mapPairs (fun own -> pair Family.Student [ own.Parameters[0]; 1e7 ])

/// One row for each pattern of gaps.
let private rows =
    combinations [ for x in [ 2.5; 1.0; -0.5; 0.7; 3.0 ] -> [ x; nan ] ]
    |> List.map Array.ofList
    |> Array.ofList

let private table = RawTable.ofColumns [ "a"; "b"; "c"; "d"; "e" ] (Array.transpose rows) |> ok

/// The mean and standard deviation of a variable given the values that a row has.
let private closedForm (row: float[]) variable =
    match [| 0..4 |] |> Array.filter (fun other -> other <> variable && not (System.Double.IsNaN row[other])) with
    | [||] -> 0.0, 1.0
    | known ->
        let inner = Matrix<float>.Build.Dense(known.Length, known.Length, fun i j -> correlation[known[i], known[j]])
        let across = Vector<float>.Build.Dense(known.Length, fun i -> correlation[variable, known[i]])
        let slopes = inner.Solve across
        slopes * Vector<float>.Build.Dense(Array.map (Array.get row) known), sqrt (1.0 - slopes * across)

let private gaps = [
    for row, variable in List.allPairs [ 0..31 ] [ 0..4 ] do
        if System.Double.IsNaN(rows[row][variable]) then
            row, variable
]

[<Tests>]
let tests =
    testList "imputation" [
        for name, vine, tolerance in [ "a Gaussian vine", gaussian, 1e-9; "importance sampling", disguised, 0.06 ] do
            test $"medians by %s{name} match the closed form for every pattern of gaps" {
                let found = Imputation.medians allCores (withNormals vine) table |> ok
                equal (80, tolerance < 1e-6) (found.Filled, found.EffectiveSize.IsNone)

                for row, variable in gaps do
                    close
                        tolerance
                        "median"
                        (fst (closedForm rows[row] variable))
                        (found.Tables.Head.Column variable |> Array.item row)
            }

            test $"draws by %s{name} have the closed form's mean and spread" {
                let found = Imputation.draws allCores 1L 400 (withNormals vine) table |> ok

                for row, variable in gaps do
                    let mean, deviation = closedForm rows[row] variable

                    let scores =
                        found.Tables
                        |> List.map (fun own -> (own.Column variable |> Array.item row) - mean)
                        |> List.map (fun x -> x / deviation)

                    close 0.22 "mean" 0.0 (List.average scores)
                    close 0.35 "variance" 1.0 (scores |> List.averageBy (fun z -> z * z))
            }

        test "a prediction takes rows with gaps" {
            let found = predicted 2 [ 0.05 ] (withNormals disguised) table.Names (Array.transpose rows) |> ok

            for row in 0..31 do
                let mean, deviation = closedForm rows[row] 2
                close 0.05 "quantile" (Normal.InvCDF(mean, deviation, 0.05)) (found[0][row])
        }

        test "variables that the table lacks are drawn for every row, and other columns are kept" {
            let given = RawTable.ofColumns [ "id"; "B" ] [ [| 7.0; 8.0 |]; [| 1.0; -1.0 |] ] |> ok
            let found = Imputation.medians allCores (withNormals gaussian) given |> ok
            equal [ "id"; "B"; "a"; "c"; "d"; "e" ] found.Tables.Head.Names
            equal [| 7.0; 8.0 |] (found.Tables.Head.Column 0)
            allClose 1e-9 "a" [| 0.78; -0.78 |] (found.Tables.Head.Column 2)
            Expect.stringContains found.Warnings.Head "lacks 'a'" "warning"
        }

        test "a Gaussian vine with a discrete variable is imputed by its intervals" {
            let coin = Margin.Discrete { Values = [| 0.0; 1.0 |]; Probabilities = [| 0.5; 1.0 |] }
            let model = JointModel(gaussian, Array.create 5 coin, false)
            let gaps = RawTable.ofColumns [] [ [| nan |]; [| 1.0 |]; [| nan |]; [| nan |]; [| nan |] ] |> ok

            let found =
                (Imputation.draws allCores 0L 2000 model gaps |> ok).Tables
                |> List.averageBy (fun own -> own.Column 0 |> Array.head)

            close 0.03 "orthant" (0.5 + asin 0.78 / System.Math.PI) found
        }

        test "a value too far out for a double is warned of, or refused" {
            let far = RawTable.ofColumns [ "a" ] [ [| 40.0 |] ] |> ok

            Expect.stringContains
                (Imputation.medians allCores (withNormals gaussian) far |> ok).Warnings[1]
                "beyond the reach"
                "warning"

            drawsGiven Simulation.defaults 1 [ 0, 40.0 ] (withNormals gaussian)
            |> refused ErrorKind.InvalidOption [ "too far" ]
        }

        test "the threads do not change the result" {
            let run threads =
                (Imputation.draws { allCores with Threads = threads } 3L 2 (withNormals disguised) table |> ok)
                    .Tables[1].Column
                    2

            sameBits (run 1) (run 3)
        }

        test "a row's log density is the multivariate normal's, and an odd variable has the least share" {
            let row = [| 1.0; 1.2; -2.0; 0.9; 1.1 |]
            let one = RawTable.ofColumns table.Names (Array.map Array.singleton row) |> ok
            let z = Vector<float>.Build.Dense row

            let expected =
                -0.5 * (z * correlation.Solve z + log (correlation.Determinant()) + 5.0 * log System.Math.Tau)

            let model = withNormals gaussian

            let twice =
                JointModel(
                    Mixture.create [ 1.0, model.Vine; 3.0, (withNormals disguised).Vine ] |> ok,
                    model.Margins,
                    false
                )

            for own in [ model; twice ] do
                let found = scores own one |> ok
                close 1e-5 "log density" expected found.LogDensities[0]
                equal 2 ([ 0..4 ] |> List.minBy (found.Share >> Array.head))
        }
    ]

/// Groups, rules, and what `predict`, `impute` and `score` make of them.
module VineFunctional.Core.Tests.GroupTests

open System
open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

let private tableOf names columns = RawTable.ofColumns names columns |> ok

let private modelOf names columns =
    (ModelFit.ofTable allCores ModelFit.defaults (tableOf names columns) |> ok).Model

let private normals seed rows = Normal(0.0, 1.0, Random seed).Samples() |> Seq.take rows |> Seq.toArray

/// y is x plus noise where g is 1, and minus x plus noise where it is 0.
let private crossed =
    lazy
        (let g, x = Array.init 600 (fun row -> float (row % 2)), normals 1 600
         let y = Array.map3 (fun g x noise -> (2.0 * g - 1.0) * x + 0.3 * noise) g x (normals 2 600)
         modelOf [ "g"; "x"; "y" ] [ g; x; y ])

let private normalPair scale =
    let law = Laws.all |> List.find (fun own -> own.Name = "normal")
    let margins = [| for own in [ 1.0; scale; 1.0 ] -> Margin.Parametric(law, [| 0.0; own |]) |]

    JointModel(
        Vine.create (dVine 3) (fun edge -> pair Family.Gaussian [ (if edge.Given.IsEmpty then 0.8 else 0.0) ]),
        margins,
        false
    )

[<Tests>]
let tests =
    testList "groups and rules" [
        test "opposite slopes are predicted, and their group is told from a row" {
            let rows = tableOf [ "g"; "x"; "y" ] [ [| 0.0; 1.0 |]; [| 1.0; 1.0 |]; [| -1.0; -1.0 |] ]
            let found = Prediction.ofTable allCores "y" [ 0.5; 0.9 ] crossed.Value rows |> ok
            allClose 0.1 "means" [| -1.0; 1.0 |] found.Means.Value
            allClose 0.12 "quantiles" [| -0.616; 1.384 |] found.Quantiles[1]

            allClose
                0.02
                "the group"
                [| 0.0; 0.0 |]
                (Prediction.ofTable allCores "g" [ 0.5 ] crossed.Value rows |> ok).Means.Value
        }

        test "a regression gives way to groups only for a response that they predict better" {
            let columns = JointModel.sample allCores Simulation.defaults 500 crossed.Value |> ok
            let other = Array.map2 (+) (normals 7 500) columns[1]
            let table = tableOf [ "g"; "x"; "y"; "z" ] [ yield! columns; other ]

            let groupsFor name =
                (ModelFit.ofTable allCores { ModelFit.defaults with Method = FitMethod.Regression name } table |> ok)
                    .Model.Groups

            Expect.isNonEmpty (groupsFor "y") "y follows the groups"
            Expect.isEmpty (groupsFor "z") "z follows x alone"
        }

        test "an event that is a function has the probability of its groups" {
            let given = Conditional.given [ "g", Known.Exactly 1.0 ] crossed.Value |> ok
            let drawn = (Conditional.draws allCores Simulation.defaults 4000 given |> ok).Columns
            let share = Array.map2 (fun x y -> if x * y > 0.0 then 1.0 else 0.0) drawn[1] drawn[2] |> Array.average
            close 0.03 "draws" (0.5 + asin (1.0 / sqrt 1.09) / Math.PI) share
            let _, draw = Conditional.ofScores allCores given |> ok
            let columns = draw (RandomStream.ofSeed 0L) 4000 (Array.init 4 (fun seed -> normals seed 4000)) [| 1; 2 |]

            close
                0.03
                "scores"
                share
                (Array.map2 (fun x y -> if x * y > 0.0 then 1.0 else 0.0) columns[0] columns[1] |> Array.average)
        }

        test "rows from one vine have neither groups nor rules" {
            let vine =
                Vine.create (dVine 3) (fun edge ->
                    if edge.Given.IsEmpty then pair Family.Clayton [ 2.0 ] else pair Family.Frank [ 2.0 ])

            for seed in 1L .. 3L do
                let columns =
                    columnsOf (simulate seed 500 vine) |> Array.map (Array.map (fun u -> Normal.InvCDF(0.0, 1.0, u)))

                let model = modelOf [ "a"; "b"; "c" ] columns
                equal ([], []) (model.Groups, model.Rules)
        }

        test "an order that a few rows keep by chance is no rule" {
            let low, high = normals 3 25, normals 4 25 |> Array.map ((+) 4.0)
            equal [] (modelOf [ "a"; "b" ] [ low; high ]).Rules
        }

        test "an imputed part makes its total come out" {
            let cents = Array.map (fun z -> Math.Round(100.0 * exp (0.3 * z), 2))
            let a, b = cents (normals 5 200), cents (normals 6 200)
            let names = [ "a"; "b"; "total" ]

            let model =
                modelOf names [ a; b; Array.map2 (fun x y -> Math.Round(x + y + 0.0, 2)) a b ]
                |> ModelFile.write
                |> ModelFile.read
                |> ok

            let rows = tableOf names [ [| 90.5; nan |]; [| nan; nan |]; [| 200.0; 230.0 |] ]

            for table in
                (Imputation.medians allCores model rows |> ok).Tables
                @ (Imputation.draws allCores 1L 5 model rows |> ok).Tables do
                close 1e-9 "the part" 109.5 (table.Column 1).[0]
                allClose 1e-9 "the sums" [| 200.0; 230.0 |] (Array.map2 (+) (table.Column 0) (table.Column 1))
        }

        test "a lognormal response has its closed-form mean" {
            let law = Laws.all |> List.find (fun own -> own.Name = "lognormal")

            let model =
                JointModel(
                    vineOfPair (pair Family.Gaussian [ 0.6 ]),
                    Array.create 2 (Margin.Parametric(law, [| 0.0; 1.0 |])),
                    false
                )

            let found = Prediction.ofTable allCores "V2" [ 0.5 ] model (tableOf [] [ [| exp 1.0 |] ]) |> ok
            closeInRatio 1e-4 "mean" (exp (0.6 + 0.32)) found.Means.Value[0]
        }

        test "an anomaly score depends neither on units nor on gaps" {
            let columns = JointModel.sample allCores Simulation.defaults 2000 (normalPair 1.0) |> ok

            let scores scale own =
                (RowScores.ofTable allCores RowOptions.defaults true (normalPair scale) (tableOf [] own) |> ok)
                    .Anomalies

            let whole = scores 1.0 columns
            allClose 1e-6 "units" whole (scores 1000.0 (Array.updateAt 1 (Array.map ((*) 1000.0) columns[1]) columns))

            close
                0.1
                "gaps"
                (Array.average whole)
                (Array.average (scores 1.0 (Array.updateAt 2 (Array.create 2000 nan) columns)))

            Expect.isGreaterThan
                (scores 1.0 [| [| 2.0 |]; [| -2.0 |]; [| 2.0 |] |]).[0]
                (Array.max whole)
                "a row against the dependence"
        }
    ]

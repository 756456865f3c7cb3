/// A model's density, draws, probabilities, predictions and imputations must all describe one distribution.
module VineFunctional.Core.Tests.OneDistributionTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private counts shares =
    Margin.Discrete(Empirical.discrete (shares |> List.mapi (fun value share -> float value, share) |> Array.ofList))

let private law name parameters =
    Margin.Parametric(Laws.all |> List.find (fun own -> own.Name = name), Array.ofList parameters)

/// Single vines and mixtures of two, on four variables.
let private copulas =
    gen {
        let! members = Gen.choose (1, 2)
        let! vines = Gen.listOfLength members (Generators.vine 4 4)
        return vines |> List.mapi (fun place vine -> 1.0 + float place, vine) |> Mixture.create |> ok
    }

let private densities model (rows: float list list) =
    let table = RawTable.ofColumns [] (List.transpose rows |> List.map Array.ofList) |> ok
    (scores model table |> ok).LogDensities |> Array.map exp

let private draws rows model =
    JointModel.sample allCores Simulation.defaults rows model |> ok |> Array.transpose

let private share event (rows: float[][]) = rows |> Array.averageBy (fun row -> if event row then 1.0 else 0.0)

/// Within five standard errors of this many rows.
let private agrees what rows chance found =
    close (5.0 * sqrt (chance * (1.0 - chance) / rows) + 2.0 / rows) what chance found

[<Tests>]
let tests =
    testList "one distribution" [
        property "of discrete variables, against the table of all their values" 6 copulas (fun copula ->
            let margins = [|
                counts [ 0.7; 0.3 ]
                counts [ 0.2; 0.5; 0.3 ]
                counts [ 0.5; 0.5 ]
                counts [ 0.1; 0.3; 0.6 ]
            |]

            let model = JointModel(copula, margins, false)
            let cells = combinations [ [ 0.0; 1.0 ]; [ 0.0; 1.0; 2.0 ]; [ 0.0; 1.0 ]; [ 0.0; 1.0; 2.0 ] ]
            let table = Seq.zip cells (densities model cells) |> Seq.toList

            let chance event =
                table |> List.sumBy (fun (cell, own) -> if event (Array.ofList cell) then own else 0.0)

            close 1e-7 "total" 1.0 (chance (fun _ -> true))

            let rows = draws 8000 model

            for cell, own in table do
                agrees "draws" 8000.0 own (share (fun row -> List.ofArray row = cell) rows)

            let box = boxChance [ 0.0; -infinity; -infinity; 1.0 ] [ infinity; 1.0; infinity; infinity ] model |> ok

            close (6.0 * box.Error + 1e-5) "box" (chance (fun x -> x[0] > 0.0 && x[1] <= 1.0 && x[3] > 1.0)) box.Value

            let given event =
                chance (fun x -> x[0] = 1.0 && x[3] = 2.0 && event x) / chance (fun x -> x[0] = 1.0 && x[3] = 2.0)

            let { ConditionalSample.Columns = held } =
                drawsGiven Simulation.defaults 1000 [ 0, 1.0; 3, 2.0 ] model |> ok

            agrees "given" 900.0 (given (fun x -> x[1] = 1.0)) (share (fun row -> row[1] = 1.0) (Array.transpose held))

            let gaps = RawTable.ofColumns [] [ [| 1.0 |]; [| nan |]; [| nan |]; [| 2.0 |] ] |> ok

            let filled =
                (Imputation.draws allCores 0L 1000 model gaps |> ok).Tables
                |> List.map (fun own -> Array.init 4 (own.Column >> Array.head))
                |> Array.ofList

            let both (x: float[]) = x[1] = 1.0 && x[2] = 0.0
            agrees "imputed" 900.0 (given both) (share both filled)

            // A quantile steps up where the conditional distribution function does.
            let step = given (fun x -> x[1] = 0.0 && x[2] = 1.0) / given (fun x -> x[2] = 1.0)

            let found =
                predicted 1 [ 0.999 * step; step + 0.001 * (1.0 - step) ] model [] [ [| 1.0 |]; [| 1.0 |]; [| 2.0 |] ]
                |> ok

            equal (0.0, true) (found[0][0], found[1][0] > 0.0))

        property "of point masses, counts and continuous variables" 4 copulas (fun copula ->
            let zeros = Margin.Inflated([| 0.0, 0.4 |], law "lognormal" [ 0.0; 0.5 ])
            let normal = law "normal" [ 0.0; 1.0 ]
            let margins = [| zeros; counts [ 0.3; 0.7 ]; normal; Margin.Inflated([| 0.5, 0.3 |], normal) |]

            let model, independent =
                JointModel(copula, margins, false), JointModel(Vine.matchedIndependence copula.First, margins, false)

            let event (x: float[]) =
                x[0] <= 1.0 && x[1] = 1.0 && x[2] > -0.5 && x[2] <= 1.0 && x[3] > 0.0 && x[3] <= 1.0

            let box = boxChance [ -infinity; 0.0; -0.5; 0.0 ] [ 1.0; 1.0; 1.0; 1.0 ] model |> ok

            agrees "draws" 8000.0 box.Value (share event (draws 8000 model))

            // The density's integral over the box, by importance sampling from independence.
            let inside = draws 60000 independent |> Array.filter event |> Array.map List.ofArray |> List.ofArray
            let ratios = Array.map2 (/) (densities model inside) (densities independent inside)
            let integral = Checked.meanOf (Array.append ratios (Array.zeroCreate (60000 - ratios.Length)))
            close (5.0 * (integral.Error + box.Error)) "density" box.Value integral.Value)

        test "a predicted mean beside a point mass is that of the model's draws, whatever is left to integrate" {
            let zeros = Margin.Inflated([| 0.0, 0.6 |], law "lognormal" [ 0.0; 0.7 ])

            let pairs first (edge: Edge) =
                if edge.Tree > 1 then pair Family.Frank [ 1.0 ]
                elif edge.First + edge.Second = 1 then first
                else pair Family.Gaussian [ 0.5 ]

            for first in [ pair Family.Hurdle [ 0.6; 0.6; 0.01 ]; pair Family.Clayton [ 4.0 ] ] do
                let margins = [| zeros; counts [ 0.6; 0.3; 0.1 ]; counts [ 0.5; 0.5 ] |]
                let model = JointModel(Mixture.ofVine (Vine.create (dVine 3) (pairs first)), margins, false)

                let rows, table =
                    draws 200_000 model, RawTable.ofColumns [] [ [| nan; 1.0; 1.0 |]; [| 1.0; 1.0; nan |] ] |> ok

                let means = (Prediction.ofTable allCores model.Copula.Names[0] [ 0.5 ] model table |> ok).Means.Value

                for row, isLike in
                    List.indexed [
                        (fun (x: float[]) -> x[2] = 1.0)
                        (fun x -> x[1] = 1.0 && x[2] = 1.0)
                        (fun x -> x[1] = 1.0)
                    ] do
                    closeInRatio 0.02 "mean" (rows |> Array.filter isLike |> Array.averageBy Array.head) means[row]
        }

        test "a predicted mean holds at a jump, on whole numbers and under a heavy tail" {
            let normal = law "normal" [ 0.0; 1.0 ]

            for margin in
                [
                    Margin.Inflated([| 0.0, 0.95 |], law "lognormal" [ 10.0; 0.1 ])
                    Margin.Rounded(law "gamma" [ 3.0; 2.0 ], 1.0)
                    law "lomax" [ 1.0; 1.15 ]
                ] do
                let model = JointModel(vineOfPair (pair Family.Gaussian [ 0.3 ]), [| margin; normal |], false)
                let given = [| -3.0; -0.4; 0.1; 2.5 |]
                let table = RawTable.ofColumns [] [ given ] |> ok
                let means = (Prediction.ofTable allCores model.Copula.Names[0] [ 0.5 ] model table |> ok).Means.Value

                // The response's normal score is 0.3 x and independent normal noise.
                for x, mean in Array.zip given means do
                    let noise = [| -8.0 .. 0.0005..25.0 |]

                    let values =
                        noise
                        |> Strip.convert (fun z -> (Prob.ofNormal (z * sqrt 0.91 + 0.3 * x)).Logit)
                        |> MarginLogits.toValues margin

                    let sum = Array.sum (Array.map2 (fun z value -> value * exp (-0.5 * z * z)) noise values)
                    closeInRatio 0.004 "mean" (sum * 0.0005 / sqrt System.Math.Tau) mean
        }

        test "a hurdle pair's h, density and tau are those of its C" {
            let copula = pair Family.Hurdle [ 0.4; 0.6; 0.05 ]

            for u, v in List.allPairs [ 0.1; 0.39; 0.45; 0.9 ] [ 0.2; 0.41; 0.7 ] do
                let slope f x = (f (x + 1e-6) - f (x - 1e-6)) / 2e-6
                let h = at PairValues.h1 copula u v
                close 1e-6 "h" (slope (fun x -> at PairValues.cdf copula x v) u) h
                close 1e-5 "density" (slope (at PairValues.h1 copula u) v) (exp (at PairValues.logDensity copula u v))
                close 1e-8 "inverse" v (at PairValues.inverseH1 copula u h)

            close 0.012 "tau" copula.Tau (sampleTau (simulate 1L 20000 (vineOfPair copula)) 0 1)
        }
    ]

module VineFunctional.Core.Tests.ConditioningTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open VineFunctional.Testing

let private normal = Normal()

/// The distribution of one normal score given some others.
let private conditionalNormal (correlation: float[][]) (given: (int * float) list) variable =
    let across = Vector<float>.Build.Dense(given.Length, fun i -> correlation[variable][fst given[i]])

    let weights =
        Matrix<float>.Build.Dense(given.Length, given.Length, fun i j -> correlation[fst given[i]][fst given[j]]).Solve
            across

    Normal(
        weights
        * Vector<float>.Build.Dense(given.Length, fun i -> normal.InverseCumulativeDistribution(snd given[i])),
        sqrt (1.0 - weights * across)
    )

let private gaussianCase =
    gen {
        let! vine =
            Generators.fullStructure 3 5
            |> Gen.bind (
                Generators.vineOn (Generators.between -0.6 0.6 |> Gen.map (fun rho -> pair Family.Gaussian [ rho ]))
            )

        let! order = Generators.permutation vine.Dimension
        let! values = Gen.listOfLength vine.Dimension (Generators.between 0.1 0.9)
        return vine, List.zip (List.ofArray order) values
    }

/// The same distribution to twelve digits, but with no Gaussian shortcut.
let private disguised = Vine.mapPairs (fun copula -> pair Family.Student [ copula.Parameters[0]; 1e13 ])

[<Tests>]
let tests =
    testList "conditioning and probabilities" [
        property
            "conditional draws from a Gaussian vine follow the normal formulas, exact or resampled"
            15
            gaussianCase
            (fun (vine, values) ->
                let given, correlation = List.take 2 values, Correlation.ofGaussianVine vine |> ok

                for model in [ vine; disguised vine ] do
                    let drawn = drawsGiven Simulation.defaults 2000 given (JointModel.ofVine model) |> ok
                    Expect.isTrue (model <> vine || drawn.EffectiveSize.IsNone) "a Gaussian vine is exact"
                    Expect.isGreaterThan (defaultArg drawn.EffectiveSize infinity) 1950.0 "effective size"
                    Expect.all (drawn.Columns[fst given.Head]) ((=) (snd given.Head)) "held"

                    for variable, _ in List.skip 2 values do
                        let wanted = conditionalNormal correlation given variable

                        Expect.isLessThan
                            (drawn.Columns[variable]
                             |> Array.map (normal.InverseCumulativeDistribution >> wanted.CumulativeDistribution)
                             |> unevenness)
                            2.5
                            "distribution")

        property "conditional quantiles follow them too, for any response" 30 gaussianCase (fun (vine, values) ->
            let response, levels = fst values.Head, [| 0.01; 0.5; 0.9 |]
            let wanted = conditionalNormal (Correlation.ofGaussianVine vine |> ok) values.Tail response
            let row = [ for _, value in List.sort values.Tail -> [| value |] ]

            let found =
                predicted response levels (JointModel.ofVine (disguised vine)) [] row
                |> ok
                |> Array.map (Array.head >> normal.InverseCumulativeDistribution)

            allClose 3e-4 "quantiles" (Array.map wanted.InverseCumulativeDistribution levels) found)

        property
            "a fit around some variables makes simulation given them exact"
            15
            (Generators.vineWithData 4 7 100
             |> Gen.bind (fun (vine, data) ->
                 Generators.permutation vine.Dimension |> Gen.map (fun order -> data, List.ofArray order[..2])))
            (fun (data, inner) ->
                let fitted =
                    fit { FitOptions.defaults with Families = [ Family.Frank ]; Shape = Shape.RVineAround inner } data

                equal
                    None
                    (drawsGiven
                        Simulation.defaults
                        5
                        [ for variable in inner -> variable, 0.2 ]
                        (JointModel.ofVine fitted.Vine)
                     |> ok)
                        .EffectiveSize)

        test "quantile regression finds the covariates that matter, and the normal quantiles" {
            let correlation = [|
                [| 1.0; 0.3; 0.0; 0.6 |]
                [| 0.3; 1.0; 0.0; -0.2 |]
                [| 0.0; 0.0; 1.0; 0.0 |]
                [| 0.6; -0.2; 0.0; 1.0 |]
            |]

            let data = ClassicCopulas.gaussian correlation (dVine 4) |> ok |> simulate 1L 5000

            let fitted =
                QuantileRegression.fit
                    allCores
                    { FitOptions.defaults with Families = Family.oneParameter; Criterion = Criterion.Bic }
                    3
                    data
                |> ok

            equal [ "V4"; "V1"; "V2" ] fitted.Vine.Names

            let found =
                predicted 0 [ 0.1; 0.9 ] (JointModel.ofVine fitted.Vine) [ "V2"; "V1" ] [ [| 0.3 |]; [| 0.8 |] ]
                |> ok

            let wanted = conditionalNormal correlation [ 0, 0.8; 1, 0.3 ] 3

            allClose
                0.05
                "quantiles"
                (Array.map wanted.InverseCumulativeDistribution [| 0.1; 0.9 |])
                (found |> Array.map (Array.head >> normal.InverseCumulativeDistribution))
        }

        property
            "a Clayton copula's distribution function and boxes meet the closed form, far out too"
            12
            (Gen.zip (Generators.fullStructure 2 5) (Gen.elements [ 1.0; 1e-8 ]))
            (fun (shape, scale) ->
                let vine, d = ClassicCopulas.clayton 2.0 shape |> ok, shape.Dimension

                let exact (point: float list) =
                    if List.contains 0.0 point then
                        0.0
                    else
                        (1.0 + List.sumBy (fun u -> u ** -2.0 - 1.0) point) ** -0.5

                let upper = List.init d (fun j -> scale * (0.4 + 0.1 * float j))
                let lower = upper |> List.mapi (fun j u -> if j = 1 then 0.0 else 0.3 * u)
                let corners = List.map2 (fun low high -> [ -1.0, low; 1.0, high ]) lower upper |> combinations

                let inBox =
                    corners
                    |> List.sumBy (fun corner -> List.reduce (*) (List.map fst corner) * exact (List.map snd corner))

                for wanted, found in
                    [
                        exact upper, boxChance (List.replicate d 0.0) upper (JointModel.ofVine vine) |> ok
                        inBox, boxChance lower upper (JointModel.ofVine vine) |> ok
                    ] do
                    Expect.isLessThan
                        (abs (found.Value - wanted))
                        (5.0 * found.Error + 1e-12 * wanted)
                        "within its error"

                    Expect.isLessThan found.Error (1e-3 * wanted) "a small error")

        test "bad requests are refused" {
            let vine = JointModel.ofVine (vineOfPair (pair Family.Frank [ 3.0 ]))

            drawsGiven Simulation.defaults 5 [ 0, 1.0 ] vine
            |> refused ErrorKind.InvalidOption [ "from 0 to 1" ]

            drawsGiven Simulation.defaults 5 [ 0, 0.5; 0, 0.6 ] vine
            |> refused ErrorKind.InvalidOption [ "twice" ]

            boxChance [ 0.5; 0.0 ] [ 0.4; 1.0 ] vine |> refused ErrorKind.InvalidData [ "'V1'" ]

            close 1e-15 "one bound" 0.25 (boxChance [ 0.0; 0.0 ] [ 1.0; 0.25 ] vine |> ok).Value
        }
    ]

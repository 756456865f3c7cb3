module VineFunctional.Core.Tests.FitOptionTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private quick = { FitOptions.defaults with Families = Family.oneParameter }
let private cases = Generators.vineWithData 3 6 200
let private firstTree (fitted: VineFit) = Vine.edges fitted.Vine |> List.filter (fun (edge, _) -> edge.Tree = 1)
let private fitPair options (data: CopulaData) i j = Fit.pair allCores options (data.Column i) (data.Column j) |> ok

let private highestDegrees (fitted: VineFit) =
    Structure.trees fitted.Vine.Structure
    |> List.map (List.collect (fun (a, b) -> [ a; b ]) >> List.countBy id >> List.map snd >> List.max)

let private anyOptions (vine: Vine) =
    gen {
        let! shape = Gen.elements [ Shape.RVine; Shape.CVine; Shape.DVine; Shape.Given vine.Structure ]
        let! families = Gen.elements [ Family.classic; [ Family.Tawn; Family.Frank ]; Family.parametric ]
        let! estimator = Gen.elements [ Estimator.MaximumLikelihood; Estimator.TauInversion ]
        let! weight = Gen.elements [ EdgeWeight.Tau; EdgeWeight.Rho; EdgeWeight.Aic ]
        let! truncation = Gen.elements [ None; None; Some 0; Some 2; Some 99 ]

        return {
            quick with
                Shape = shape
                Families = families
                Estimator = estimator
                EdgeWeight = weight
                Truncation = truncation
        }
    }

let private weightOf weight (data: CopulaData) i j =
    match weight with
    | EdgeWeight.Tau -> abs (sampleTau data i j)
    | EdgeWeight.Rho -> abs (Concordance.spearmanRho (data.Column i) (data.Column j) |> ok)
    | _ ->
        let best = fitPair quick data i j
        best.LogLikelihood - float (PairCopula.parameterCount best.Pair)

/// What each criterion charges for a pair of tree 1 on 200 rows.
let private penalty criterion (copula: PairCopula) =
    let count = float (PairCopula.parameterCount copula)

    match criterion with
    | Criterion.LogLikelihood -> 0.0
    | Criterion.Aic -> 2.0 * count
    | Criterion.Bic -> log 200.0 * count
    | Criterion.Mbicv -> log 200.0 * count - 2.0 * log (if count = 0.0 then 0.1 else 0.9)

[<Tests>]
let tests =
    testList "fit options" [
        property
            "under any options the vine's likelihood is the sum over its fitted pairs"
            50
            (cases |> Gen.bind (fun (vine, data) -> Gen.zip (anyOptions vine) (Gen.constant data)))
        <| fun (options, data) ->
            let fitted = fit options data
            close 1e-9 "likelihood" (Array.sum (logDensities fitted.Vine data)) fitted.LogLikelihood

            Expect.isTrue
                (Vine.edges fitted.Vine |> List.forall (fun (_, p) -> List.contains p.Family options.Families))
                "families"

        for weight in [ EdgeWeight.Tau; EdgeWeight.Rho; EdgeWeight.Aic ] do
            property
                $"the first tree is the heaviest of its shape by {weight}"
                6
                (Generators.vineWithData 5 5 200)
                (fun (_, data) ->
                    let weights = Array2D.init 5 5 (fun i j -> if i > j then weightOf weight data i j else 0.0)

                    let total structure =
                        (Structure.trees structure).Head |> List.sumBy (fun (a, b) -> weights[max a b, min a b])

                    let degree structure =
                        (Structure.trees structure).Head
                        |> List.collect (fun (a, b) -> [ a; b ])
                        |> List.countBy id
                        |> List.map snd
                        |> List.max

                    for shape, allowed in [ Shape.RVine, [ 2; 3; 4 ]; Shape.CVine, [ 4 ]; Shape.DVine, [ 2 ] ] do
                        let best =
                            StructureSpace.all 5
                            |> ok
                            |> Seq.filter (fun s -> List.contains (degree s) allowed)
                            |> Seq.map total
                            |> Seq.max

                        let fitted = fit { quick with Shape = shape; EdgeWeight = weight; Truncation = Some 1 } data
                        close 1e-4 $"{shape}" best (total fitted.Vine.Structure))

        property "every tree of a C-vine is a star, and of a D-vine a path" 15 cases (fun (vine, data) ->
            let edgeCounts = [ vine.Dimension - 1 .. -1 .. 1 ]
            equal edgeCounts (highestDegrees (fit { quick with Shape = Shape.CVine } data))
            equal (List.map (min 2) edgeCounts) (highestDegrees (fit { quick with Shape = Shape.DVine } data)))

        property "a given structure is kept with its diagonal" 30 cases (fun (vine, data) ->
            equal vine.Structure (fit { quick with Shape = Shape.Given vine.Structure } data).Vine.Structure)

        property
            "a truncated fit is the start of the full one"
            15
            (Gen.zip cases (Gen.choose (0, 3)))
            (fun ((_, data), trees) ->
                let expected = Vine.truncate trees (fit quick data).Vine |> ok
                let truncated = (fit { quick with Truncation = Some trees } data).Vine
                Expect.isTrue (Structure.sameVine expected.Structure truncated.Structure) "the same trees"
                allClose 1e-9 "log density" (logDensities expected data) (logDensities truncated data))

        for criterion in [ Criterion.LogLikelihood; Criterion.Aic; Criterion.Bic; Criterion.Mbicv ] do
            property $"{criterion} picks its best family" 20 (Generators.vineWithData 2 2 200) (fun (_, data) ->
                let score families =
                    let best = fitPair { quick with Families = families; Criterion = criterion } data 0 1
                    penalty criterion best.Pair - 2.0 * best.LogLikelihood

                close
                    1e-12
                    "score"
                    (Family.classic |> List.map (List.singleton >> score) |> List.min)
                    (score Family.classic))

        property "tau inversion matches the sample's tau" 20 (Generators.vineWithData 2 2 200) (fun (_, data) ->
            for family in List.tail Family.classic do
                let fitted = fitPair { quick with Families = [ family ]; Estimator = Estimator.TauInversion } data 0 1
                close 1e-9 (Family.name family) (sampleTau data 0 1) fitted.Pair.Tau)

        test "a tau out of a family's reach is bounded" {
            let data = simulate 1L 200 (vineOfPair (pair Family.Frank [ -5.0 ]))

            for family in [ Family.Clayton; Family.Gumbel; Family.Joe ] do
                let options = {
                    quick with
                        Families = [ family ]
                        Estimator = Estimator.TauInversion
                        Rotations = false
                }

                let fitted = fitPair options data 0 1
                equal (0.0, 0.0) (fitted.Pair.Tau, fitted.LogLikelihood)
        }

        property "rotations can be turned off" 10 cases (fun (_, data) ->
            for _, copula in Vine.edges (fit { FitOptions.defaults with Rotations = false } data).Vine do
                equal Rotation.None copula.Rotation)

        property "the test and the threshold decide which pairs are independent" 20 cases (fun (_, data) ->
            let gaussian = { quick with Families = [ Family.Gaussian ] }
            let pValue i j = Concordance.independencePValue (data.Column i) (data.Column j) |> ok

            for options, isIndependent in
                [
                    { gaussian with IndependenceLevel = Some 0.01 }, (fun i j -> pValue i j > 0.01)
                    { gaussian with Threshold = 0.3 }, (fun i j -> weightOf EdgeWeight.Tau data i j < 0.3)
                    { gaussian with Threshold = 0.3; EdgeWeight = EdgeWeight.Rho },
                    (fun i j -> weightOf EdgeWeight.Rho data i j < 0.3)
                ] do
                for edge, copula in firstTree (fit options data) do
                    equal (isIndependent edge.First edge.Second) copula.Family.IsIndependence)

        test "options out of range are refused" {
            for fragment, options in
                [
                    "empty", { quick with Families = [] }
                    "tau inversion", { quick with Families = [ Family.BB1 ]; Estimator = Estimator.TauInversion }
                    "independence test", { quick with IndependenceLevel = Some 1.0 }
                    "threshold", { quick with Threshold = nan }
                    "truncation", { quick with Truncation = Some -1 }
                    "prior", { quick with DependencePrior = 0.0 }
                ] do
                Fit.vine allCores options (uniforms 1L 20 3) |> refused ErrorKind.InvalidOption [ fragment ]

            Fit.vine allCores { quick with Shape = Shape.Given(dVine 4) } (uniforms 1L 20 3)
            |> refused ErrorKind.Mismatch [ "4 variables" ]
        }
    ]

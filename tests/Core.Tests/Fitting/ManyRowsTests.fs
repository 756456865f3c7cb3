/// What a fit does to save time on many rows must not change what it finds.
module VineFunctional.Core.Tests.ManyRowsTests

open Expecto
open VineFunctional.Core
open VineFunctional.Testing

let private columnsOf (data: CopulaData) = LogitColumn.OfData(data, 0), LogitColumn.OfData(data, 1)

/// The race on the rows themselves.
let private onRows (first, second) =
    Strip.map allCores 1 (fun _ _ ->
        let sample, tau = PairSample(allCores, first, second), Concordance.tauOfColumns first second
        (PairSelection.ranked FitOptions.defaults 0 (fun _ _ -> false) sample (first, second) tau).Head)
    |> Array.head

let private findsTheSame (data: CopulaData) =
    let first, second = columnsOf data
    let found, expected = PairSelection.select allCores FitOptions.defaults 0 first second, onRows (first, second)
    let merit (fit: PairFit) = fit.LogLikelihood - PairCopula.parameterCount fit.Pair
    Expect.isGreaterThan (merit found) (merit expected - 0.01) $"{found} against {expected}"
    let logs = PairValues.logDensity found.Pair (data.Column 0) (data.Column 1) |> ok
    close 1e-8 "the reported likelihood" (Evaluation.weightedSum data logs) found.LogLikelihood

[<Tests>]
let tests =
    testList "many rows" [
        property "a grid finds the pair that the rows do" 25 Generators.anyPair (fun truth ->
            findsTheSame (Ranks.ofValues [] (simulate 4L 1000 (vineOfPair truth)).Columns |> ok))

        test "so it does with weights, and in long columns" {
            for pair in [ rotated Family.Gumbel 90 [ 1.02 ]; rotated Family.BB7 0 [ 2.0; 1.5 ] ] do
                let data = simulate 5L 20_000 (vineOfPair pair)
                findsTheSame data
                findsTheSame (CopulaData.withWeights (Seq.init data.Rows (fun row -> float (row % 4))) data |> ok)
        }

        test "binned tau is within its error, and gives way to the exact one where there are ties" {
            for theta in [ 0.01; 1.0; 4.0; 20.0 ] do
                let data = simulate 6L 20_000 (vineOfPair (rotated Family.Clayton 270 [ theta ]))
                let first, second = columnsOf data
                let exact = Concordance.tauOfColumns first second
                Expect.isSome first.Bins "the column is binned"

                Expect.isLessThan
                    (abs (Concordance.nearTau first second - exact))
                    (EvenBins.error data.Rows exact)
                    "tau"

                let rounded =
                    LogitColumn.OfUniform(data.Column 0 |> Array.map (fun u -> (floor (1024.0 * u) + 0.5) / 1024.0))

                Expect.equal (Concordance.nearTau rounded second) (Concordance.tauOfColumns rounded second) "with ties"
        }

        test "long columns get the tree of their exact taus, however close those are" {
            let data = simulate 7L 20_000 (vineOfPair (rotated Family.Frank 0 [ 3.0 ]))
            let u = data.Column 0

            // Copies of one column that differ too little for the bins to tell.
            let copy (seed: int) =
                data.Column 1
                |> Array.mapi (fun row v -> v * (1.0 - 1e-3 * RandomStream.uniform row (RandomStream.ofSeed seed)))

            for seed in 1..4 do
                let columns = [| u; copy seed; copy (seed + 10); copy (seed + 20) |]
                let group = Dissmann.variables allCores (CopulaData.ofUniform [] columns |> ok)
                let chosen = Dissmann.chooseEdges allCores FitOptions.defaults 0 [| group |]
                let expected = Spanning.tree 4 (fun a b -> abs (Concordance.kendallTau columns[a] columns[b] |> ok))
                Expect.equal [| for a, b in chosen -> a.Node, b.Node |] expected "the edges"
        }

        test "an interpolated margin keeps nine digits in both tails" {
            for name, parameters in [ "gamma", [| 2.0; 0.7 |]; "beta", [| 0.8; 3.0; 0.0; 1.0 |] ] do
                let margin = Margin.Parametric(Laws.all |> List.find (fun law -> law.Name = name), parameters)

                let values =
                    MarginValues.quantiles
                        margin
                        (Array.init 999 (fun row -> 1.0 / (1.0 + exp (0.02 * float row - 10.0))))

                for exact, near in
                    Array.zip (MarginValues.probabilities margin values) (MarginValues.interpolated margin values) do
                    Expect.isLessThan (abs (near - exact)) (1e-9 * min exact (1.0 - exact)) $"{name} at {exact}"
        }
    ]

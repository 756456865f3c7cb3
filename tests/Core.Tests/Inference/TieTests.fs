module VineFunctional.Core.Tests.TieTests

open System
open System.Collections.Concurrent
open System.IO
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open VineFunctional.Core
open VineFunctional.Testing

let private few = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }
let private classic = { FitOptions.defaults with Families = Family.classic }

let private quick = {
    FitOptions.defaults with
        Families = [ Family.Independence; Family.Gaussian; Family.Frank ]
}

let private ranked (data: CopulaData) = Ranks.ofValues [] (columnsOf data) |> ok

let private chain =
    Vine.create (dVine 3) (fun edge -> pair Family.Gaussian [ if edge.Tree = 1 then 0.85 else 0.0 ])

/// Normal values recorded to a step, and put back on the copula scale by their true margin.
let private rounded (step: float) (data: CopulaData) =
    let record u = Normal.CDF(0.0, 1.0, step * round (Normal.InvCDF(0.0, 1.0, u) / step))
    columnsOf data |> Array.map (Array.map record) |> unnamed

/// Every table that a test's replicates are fitted to.
let private replicatesOf (data: CopulaData) =
    let seen = ConcurrentBag<CopulaData>()

    let watched =
        ModelClass.Custom(fun run sample ->
            if not (obj.ReferenceEquals(sample, data)) then
                seen.Add sample

            ModelClass.fit run ModelClass.Gaussian sample)

    ModelTest.nested allCores few ModelClass.Gaussian watched data |> ok |> ignore
    equal 19 seen.Count
    List.ofSeq seen

/// The lengths of the runs of equal values, from the smallest value up.
let private runsOf (column: float[]) = Array.sort column |> Array.countBy id |> Array.map snd

let private uniformPValues (pValue: int64 -> float) =
    Expect.isLessThan (unevenness (Array.map (pValue >> (+) -0.025) [| 1L .. 40L |])) 1.7 "uniform p-values"

/// The shared bytes of a job's first batch.
let private batchOf (job: Execution -> Result<'T, VineError>) =
    let first = ref [||]

    let watch (batch: Batch) =
        if first.Value.Length = 0 then
            first.Value <- batch.Shared

        fromBytes batch

    job (runnerOf ignore watch) |> ok |> ignore
    first.Value

[<Tests>]
let tests =
    testList "inference: ties" [
        property
            "a replicate keeps its order, and its sorted ranks are the data's"
            100
            (Gen.zip
                Generators.seed
                (Gen.choose (0, 40) |> Gen.bind (fun n -> Gen.arrayOfLength n (Gen.choose (0, 25)))))
        <| fun (seed, values) ->
            let data = Ranks.ofValues [] [ Array.map float (Array.append [| 3; 4 |] values) ] |> ok
            let vine = Vine.create (dVine 1) (fun _ -> PairCopula.independence)

            let draw resampling =
                (Resampling.draw allCores resampling (RandomStream.ofSeed seed, 0) data.Rows (Mixture.ofVine vine)
                 |> ok)
                    .Column
                    0

            let plain, tied = draw { Ranked = false; Ties = [||]; Pattern = None }, draw (Resampling.ofData true data)
            sameBits (Array.sort (data.Column 0)) (Array.zip plain tied |> Array.sort |> Array.map snd)

        test "the replicates of gaussian-rounded.csv have its ties, and its Gaussian copula stands" {
            let data = Files.rankedCase "gaussian-rounded"

            for replicate in replicatesOf data do
                sameBits (Array.collect Array.sort (columnsOf data)) (Array.collect Array.sort (columnsOf replicate))
                Expect.notEqual (cellsOf replicate) (cellsOf data) "other rows"

            Expect.isFalse (ModelTest.gaussian allCores few classic data |> ok).Rejected "rejected"
        }

        test "on the copula scale a coarse column lends its values, and a fine one only its runs" {
            let drawn = simulate 1L 200 chain
            let fine = drawn.Column 1 |> Array.map (fun u -> Math.Round(u, 3))
            let data = unnamed [ (rounded 0.5 drawn).Column 0; fine; drawn.Column 2 ]
            Expect.isLessThan (runsOf fine).Length 200 "the fine column has ties"

            for replicate in replicatesOf data do
                equal (Array.map runsOf (columnsOf data)) (Array.map runsOf (columnsOf replicate))

                equal [ true; false; false ] [
                    for variable in 0..2 -> Array.sort (data.Column variable) = Array.sort (replicate.Column variable)
                ]
        }

        for fromRanks, refit in List.allPairs [ true; false ] [ true; false ] do
            test $"the test of fit holds its level on rounded values, with ranks {fromRanks} and a refit {refit}" {
                uniformPValues (fun seed ->
                    let data = simulate seed 400 chain |> rounded 1.0 |> (if fromRanks then ranked else id)
                    let vine = if refit then (Refit.sequential allCores chain data |> ok).Vine else chain
                    let options = { Replicates = 19; Seed = seed; FromRanks = fromRanks; Refit = refit }
                    (GoodnessOfFit.test allCores options vine data |> ok).PValue)
            }

        test "the correlations that rounding weakened are found again" {
            let data = simulate 1L 5000 chain |> rounded 1.0 |> ranked
            let fitted = (Refit.sequential allCores chain data |> ok).Vine
            let correlations vine = [| for _, copula in Vine.edges vine -> copula.Parameters[0] |]
            Expect.isLessThan (correlations fitted).[0] 0.82 "the fit to tied ranks"

            Attenuation.undo allCores (Resampling.ofData true data) (RandomStream.ofSeed 0L) data.Rows fitted
            |> correlations
            |> allClose 0.04 "rho" (correlations chain)
        }

        test "the test of fit still finds heavy tails in rounded values" {
            let heavy = Vine.create (dVine 3) (fun _ -> pair Family.Student [ 0.4; 3.0 ])
            let data = simulate 1L 1000 heavy |> rounded 0.5 |> ranked
            let vine = (Refit.sequential allCores chain data |> ok).Vine

            equal
                0.025
                (GoodnessOfFit.test allCores { GoodnessOfFit.defaults with Replicates = 39 } vine data |> ok).PValue
        }

        test "a chance tie does not hide wrong margins from the test of fit" {
            let narrowed (column: float[]) = Array.updateAt 0 column[1] column |> Array.map (fun u -> 0.05 + 0.9 * u)

            let data = simulate 1L 400 chain |> columnsOf |> Array.map narrowed |> unnamed
            let options = { Replicates = 39; Seed = 0L; FromRanks = false; Refit = false }
            equal 0.025 (GoodnessOfFit.test allCores options chain data |> ok).PValue
        }

        test "rounding alone does not earn a Markov chain a second tree" {
            // An error in the middle variable leaves its neighbours dependent given what was recorded.
            let level seed =
                let data = simulate seed 600 chain |> rounded 0.5 |> ranked

                (Truncation.choose allCores { Truncation.defaults with Test = { few with Seed = seed } } quick data
                 |> ok)
                    .Level

            let levels = List.map level [ 1L .. 20L ]
            Expect.isLessThanOrEqual (List.filter ((<>) 1) levels).Length 4 $"the levels %A{levels}"
        }

        test "ties go to a worker as bytes" {
            let values = simulate 1L 100 chain |> rounded 0.5

            for data in [ values; ranked values ] do
                let options = { GoodnessOfFit.defaults with Replicates = 30; FromRanks = Ranks.areOwn data }

                let results run =
                    (ModelTest.gaussian run few quick data |> ok).Replicates,
                    GoodnessOfFit.test run options chain data |> ok

                equal (results allCores) (results elsewhere)
        }

        test "a worker refuses ties that do not fit the task's table" {
            for ties in
                [
                    3, Ties.Runs [| 0, 2 |]
                    0, Ties.Runs [| 9, 2 |]
                    0, Ties.Runs [| -1, 2 |]
                    0, Ties.Values [| 0.5 |]
                    0, Ties.Values(Array.create 10 nan)
                ] do
                let job = {
                    Options = GoodnessOfFit.defaults
                    Copula = Mixture.ofVine chain
                    Rows = 10
                    Resampling = { Ranked = true; Ties = [| ties |]; Pattern = None }
                }

                let bytes = Wire.encode (Wire.both Wire.text GoodnessOfFit.kind.Shared) (GoodnessOfFit.kind.Name, job)
                Expect.throwsT<InvalidDataException> (fun () -> TaskReader.read bytes |> ignore) "refused"
        }

        test "without ties and Tawn fits, a batch is also looked for by the bytes of version 0.1.0" {
            let data = ranked (simulate 1L 60 chain)

            for fit, isSame in [ classic, true; FitOptions.defaults, false ] do
                let released = {
                    Write =
                        fun out (simpler: Vine) ->
                            out.Write "replicate"
                            VineWire.vine.Write out simpler
                            out.Write 60
                            out.Write true
                            out.Write true

                            List.iter (ReplicateTasks.modelClass.Write out) [
                                ModelClass.Gaussian
                                ModelClass.Vines fit
                            ]

                            ReplicateTasks.distance.Write out { Distance.defaults with Measure = Measure.Diagonal }
                            out.Write (RandomStream.child 0 (RandomStream.ofSeed 0L)).Key
                    Read = fun _ -> chain
                }

                let job run = ModelTest.gaussian run few fit data
                equal isSame (Wire.encode released (job allCores |> ok).Simpler = EarlierTasks.shared (batchOf job))
        }
    ]

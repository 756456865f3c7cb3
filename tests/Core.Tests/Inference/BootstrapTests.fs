module VineFunctional.Core.Tests.BootstrapTests

open System
open System.Threading
open Expecto
open FsCheck.FSharp
open VineFunctional.Core

let private few = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }
let private only families = { FitOptions.defaults with Families = families }
let private clayton d = ClassicCopulas.clayton 2.0 (dVine d) |> ok
let private correlation = [ [ 1.0; 0.6; -0.3 ]; [ 0.6; 1.0; 0.1 ]; [ -0.3; 0.1; 1.0 ] ]

let private resultOf level distance draws =
    TestResult(level, Measure.Diagonal, (clayton 2, clayton 2), distance, draws, [])

[<Tests>]
let tests =
    testList "inference: tests" [
        property
            "with or without ties, the p-value and the critical value give one decision"
            300
            (Gen.zip3
                (Gen.elements [ 0.05; 0.1; 0.37 ])
                (Gen.choose (0, 31))
                (Gen.choose (19, 120) |> Gen.bind (fun count -> Gen.arrayOfLength count (Gen.choose (-30, 30)))))
        <| fun (level, distance, draws) ->
            let test = resultOf level (float distance) (Array.map (max 0 >> float) draws)
            equal (test.PValue <= level + 1e-12) test.Rejected

            Expect.isTrue
                (fst test.CriticalInterval <= test.CriticalValue && test.CriticalValue <= snd test.CriticalInterval)
                "interval"

        test "a distance of 0 among replicates of 0 is no evidence" {
            let test = resultOf 0.05 0.0 (Array.zeroCreate 100)
            equal (1.0, false, true) (test.PValue, test.Rejected, test.Decided)
        }

        test "beating a handful of replicates rejects, but leaves the decision open" {
            let test = resultOf 0.05 20.0 [| 1.0 .. 19.0 |]
            equal (true, false, infinity) (test.Rejected, test.Decided, snd test.CriticalInterval)
        }

        test "the interval has the binomial quantiles of the order statistic" {
            let reaches share i =
                1.0 - MathNet.Numerics.Distributions.Binomial.CDF(i / 100.0, 100, 95.0) >= share

            let test, draws = resultOf 0.05 1.0 [| 1.0 .. 100.0 |], [ 1.0 .. 100.0 ]
            equal 96.0 test.CriticalValue
            equal (List.find (reaches 0.005) draws, List.find (reaches 0.995) draws) test.CriticalInterval
        }

        test "replicates are doubled only while the decision is open" {
            let f, g = clayton 2, Vine.matchedGaussian (clayton 2)

            let observed =
                (Distance.between allCores { Distance.defaults with Measure = Measure.Diagonal } f g |> ok).Value

            for scale, expected in [ 0.5, 100; 1.0 / 0.95, 400; 3.0, 100 ] do
                let outcome input =
                    Outcome.Distance(observed * scale * float (Wire.decode Wire.int input % 100) / 100.0)

                let run = runnerOf ignore (fun _ -> outcome >> Wire.encode ReplicateTasks.kind.Output)
                let comparison = Comparison.Classes(ModelClass.Gaussian, ModelClass.Student)

                let test = Bootstrap.test run ModelTest.defaults 0 comparison (uniforms 1L 10 2) (f, g) |> ok

                equal (expected, expected = 100) (test.Replicates.Length, test.Decided)
        }

        test "the t copula's fit recovers its correlations and nu" {
            let truth = ClassicCopulas.student correlation 4.0 (dVine 3) |> ok
            let data = simulate 1L 8000 truth
            let fitted = ModelClass.fit allCores ModelClass.Student data |> ok

            for (_, expected), (_, actual) in List.zip (Vine.edges truth) (Vine.edges fitted) do
                close 0.03 "rho" expected.Parameters[0] actual.Parameters[0]
                close 0.12 "nu" expected.Parameters[1] actual.Parameters[1]

            Expect.isGreaterThan
                (Array.sum (logDensities fitted data))
                (Array.sum (logDensities truth data))
                "likelihood"
        }

        test "Gaussian and t copulas are rejected for Clayton data" {
            for run in [ ModelTest.gaussian; ModelTest.student ] do
                let test =
                    run allCores few (only [ Family.Gaussian; Family.Clayton ]) (simulate 1L 300 (clayton 4)) |> ok

                equal (true, 0.05, Measure.Diagonal) (test.Rejected, test.PValue, test.Measure)
        }

        test "with the default options, no replicate is as far from the Gaussian copula as t-copula-8.csv" {
            let test =
                ModelTest.gaussian allCores ModelTest.defaults FitOptions.defaults (Files.rankedCase "t-copula-8")

            equal (1.0 / 101.0) (ok test).PValue
        }

        test "under a true Gaussian copula the p-values are uniform" {
            let truth = ClassicCopulas.gaussian correlation (dVine 3) |> ok

            let pValue seed =
                let data = Ranks.ofValues [] (columnsOf (simulate seed 100 truth)) |> ok

                (ModelTest.gaussian allCores { few with Seed = seed } (only [ Family.Gaussian; Family.Frank ]) data
                 |> ok)
                    .PValue

            Expect.isLessThan (unevenness (Array.map (pValue >> (+) -0.025) [| 1L .. 40L |])) 1.7 "uniform"
        }

        test "replicates are ranked only when the data is" {
            let data = simulate 1L 50 (clayton 3)
            equal (false, true) (Ranks.areOwn data, Ranks.areOwn (Ranks.ofValues [] (columnsOf data) |> ok))
        }

        test "the simplifying assumption is rejected for cobalt, titanium and scandium" {
            let path = Files.shared "data/uranium.csv"
            let header = (Seq.head (IO.File.ReadLines path)).Replace("\"", "").Split(',')

            let column name =
                Files.rows path |> Array.map (fun row -> float row[Array.IndexOf(header, name)])

            let data = Ranks.ofValues [] (List.map column [ "Co"; "Ti"; "Sc" ]) |> ok
            let test = ModelTest.simplifying allCores few (only Family.classic) data |> ok
            Expect.isTrue test.Rejected "rejected"
            close 0.005 "the paper's dKL" 0.058 test.Distance
            let taus = Array.zip (data.Column 2) (NonSimplified.taus (0, 1) test.Richer data |> ok)
            let mean low high = taus |> Array.filter (fun (u, _) -> u > low && u < high) |> Array.averageBy snd
            Expect.isTrue (mean 0.4 0.6 > 0.1 && mean 0.8 1.0 < -0.1) "tau changes sign"
        }

        test "failed replicates are counted, and too many are an error" {
            let data = simulate 1L 60 (clayton 3)

            let failingBelow share =
                ModelClass.Custom(fun run (sample: CopulaData) ->
                    if sample[0, 0] <> data[0, 0] && sample[0, 0] < share then
                        failwith "no fit"
                    else
                        ModelClass.fit run ModelClass.Gaussian sample)

            let by share =
                ModelTest.nested
                    allCores
                    { few with Replicates = 50; MaxReplicates = Some 50 }
                    (failingBelow share)
                    (ModelClass.Vines(only [ Family.Clayton ]))
                    data

            let test = by 0.2 |> ok
            equal [ "no fit" ] (List.distinct test.Failures)
            equal 50 (test.Failures.Length + test.Replicates.Length)
            by 0.9 |> refused ErrorKind.InvalidData [ "of 50 replicates failed"; "no fit" ]
        }

        test "fits with no common diagonal are compared by KL, unless a grid was asked for" {
            let on path =
                ModelClass.Vines { only [ Family.Clayton ] with Shape = Shape.Given(Structure.dVine path |> ok) }

            let by options =
                ModelTest.nested allCores options (on [ 0; 1; 2; 3 ]) (on [ 1; 0; 3; 2 ]) (simulate 1L 60 (clayton 4))

            equal Measure.KullbackLeibler (by few |> ok).Measure

            by { few with Distance = Some { Distance.defaults with Measure = Measure.Diagonal } }
            |> refused ErrorKind.Mismatch [ "use kl" ]
        }

        test "bad options and data are refused" {
            let data, fit = simulate 1L 30 (clayton 3), only [ Family.Gaussian ]

            for options, cause in
                [
                    { few with Level = nan }, "level"
                    { few with Replicates = 0 }, "replicates"
                    { few with Level = 0.01 }, "at least 99"
                ] do
                ModelTest.gaussian allCores options fit data |> refused ErrorKind.InvalidOption [ cause ]

            ModelTest.simplifying allCores few fit (simulate 1L 30 (clayton 2))
            |> refused ErrorKind.InvalidData [ "three variables" ]

            for models in [ ModelClass.Gaussian; ModelClass.Student ] do
                ModelClass.fit allCores models (unnamed [ for own in [ 0; 1; 0 ] -> (data.Column own)[..15] ])
                |> refused ErrorKind.InvalidData [ "singular" ]
        }

        test "each job has the same bits on any threads, rising progress, and stops when cancelled" {
            let data, fit = simulate 1L 80 (clayton 4), only [ Family.Gaussian; Family.Clayton ]

            let bounds rule run = [
                for step in
                    (Truncation.choose run { Truncation.defaults with Rule = rule; Test = few } fit data |> ok).Steps ->
                    step.Bound
            ]

            for job in
                [
                    fun run -> (ModelTest.student run few fit data |> ok).Replicates
                    fun run -> (ModelTest.simplifying run few fit data |> ok).Replicates
                    bounds TruncationRule.Global
                    bounds TruncationRule.Sequential
                    bounds TruncationRule.Vuong
                    fun run -> [
                        for model in
                            ModelRanking.rank run { Distance.defaults with Symmetric = true; MaxDraws = 16_384 } data [
                                clayton 4
                            ]
                            |> ok -> model.Distance.Value
                    ]
                ] do
                let shares = ResizeArray()

                sameBits
                    (Array.ofList (job { allCores with Threads = 1 }))
                    (Array.ofList (job { allCores with Threads = 3; Progress = shares.Add }))

                Expect.isTrue (shares |> Seq.pairwise |> Seq.forall (fun (a, b) -> a <= b + 1e-12)) "rising"
                equal 1.0 (Seq.last shares)
                use source = new CancellationTokenSource()
                let cancelling = { allCores with Cancellation = source.Token; Progress = fun _ -> source.Cancel() }
                Expect.throwsT<OperationCanceledException> (fun () -> job cancelling |> ignore) "cancelled"
        }
    ]

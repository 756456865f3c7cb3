module VineFunctional.Core.Tests.TaskTests

open System
open System.IO
open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private quick = {
    FitOptions.defaults with
        Families = [ Family.Independence; Family.Gaussian; Family.Clayton ]
}

let private few = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }

let private chain d =
    Vine.create (dVine d) (fun edge -> pair Family.Clayton [ 2.0 / float edge.Tree ])

let private ranked seed rows vine = simulate seed rows vine |> columnsOf |> Ranks.ofValues [] |> ok
let private data = ranked 1L 120 (chain 4)
let private tied = columnsOf data |> Array.map (Array.map (fun u -> round (5.0 * u))) |> Ranks.ofValues [] |> ok
let private returns = columnsOf data |> Array.map (Array.map (fun u -> 0.01 * log (u / (1.0 - u))))

let private same (job: Execution -> 'T) = equal (job allCores) (job elsewhere)
let private ofTest (test: TestResult) = test.Simpler, test.Richer, test.Distance, test.Replicates, test.Failures

let private clusterCase =
    gen {
        let! truth = Generators.vine 2 24
        let! stream = Generators.seed
        let! limit = Gen.optionOf (Gen.choose (1, 24))
        let! fill = Gen.optionOf (Gen.choose (0, 6))
        let! trees = Gen.elements [ None; None; Some 0; Some 2 ]
        let! families = Gen.elements [ quick.Families; [ Family.Frank ] ]

        return
            ranked stream 60 truth,
            { ClusterSelect.defaults with MaxCluster = limit; Fill = fill; Split = true },
            { quick with Truncation = trees; Families = families }
    }

let private jobs: (Execution -> unit) list = [
    fun run -> ModelTest.simplifying run few quick data |> ok |> ignore
    fun run -> GoodnessOfFit.test run { GoodnessOfFit.defaults with Replicates = 2 } (chain 4) data |> ok |> ignore
    fun run -> ModelTest.gaussian run few quick tied |> ok |> ignore
    fun run -> Filter.ofReturns run Filter.defaults [] returns[..0] |> ok |> ignore
    fun run -> ClusterSelect.fit run { ClusterSelect.defaults with MaxCluster = Some 4 } quick data |> ok |> ignore
    fun run -> Truncation.choose run { Truncation.defaults with Test = few } quick data |> ok |> ignore
]

/// The fingerprint that a job starts with. It goes no further.
let private fingerprintOf (job: Execution -> Result<'T, VineError>) =
    try
        job (runnerOf (Convert.ToHexString >> TimeoutException >> raise) fromBytes) |> ok |> ignore
        failtest "the job did not say that it started"
    with :? TimeoutException as stop ->
        stop.Message

[<Tests>]
let tests =
    testList "tasks" [
        property "a vine comes back from its bytes" 50 (Generators.vine 1 8) (fun vine ->
            equal vine (Wire.encode VineWire.vine vine |> Wire.decode VineWire.vine))

        test "every option of a fit comes back from its bytes" {
            let other: FitOptions = {
                Families = Family.all
                Criterion = Criterion.Mbicv
                Estimator = Estimator.TauInversion
                Rotations = false
                IndependenceLevel = Some 0.1
                Threshold = 0.2
                Shape = Shape.RVine
                EdgeWeight = EdgeWeight.Rho
                Truncation = Some 3
                DependencePrior = 0.4
                Simplified = true
                ChooseTruncation = false
                ChooseThreshold = false
            }

            for shape in [ Shape.CVine; Shape.DVine; Shape.RVineAround [ 2; 0 ]; Shape.Given(dVine 4) ] do
                for options in [ { other with Shape = shape }; { quick with Simplified = false } ] do
                    equal options (Wire.encode FitWire.options options |> Wire.decode FitWire.options)
        }

        test "the bootstrap tests give the same bits from their bytes" {
            for test in [ ModelTest.gaussian; ModelTest.student; ModelTest.simplifying ] do
                same (fun run -> test run few quick data |> ok |> ofTest)

            same (fun run ->
                GoodnessOfFit.test run { GoodnessOfFit.defaults with Replicates = 30 } (chain 4) data |> ok)
        }

        test "truncation does, level by level or all at once" {
            for rule, all in List.allPairs [ TruncationRule.Global; TruncationRule.Sequential ] [ false; true ] do
                same (fun run ->
                    let chosen = Truncation.choose run { Rule = rule; Test = few; AllLevels = all } quick data |> ok
                    chosen.Vine, [ for step in chosen.Steps -> step.Level, ofTest step.Test.Value ])
        }

        test "filters do" {
            same (fun run ->
                let fitted = Filter.ofReturns run Filter.defaults [] returns |> ok

                [
                    for fit in fitted.Series ->
                        fit.Name, fit.Bic, fit.Filter.Dynamics, fit.Filter.Skew, fit.Residuals()
                ])
        }

        property
            "components fitted apart give the vine of those that grow together"
            60
            clusterCase
            (fun (data, cluster, options) ->
                same (fun run ->
                    let fitted = (ClusterSelect.fit run cluster options data |> ok).Fit
                    fitted.Vine, fitted.LogLikelihood))

        test "a component's varying pairs keep their conditioning variables" {
            let level, first, second = columnsOf (uniforms 3L 600 3) |> fun u -> u[0], u[1], u[2]
            let near (u: float[]) = Array.map2 (fun a b -> a + 0.8 * b) level u

            let turning =
                Array.map3 (fun (at: float) a b -> 0.2 * b + (if at > 0.5 then a else 1.0 - a)) level first second

            let noise = columnsOf (uniforms 4L 600 2)
            let data = Ranks.ofValues [] [ noise[0]; near first; noise[1]; level; near turning ] |> ok

            same (fun run ->
                let cluster = { ClusterSelect.defaults with MaxCluster = Some 3 }
                let vine = (ClusterSelect.fit run cluster { quick with Simplified = false } data |> ok).Fit.Vine
                Expect.isNonEmpty (NonSimplified.edges vine) "varying pairs"
                vine)
        }

        test "a caller's own function is no task" {
            ModelTest.nested elsewhere few ModelClass.Gaussian (ModelClass.Custom(fun _ _ -> Ok(chain 4))) data
            |> refused ErrorKind.InvalidOption [ "custom"; "code" ]
        }

        test "other data or options give another fingerprint, and other threads the same" {
            let test options fit data run = ModelTest.gaussian run options fit data

            let prints = [
                fingerprintOf (test few quick data)
                fingerprintOf (test { few with Seed = 1L } quick data)
                fingerprintOf (test { few with Level = 0.1 } quick data)
                fingerprintOf (test { few with Replicates = 18 } quick data)
                fingerprintOf (test few { quick with Criterion = Criterion.Bic } data)
                fingerprintOf (test few quick (ranked 2L 120 (chain 4)))
                fingerprintOf (fun run -> ModelTest.student run few quick data)
                fingerprintOf (fun run -> Truncation.choose run Truncation.defaults quick data)
                fingerprintOf (fun run ->
                    Truncation.choose run { Truncation.defaults with AllLevels = true } quick data)
                fingerprintOf (fun run -> Filter.ofReturns run Filter.defaults [] returns)
                fingerprintOf (fun run -> Filter.ofReturns run Filter.defaults [] returns[..2])
                fingerprintOf (fun run -> Filter.ofReturns run { Filter.defaults with MaxOrder = 0 } [] returns)
                fingerprintOf (fun run -> ClusterSelect.fit run ClusterSelect.defaults quick data)
                fingerprintOf (fun run ->
                    ClusterSelect.fit run { ClusterSelect.defaults with Fill = Some 0 } quick data)
            ]

            equal prints (List.distinct prints)
            equal prints.Head (fingerprintOf (fun run -> test few quick data { run with Threads = 1 }))
        }

        test "bytes that are cut short are refused, and changed ones are refused or still a task" {
            let seen = Collections.Concurrent.ConcurrentDictionary<byte[], unit>()

            for job in jobs do
                job (
                    runnerOf ignore (fun batch ->
                        seen[batch.Shared] <- ()
                        fromBytes batch)
                )

            Expect.isGreaterThanOrEqual seen.Count jobs.Length "batches"

            for shared in seen.Keys do
                Expect.throwsT<InvalidDataException>
                    (fun () -> TaskReader.read (Array.append shared [| 0uy |]) |> ignore)
                    "longer"

                for place in 0 .. shared.Length - 1 do
                    Expect.throwsT<InvalidDataException>
                        (fun () -> TaskReader.read shared[.. place - 1] |> ignore)
                        "shorter"

                    for value in [ 0uy; 1uy; 127uy; 255uy ] do
                        try
                            TaskReader.read (Array.updateAt place value shared) |> ignore
                        with :? InvalidDataException ->
                            ()
        }

        test "a task can name no type, and ask for no table beyond the limit" {
            let refusal (bytes: byte[]) =
                try
                    TaskReader.read bytes |> ignore
                    "accepted"
                with :? InvalidDataException as error ->
                    error.Message

            equal "there is no such kind of task" (refusal (Wire.encode Wire.text "System.Diagnostics.Process"))

            let job = {
                Options = GoodnessOfFit.defaults
                Copula = Mixture.ofVine (chain 4)
                Rows = 2_000_000_000
                Resampling = { Ranked = true; Ties = [||]; Pattern = None }
            }

            let huge = "goodness of fit", job

            Expect.stringContains
                (refusal (Wire.encode (Wire.both Wire.text GoodnessOfFit.kind.Shared) huge))
                "limit"
                "size"
        }
    ]

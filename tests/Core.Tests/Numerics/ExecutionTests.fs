module VineFunctional.Core.Tests.ExecutionTests

open System
open System.Threading
open Expecto
open VineFunctional.Core
open VineFunctional.Testing

/// Every kind of long work, as the numbers that it gives.
let private jobs: (string * (Execution -> Vine -> CopulaData -> float[])) list = [
    "log densities", (fun run vine data -> Evaluation.logDensities run vine data |> ok)
    "Rosenblatt", (fun run vine data -> Evaluation.rosenblatt run vine data |> ok |> cellsOf)
    "inverse Rosenblatt", (fun run vine data -> Evaluation.inverseRosenblatt run vine data |> ok |> cellsOf)

    for sampler in [ Sampler.PseudoRandom; Sampler.Sobol ] do
        $"{sampler} simulation",
        fun run vine _ ->
            Simulation.sample run { Simulation.defaults with Sampler = sampler } 2000 vine |> ok |> cellsOf

    "fit",
    fun run vine data ->
        let options = { FitOptions.defaults with Truncation = Some vine.Structure.TreeCount }
        let fitted = Fit.vine run options data |> ok
        Array.append [| fitted.LogLikelihood |] (logDensities fitted.Vine data)

    for measure in [ Measure.MonteCarlo; Measure.Approximate; Measure.Diagonal; Measure.SingleDiagonal ] do
        Distance.nameOf measure,
        fun run vine _ ->
            let options = { Distance.defaults with Measure = measure; Draws = 2000; GridPoints = 4 }
            [| (Distance.between run options vine (Vine.matchedGaussian vine) |> ok).Value |]
]

let private twoStrips = Strip.Rows + 144
let private cases = Generators.vineWithData 3 5 twoStrips

[<Tests>]
let tests =
    testList "execution" [
        for name, job in jobs do
            property $"{name}: the same bits on 1, 2 and 7 threads" 6 cases (fun (vine, data) ->
                let on threads = job { allCores with Threads = threads } vine data
                let serial = on 1
                sameBits serial (on 2)
                sameBits serial (on 7))

            property $"{name}: progress rises to 1, with nothing to do as well" 3 cases (fun (vine, data) ->
                for model in [ vine; Vine.matchedIndependence vine ] do
                    let reports = ResizeArray()
                    job { allCores with Threads = 3; Progress = reports.Add } model data |> ignore
                    Expect.isAscending reports "in order"
                    equal (Some 1.0) (Seq.tryLast reports))

            test $"{name}: cancellation stops it, before and during the work" {
                let vine = Files.referenceModel "gumbel5"
                use source = new CancellationTokenSource()

                let run = {
                    allCores with
                        Threads = 1
                        Cancellation = source.Token
                        Progress = fun _ -> source.Cancel()
                }

                for moment in [ "during"; "before" ] do
                    Expect.throwsT<OperationCanceledException>
                        (fun () -> job run vine (simulate 1L twoStrips vine) |> ignore)
                        moment
            }

        test "a task's exception reaches the caller as it is" {
            Expect.throwsT<FormatException>
                (fun () ->
                    Execution.iter { allCores with Threads = 4 } 99 (fun i ->
                        if i = 50 then
                            raise (FormatException())))
                "unwrapped"
        }
    ]

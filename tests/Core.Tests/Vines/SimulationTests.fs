module VineFunctional.Core.Tests.SimulationTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private samplers = Gen.elements [ Sampler.PseudoRandom; Sampler.Sobol ]

let private draw sampler seed first rows vine =
    Simulation.sample allCores { Seed = seed; Sampler = sampler; FirstRow = first } rows vine |> ok

let private sobol seed rows d =
    Vine.create (Structure.truncatedDVine 0 [ 0 .. d - 1 ] |> ok) (fun _ -> PairCopula.independence)
    |> draw Sampler.Sobol seed 0 rows
    |> columnsOf

[<Tests>]
let tests =
    testList "simulation" [
        for sampler in [ Sampler.PseudoRandom; Sampler.Sobol ] do
            test $"margins are uniform and tree 1 has its taus, at any truncation, with {sampler}" {
                let code = {
                    Implementation.library with
                        Simulate = fun vine rows seed -> draw sampler seed 0 rows vine
                }

                let trial = { fixedTrial 20 (Arbitraries.vine 2 6) with Code = code }
                Trial.run trial Invariants.drawsAreUniform
                Trial.run trial Invariants.drawsMatchTau
            }

            test $"a vine without trees draws independent uniforms, with {sampler}" {
                for seed in 1L .. 20L do
                    let data =
                        vineOfPair PairCopula.independence |> Vine.matchedIndependence |> draw sampler seed 0 3000

                    Expect.all (columnsOf data) (fun column -> unevenness column < 2.3) "uniform"
                    close 0.05 "tau" 0.0 (sampleTau data 0 1)
            }

        property
            "pieces join to the whole, and seeds differ"
            30
            (Gen.zip3 (Generators.vine 1 5) samplers (Gen.choose (1, 599)))
        <| fun (vine, sampler, cut) ->
            let rows seed first count = draw sampler seed first count vine |> rowsOf |> Array.concat
            sameBits (rows 1L 0 600) (Array.append (rows 1L 0 cut) (rows 1L cut (600 - cut)))
            Expect.notEqual (rows 1L 0 5) (rows 2L 0 5) "another seed"

        property "Sobol points fill each cell of every margin" 5 Generators.seed (fun seed ->
            for column in sobol seed 512 200 do
                equal [| 0..511 |] (column |> Array.map (fun u -> int (512.0 * u)) |> Array.sort))

        property "the first two Sobol coordinates fill every box" 10 Generators.seed (fun seed ->
            let points = sobol seed 1024 2

            for bits in 0..10 do
                let box u v = int (u * float (1 <<< bits)), int (v * float (1024 >>> bits))
                equal 1024 (Array.map2 box points[0] points[1] |> Array.distinct).Length)

        test "a Sobol point is uniform over seeds" {
            Expect.isLessThan (unevenness (Array.init 2000 (fun seed -> (sobol seed 4 2).[0].[3]))) 2.3 "uniform"
        }

        test "no rows are refused" {
            Simulation.sample allCores Simulation.defaults 0 (vineOfPair PairCopula.independence)
            |> refused ErrorKind.InvalidOption [ "at least 1" ]
        }
    ]

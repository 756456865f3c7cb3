/// Short ways to call the core.
[<AutoOpen>]
module internal VineFunctional.Testing.Basics

open FsCheck
open FsCheck.FSharp
open VineFunctional.Core

let orThrow (outcome: Result<'T, VineError>) : 'T =
    outcome |> Result.defaultWith (fun error -> raise (System.ArgumentException error.Message))

let columnsIn (data: CopulaData) : float[][] = Array.init data.Dimension data.Column

let dataOf (columns: float[][]) : CopulaData = CopulaData.ofUniform [] columns |> orThrow

let drawRows (vine: Vine) (rows: int) (seed: int64) : CopulaData =
    Simulation.sample Execution.defaults { Simulation.defaults with Seed = seed } rows vine |> orThrow

/// The D-vine with this pair on every edge.
let filledWith (dimension: int) (pair: PairCopula) : Vine =
    Vine.create (Structure.dVine [ 0 .. dimension - 1 ] |> orThrow) (fun _ -> pair)

/// The value that a generator gives for a seed.
let valueAt (seed: int64) (generator: Gen<'T>) : 'T = Gen.sampleWithSeed (Rnd(uint64 seed)) 100 1 generator |> Seq.head

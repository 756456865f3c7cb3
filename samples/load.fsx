// What the sample scripts share. Build first: dotnet fsi build.fsx build
#I "../src.Cli.CSharp/bin/Release/net10.0"
#r "MathNet.Numerics.dll"
#r "VineFunctional.Core.dll"
#r "VineFunctional.dll"
#r "VineFunctional.Tables.dll"
#r "VineFunctional.Reports.dll"

open VineFunctional.Core

let run: Execution = Execution.defaults

let ok (outcome: Result<'T, VineError>) : 'T = outcome |> Result.defaultWith (fun error -> failwith error.Message)

/// The names and columns of a table's numbers.
let readTable (path: string) : string[] * float[][] =
    let table = VineFunctional.Tables.Table.Load path
    Seq.toArray table.Names, [| for name in table.Names -> table.Column name |]

/// A file of ../shared/data.
let sharedData (name: string) : string =
    System.IO.Path.Combine(__SOURCE_DIRECTORY__, "..", "..", "shared", "data", name)

/// The script's one optional argument, a count.
let countArgument (otherwise: int) : int =
    fsi.CommandLineArgs |> Array.tryItem 1 |> Option.map int |> Option.defaultValue otherwise

/// `work` for 0 to count - 1, with a share of them on each core.
let onAllCores (count: int) (work: int -> 'T) : 'T[] =
    Array.init count id
    |> Array.splitInto System.Environment.ProcessorCount
    |> Array.Parallel.collect (Array.map work)

/// The log returns of prices.
let returnsOf (prices: float[]) : float[] = Array.pairwise prices |> Array.map (fun (last, next) -> log (next / last))

/// The committed reference values, and those in ../shared.
module VineFunctional.Core.Tests.Files

open System
open System.IO
open Expecto
open VineFunctional.Core

let rec private rootAbove (folder: string) =
    if File.Exists(Path.Combine(folder, "VineFunctional.sln")) then
        folder
    else
        rootAbove (nonNull (Path.GetDirectoryName folder))

let private root = rootAbove AppContext.BaseDirectory

let reference (name: string) = Path.Combine(root, "tests", "reference", name)

/// Skips the test when the file is absent, or fails it in CI.
let shared (name: string) =
    let path = Path.Combine(root, "..", "shared", name)

    if File.Exists path then
        path
    elif Environment.GetEnvironmentVariable "CI" = "true" then
        failtest $"../shared/{name} is absent"
    else
        skiptest $"../shared/{name} is absent"

/// The cells of a CSV file without quoting, below its header.
let rows path = File.ReadAllLines path |> Array.tail |> Array.map _.Split(',')

let columns path = rows path |> Array.map (Array.map float) |> Array.transpose

/// The ranks of a table in tests/reference/cases.
let rankedCase name = reference $"cases/%s{name}.csv" |> columns |> Ranks.ofValues [] |> ok

let model path = File.ReadAllText path |> readVine |> ok

let referenceModel name = model (reference $"models/%s{name}.json")

let dax () = shared "data/dax-copula-data.csv" |> columns |> CopulaData.ofUniform [] |> ok

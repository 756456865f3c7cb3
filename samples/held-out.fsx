// The log-likelihood a row on rows that a fit has not seen, for each way of fitting, with the default options.
// dotnet fsi samples/held-out.fsx FOLDER [NAME ...], where FOLDER has NAME-train.csv and NAME-test.csv on the copula scale.

#load "load.fsx"

open System.Diagnostics
open System.IO
open VineFunctional.Core
open Load

let folder = fsi.CommandLineArgs[1]

let names =
    match List.ofArray fsi.CommandLineArgs[2..] with
    | [] -> [ "dax"; "uranium"; "sp30"; "danube"; "wine"; "concrete" ]
    | given -> given

let table (name: string) (part: string) : CopulaData =
    readTable (Path.Combine(folder, $"{name}-{part}.csv")) ||> CopulaData.ofUniform |> ok

let plain (options: FitOptions) (data: CopulaData) : Mixture = Mixture.ofVine (Fit.vine run options data |> ok).Vine

let byDefault (data: CopulaData) : Mixture =
    let rows = RawTable.ofColumns data.Names (List.init data.Dimension data.Column) |> ok
    (ModelFit.ofTable run { ModelFit.defaults with Scale = InputScale.Copula } rows |> ok).Model.Copula

let elliptical (models: ModelClass) (data: CopulaData) : Mixture =
    ModelClass.fit run models data |> ok |> Mixture.ofVine

/// Vatter and Nagler's random search with tll pairs: the best of 100 structures on a quarter of the rows, fitted to all.
let randomSearch (data: CopulaData) : Mixture =
    let part (isHeldOut: bool) : CopulaData =
        let rows = [| 0 .. data.Rows - 1 |] |> Array.filter (fun row -> (row % 4 = 0) = isHeldOut)

        CopulaData.ofUniform
            data.Names
            (List.init data.Dimension (fun j -> rows |> Array.map (fun row -> data[row, j])))
        |> ok

    let on (seed: int64) : CopulaData -> Mixture =
        let structure = StructureSpace.random data.Dimension seed |> ok
        plain { FitOptions.defaults with Families = [ Family.Tll ]; Shape = Shape.Given structure }

    let training, heldOut = part false, part true

    on
        ([ 1L .. 100L ]
         |> List.maxBy (fun seed -> Mixture.logLikelihood run (on seed training) heldOut |> ok))
        data

let methods: (string * (CopulaData -> Mixture)) list = [
    "Gaussian copula", elliptical ModelClass.Gaussian
    "t copula", elliptical ModelClass.Student
    "The default", byDefault
    "`--method dissmann`", plain FitOptions.defaults
    "The same with `--families all`", plain { FitOptions.defaults with Families = Family.all }
    "`--method search`", (fun data -> Mixture.ofVine (HeldOutFit.search run HeldOutFit.defaults data |> ok).Fit.Vine)
    "`--method ensemble`", (fun data -> (HeldOutFit.ensemble run HeldOutFit.defaults data |> ok).Mixture)
    "Random search", randomSearch
]

printfn "| Model | %s | Worst row | Seconds |" (String.concat " | " names)
printfn "|---|%s" (String.replicate (names.Length + 2) "--:|")

for label, fit in methods do
    let clock = Stopwatch()

    let score (name: string) : float[] =
        let training = table name "train"
        clock.Start()
        let model = fit training
        clock.Stop()
        Mixture.logDensities run model (table name "test") |> ok

    let scores = List.map score names
    let means = scores |> List.map (fun own -> $"%.3f{Array.average own}") |> String.concat " | "
    printfn "| %s | %s | %.1f | %.1f |" label means (List.min (List.map Array.min scores)) clock.Elapsed.TotalSeconds

// How well gaps are filled: a fifth of the cells of unseen rows are hidden, and then drawn 199 times. Needs ../shared/data.
// dotnet fsi samples/filling.fsx
#load "load.fsx"

open System
open MathNet.Numerics.Statistics
open VineFunctional.Core
open Load

printfn "| Table | Model | Error | Coverage of 90%% intervals |"

for name in [ "wine"; "concrete" ] do
    let names, training = readTable (sharedData $"held-out/{name}-train.csv")
    let truth, random = snd (readTable (sharedData $"held-out/{name}-test.csv")), Random 1
    let hidden = truth |> Array.map (Array.map (fun value -> if random.NextDouble() < 0.2 then nan else value))
    let onCopulaScale = { ModelFit.defaults with Scale = InputScale.Copula }

    let models = [
        "The default", (RawTable.ofColumns names training |> ok |> ModelFit.ofTable run onCopulaScale |> ok).Model
        "Gaussian copula",
        CopulaData.ofUniform names training
        |> ok
        |> ModelClass.fit run ModelClass.Gaussian
        |> ok
        |> JointModel.ofVine
    ]

    for label, model in models do
        let tables = (RawTable.ofColumns names hidden |> ok |> Imputation.draws run 1L 199 model |> ok).Tables

        let cells = [
            for place, column in Array.indexed truth do
                let drawn, spread =
                    Array.transpose [ for table in tables -> table.Column place ], column.StandardDeviation()

                for row, value in Array.indexed column do
                    if Double.IsNaN hidden.[place].[row] then
                        let sorted = Array.sort drawn[row]

                        abs (sorted[99] - value) / spread,
                        (if sorted[9] <= value && value <= sorted[189] then 100.0 else 0.0)
        ]

        printfn "| %s | %s | %.3f | %.1f%% |" name label (List.averageBy fst cells) (List.averageBy snd cells)

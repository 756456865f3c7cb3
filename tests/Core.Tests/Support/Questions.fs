/// A model's questions with variables by place, and model files of a single vine.
[<AutoOpen>]
module VineFunctional.Core.Tests.Questions

open VineFunctional.Core

let writeVine vine = ModelFile.write (JointModel.ofVine vine)

let readVine text = ModelFile.read text |> Result.map _.Vine

let private named (model: JointModel) parts = [ for place, known in parts -> model.Copula.Names[place], known ]

let conditional parts model = Conditional.given (named model parts) model

let chanceGiven given event model =
    conditional given model |> Result.bind (Conditional.probability allCores 0L (named model event))

let boxChance (lower: float seq) upper model =
    chanceGiven [] (Seq.map2 (fun low high -> Known.Within(low, high)) lower upper |> Seq.indexed) model

let drawsGiven options rows (values: (int * float) seq) model =
    conditional [ for place, x in values -> place, Known.Exactly x ] model
    |> Result.bind (Conditional.draws allCores options rows)

let predicted response levels (model: JointModel) names columns =
    RawTable.ofColumns names columns
    |> Result.bind (Prediction.ofTable allCores model.Copula.Names[response] levels model)
    |> Result.map _.Quantiles

let scores model table = RowScores.ofTable allCores RowOptions.defaults true model table

let onCopulaScale model names columns =
    RawTable.ofColumns names columns
    |> Result.bind (Transform.toCopulaScale allCores RowOptions.defaults model)
    |> Result.map _.Data

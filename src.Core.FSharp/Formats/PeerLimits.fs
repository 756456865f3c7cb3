namespace VineFunctional.Core

/// A model in the text of some format.
type ExportedModel = {
    /// The file's text.
    Text: string
    /// Each way in which the format's own program will see something other than the model.
    Warnings: string list
}

/// The values of a parameter that a peer accepts.
[<NoEquality; NoComparison>]
type internal Limit = { Range: string; Accepts: float -> bool }

/// Finds for each pair of a vine a form that a peer accepts.
[<RequireQualifiedAccess>]
module internal PeerLimits =
    let any: Limit = { Range = "of any size"; Accepts = fun _ -> true }

    let between (lower: float) (upper: float) : Limit = {
        Range = $"from {show lower} to {show upper}"
        Accepts = fun x -> x >= lower && x <= upper
    }

    let above (lower: float) (upper: float) : Limit = {
        Range = $"above {show lower}" + (if upper < infinity then $" and up to {show upper}" else "")
        Accepts = fun x -> x > lower && x <= upper
    }

    /// The first parameter outside its limit.
    let breach (limits: Limit list) (pair: PairCopula) : string option =
        Seq.zip3 (Family.parameterNames pair.Family) limits pair.Parameters
        |> Seq.tryFind (fun (_, limit, value) -> not (limit.Accepts value))
        |> Option.map (fun (name, limit, _) -> $"it takes {Family.name pair.Family}'s {name} only {limit.Range}")

    let describe (vine: Vine) (tree: int) (column: int) : string =
        let edge, names = Structure.edgeAt vine.Structure tree column, Array.ofSeq vine.Names
        let given = edge.Given |> List.map (Array.get names) |> String.concat ", "

        $"the pair {names[vine.Structure.Order[column]]}, {names[vine.Structure.Partners[tree][column]]}"
        + (if tree = 0 then "" else $" | {given}")

    /// The vine's pairs. One on the edge of its family, which the peer refuses, becomes the simpler family that it equals.
    let pairsFor
        (peer: string)
        (objection: PairCopula -> string option)
        (vine: Vine)
        : Result<PairCopula[][], VineError> =
        let accepted (tree: int) (column: int, pair: PairCopula) : Result<PairCopula, VineError> =
            let cannotHold (what: string) : Result<PairCopula, VineError> =
                refuse ErrorKind.Mismatch $"{peer} cannot hold {describe vine tree column}, {what}"

            match objection pair with
            | _ when pair.Variation.IsSome -> cannotHold "which is non-simplified"
            | None -> Ok pair
            | Some cause ->
                let family, parameters = Family.simplest pair.Family pair.Parameters

                let simpler =
                    PairCopula(family, parameters, if Family.rotates family then pair.Rotation else Rotation.None)

                if (objection simpler).IsNone then Ok simpler else cannotHold $"{pair}: {cause}"

        Array.indexed vine.Pairs
        |> traverse (fun (tree, pairs) -> traverse (accepted tree) (Array.indexed pairs))

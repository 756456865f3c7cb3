namespace VineFunctional.Core

/// A model in the text of some format.
type ExportedModel = {
    /// The file's text.
    Text: string
    /// Each way in which the format's own program will see something other than the model.
    Warnings: string list
} with

    override this.ToString() : string =
        Display.lines [ $"model file of {this.Text.Length} characters"; yield! Display.warnings this.Warnings ]

/// Finds for each pair of a vine a form that a peer accepts.
[<RequireQualifiedAccess>]
module internal PeerLimits =
    /// The first parameter outside its limit.
    let breach (limits: Limit list) (pair: PairCopula) : string option =
        Seq.zip3 (Family.parameterNames pair.Family) limits pair.Parameters
        |> Seq.tryFind (fun (_, limit, value) -> not (limit.Accepts value))
        |> Option.map (fun (name, limit, _) -> $"it takes {Family.name pair.Family}'s {name} only {limit.Range}")

    /// The objection of a peer that does not have the pair's family.
    let lacks (pair: PairCopula) : string = $"it has no {Family.name pair.Family} family"

    let describe (vine: Vine) (tree: int) (column: int) : string =
        let edge, names = Structure.edgeAt vine.Structure tree column, Array.ofSeq vine.Names
        let given = edge.Given |> List.map (Array.get names) |> String.concat ", "

        $"the pair {names[vine.Structure.Order[column]]}, {names[vine.Structure.Partners[tree][column]]}"
        + (if tree = 0 then "" else $" | {given}")

    /// The vine's pairs. One on the edge of its family, which the peer refuses, becomes the simpler family that it equals.
    let pairsFor
        (peer: string)
        (ownObjection: PairCopula -> string option)
        (vine: Vine)
        : Result<PairCopula[][], VineError> =
        // At their point of independence, some of the peers' formulas divide by zero.
        let objection (pair: PairCopula) : string option =
            if pair.IsIndependent && not pair.Family.IsIndependence then
                Some "it is the independence copula"
            else
                ownObjection pair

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

namespace VineFunctional.Core

/// A model to and from the text of a model file.
[<RequireQualifiedAccess>]
module ModelFile =
    /// Our own versioned JSON. Reading it back gives an equal vine, to the bit.
    let write (vine: Vine) : string = NativeFormat.write (Mixture.ofVine vine) None

    /// The same for a mixture of vines.
    let writeMixture (mixture: Mixture) : string = NativeFormat.write mixture None

    /// The same file with the margins as well.
    let writeJoint (model: JointModel) : string = NativeFormat.write model.Copula (Some model)

    /// The copula of any model file, a single vine or not, and the joint model too if the file holds margins.
    let readMixture (text: string) : Result<Mixture * JointModel option, VineError> =
        text
        |> Json.read (fun file ->
            match file.TryField "format" with
            | Some format when format.Text = NativeFormat.Name ->
                let copula = NativeFormat.read file
                copula, NativeFormat.readMargins file copula
            | Some format -> format.Fail $"is '{format.Text}', not '{NativeFormat.Name}'"
            | None when (file.TryField "structure").IsSome || (file.TryField "pair copulas").IsSome ->
                let vine = VinecopulibFormat.read file
                Mixture.ofVine vine, VinecopulibFormat.readMargins file vine
            | None when (file.TryField "Matrix").IsSome -> Mixture.ofVine (VineCopulaFormat.read file), None
            | None ->
                file.Fail
                    "is no model: it has neither our 'format', vinecopulib's 'structure' nor VineCopula's 'Matrix'")

    /// The vine of a model file, and the joint model too if the file holds margins. A mixture of vines is refused.
    let readWithMargins (text: string) : Result<Vine * JointModel option, VineError> =
        readMixture text
        |> Result.bind (fun (copula, joint) ->
            Mixture.onlyVine "reading the file as a vine" copula |> Result.map (fun vine -> vine, joint))

    /// Reads the vine of our own JSON, vinecopulib's, or VineCopula's matrices as JSON, told apart by their content.
    /// `text` is the file's content. An invalid model, or a mixture of vines, is refused with the place and the cause.
    let read (text: string) : Result<Vine, VineError> = readWithMargins text |> Result.map fst

namespace VineFunctional.Core

/// A model to and from the text of a model file.
[<RequireQualifiedAccess>]
module ModelFile =
    /// Our own versioned JSON. Reading it back gives an equal vine, to the bit.
    let write (vine: Vine) : string = NativeFormat.write vine None

    /// The same file with the margins as well.
    let writeJoint (model: JointModel) : string = NativeFormat.write model.Vine (Some model)

    /// The vine of any model file, and the joint model too if the file holds margins.
    let readWithMargins (text: string) : Result<Vine * JointModel option, VineError> =
        text
        |> Json.read (fun file ->
            match file.TryField "format" with
            | Some format when format.Text = NativeFormat.Name ->
                let vine = NativeFormat.read file
                vine, NativeFormat.readMargins file vine
            | Some format -> format.Fail $"is '{format.Text}', not '{NativeFormat.Name}'"
            | None when (file.TryField "structure").IsSome ->
                let vine = VinecopulibFormat.read file
                vine, VinecopulibFormat.readMargins file vine
            | None when (file.TryField "Matrix").IsSome -> VineCopulaFormat.read file, None
            | None ->
                file.Fail
                    "is no model: it has neither our 'format', vinecopulib's 'structure' nor VineCopula's 'Matrix'")

    /// Reads the vine of our own JSON, vinecopulib's, or VineCopula's matrices as JSON, told apart by their content.
    let read (text: string) : Result<Vine, VineError> = readWithMargins text |> Result.map fst

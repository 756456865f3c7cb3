namespace VineFunctional.Core

/// A model to and from the text of a model file.
[<RequireQualifiedAccess>]
module ModelFile =
    /// Our own versioned JSON. Reading it back gives the same model, to the bit.
    let write (model: JointModel) : string = NativeFormat.write model

    /// Reads our own JSON, vinecopulib's, or VineCopula's matrices as JSON, told apart by their content. A file without
    /// margins gives a model with uniform ones. An invalid model is refused with the place and the cause.
    let read (text: string) : Result<JointModel, VineError> =
        text
        |> Json.read (fun file ->
            match file.TryField "format" with
            | Some format when format.Text = NativeFormat.Name -> NativeFormat.read file
            | Some format -> format.Fail $"is '{format.Text}', not '{NativeFormat.Name}'"
            | None when (file.TryField "structure").IsSome || (file.TryField "pair copulas").IsSome ->
                VinecopulibFormat.readMargins file (VinecopulibFormat.read file)
            | None when (file.TryField "Matrix").IsSome -> JointModel.ofVine (VineCopulaFormat.read file)
            | None ->
                file.Fail
                    "is no model: it has neither our 'format', vinecopulib's 'structure' nor VineCopula's 'Matrix'")

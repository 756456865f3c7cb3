namespace VineFunctional.Core

/// A vine to and from the text of a model file.
[<RequireQualifiedAccess>]
module ModelFile =
    /// Our own versioned JSON. Reading it back gives an equal vine, to the bit.
    let write (vine: Vine) : string = NativeFormat.write vine

    /// Reads our own JSON, vinecopulib's, or VineCopula's matrices as JSON, told apart by their content.
    let read (text: string) : Result<Vine, VineError> =
        text
        |> Json.read (fun file ->
            match file.TryField "format" with
            | Some format when format.Text = NativeFormat.Name -> NativeFormat.read file
            | Some format -> format.Fail $"is '{format.Text}', not '{NativeFormat.Name}'"
            | None when (file.TryField "structure").IsSome -> VinecopulibFormat.read file
            | None when (file.TryField "Matrix").IsSome -> VineCopulaFormat.read file
            | None ->
                file.Fail
                    "is no model: it has neither our 'format', vinecopulib's 'structure' nor VineCopula's 'Matrix'")

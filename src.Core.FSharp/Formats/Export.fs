namespace VineFunctional.Core

/// The formats of a model file.
[<RequireQualifiedAccess>]
type ModelFormat =
    /// Our own.
    | Native
    /// The JSON of vinecopulib, pyvinecopulib and rvinecopulib.
    | Vinecopulib
    /// The matrices of R's VineCopula, as JSON.
    | VineCopula

/// A model as the text of any format. What the format cannot hold is refused by name.
[<RequireQualifiedAccess>]
module Export =
    let private withTypes (format: ModelFormat) (vine: Vine) (discrete: bool[]) : Result<ExportedModel, VineError> =
        match format, Array.tryFindIndex id discrete with
        | ModelFormat.Native, None -> Ok { Text = ModelFile.write vine; Warnings = [] }
        | ModelFormat.Native, Some _ ->
            Ok {
                Text = ModelFile.writeJoint (JointModel(vine, Array.map Margin.Uniform discrete, false))
                Warnings = []
            }
        | ModelFormat.Vinecopulib, _ -> VinecopulibFormat.write vine discrete
        | ModelFormat.VineCopula, None -> VineCopulaFormat.write vine
        | ModelFormat.VineCopula, Some variable ->
            refuse ErrorKind.Mismatch $"VineCopula cannot hold the discrete variable {Seq.item variable vine.Names}"

    /// A vine of continuous variables.
    let vine (format: ModelFormat) (vine: Vine) : Result<ExportedModel, VineError> =
        withTypes format vine (Array.create vine.Dimension false)

    /// A joint model's vine and which of its variables are discrete, without the margins.
    let copula (format: ModelFormat) (model: JointModel) : Result<ExportedModel, VineError> =
        withTypes format model.Vine (Array.map Margin.isDiscrete model.Margins)

    /// A whole joint model. Only our own format holds margins.
    let joint (format: ModelFormat) (model: JointModel) : Result<ExportedModel, VineError> =
        if format.IsNative then
            Ok { Text = ModelFile.writeJoint model; Warnings = [] }
        elif model.Margins |> Array.forall _.IsUniform then
            copula format model
        else
            let peer = if format.IsVinecopulib then "vinecopulib" else "VineCopula"
            refuse ErrorKind.Mismatch $"{peer} cannot hold the model's margins; export the copula only"

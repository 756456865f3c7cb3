namespace VineFunctional.Core

/// The formats of a model file.
[<RequireQualifiedAccess>]
type ModelFormat =
    /// Our own.
    | Native
    /// The JSON of vinecopulib and pyvinecopulib.
    | Vinecopulib
    /// The matrices of R's VineCopula, as JSON.
    | VineCopula

/// A model as the text of any format. What the format cannot hold is refused by name.
[<RequireQualifiedAccess>]
module Export =
    let private withTypes
        (format: ModelFormat)
        (copula: Mixture)
        (discrete: bool[])
        : Result<ExportedModel, VineError> =
        match format, Array.tryFindIndex id discrete with
        | ModelFormat.Native, None -> Ok { Text = ModelFile.writeMixture copula; Warnings = [] }
        | ModelFormat.Native, Some _ ->
            Ok {
                Text = ModelFile.writeJoint (JointModel(copula, Array.map Margin.Uniform discrete, false))
                Warnings = []
            }
        | ModelFormat.Vinecopulib, _ ->
            Mixture.onlyVine "vinecopulib" copula
            |> Result.bind (fun vine -> VinecopulibFormat.write vine discrete)
        | ModelFormat.VineCopula, None -> Mixture.onlyVine "VineCopula" copula |> Result.bind VineCopulaFormat.write
        | ModelFormat.VineCopula, Some variable ->
            refuse ErrorKind.Mismatch $"VineCopula cannot hold the discrete variable {Seq.item variable copula.Names}"

    /// A vine of continuous variables. Gives its text in the format, with a warning for each way in which a peer will
    /// see something else. A pair that the format cannot hold is refused by name.
    let vine (format: ModelFormat) (vine: Vine) : Result<ExportedModel, VineError> =
        withTypes format (Mixture.ofVine vine) (Array.create vine.Dimension false)

    /// A joint model's vine and which of its variables are discrete, without the margins.
    let copula (format: ModelFormat) (model: JointModel) : Result<ExportedModel, VineError> =
        withTypes format model.Copula (Array.map Margin.isDiscrete model.Margins)

    /// A joint model. Only our own format holds margins. A peer works on ranks, which is all that empirical margins do
    /// to the data, so those are left out with a warning; any others are refused.
    let joint (format: ModelFormat) (model: JointModel) : Result<ExportedModel, VineError> =
        let peer = if format.IsVinecopulib then "vinecopulib" else "VineCopula"
        let isFitted (margin: Margin) : bool = not (margin.IsUniform || margin.IsEmpirical || margin.IsDiscrete)

        let warnings = [
            if not (model.Margins |> Array.forall _.IsUniform) then
                $"{peer} cannot hold the empirical margins, so the file has the copula alone: give it ranks"
            if model.FromPrices then
                $"{peer} cannot record that the data are prices: rank their log returns for it"
        ]

        if format.IsNative then
            Ok { Text = ModelFile.writeJoint model; Warnings = [] }
        elif Array.exists isFitted model.Margins && model.Copula.Vines.Length = 1 then
            refuse ErrorKind.Mismatch $"{peer} cannot hold the model's margins; export the copula only"
        else
            copula format model
            |> Result.map (fun exported -> { exported with Warnings = warnings @ exported.Warnings })

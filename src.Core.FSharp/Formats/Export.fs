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
    /// A model's copula and which of its variables are discrete, without the margins. It comes with a warning for each
    /// way in which a peer will see something else.
    let copula (format: ModelFormat) (model: JointModel) : Result<ExportedModel, VineError> =
        let discrete = Array.map Margin.isDiscrete model.Margins

        match format, Array.tryFindIndex id discrete with
        | ModelFormat.Native, _ ->
            let bare (own: JointModel) : JointModel =
                let past = { History.none with Warnings = model.Warnings }
                JointModel(own.Copula, Array.map Margin.Uniform discrete, false, past)

            Ok { Text = ModelFile.write (JointModel.mapAll bare model); Warnings = [] }
        | ModelFormat.Vinecopulib, _ ->
            Mixture.onlyVine "vinecopulib" model.Copula
            |> Result.bind (fun vine -> VinecopulibFormat.write vine discrete)
        | ModelFormat.VineCopula, None ->
            Mixture.onlyVine "VineCopula" model.Copula |> Result.bind VineCopulaFormat.write
        | ModelFormat.VineCopula, Some variable ->
            refuse
                ErrorKind.Mismatch
                $"VineCopula cannot hold the discrete variable {Seq.item variable model.Copula.Names}"

    /// A joint model. Only our own format holds margins. A peer works on ranks, so they are left out with a warning.
    /// Filters are refused, since the ranks of the data are not those of their residuals.
    let joint (format: ModelFormat) (model: JointModel) : Result<ExportedModel, VineError> =
        let peer = if format.IsVinecopulib then "vinecopulib" else "VineCopula"

        let warnings = [
            if not (model.Margins |> Array.forall _.IsUniform) then
                $"{peer} cannot hold the margins, so the file has the copula alone: give it ranks"
            if model.History.Resamples.Length > 0 then
                $"{peer} cannot hold the resamples, so its answers will have no intervals"
            if model.FromPrices then
                $"{peer} cannot record that the data are prices: rank their log returns for it"
        ]

        if format.IsNative then
            Ok { Text = ModelFile.write model; Warnings = [] }
        elif model.HasFilters && model.Copula.Vines.Length = 1 then
            refuse ErrorKind.Mismatch $"{peer} cannot hold the model's filters; export the copula only"
        else
            copula format model
            |> Result.map (fun exported -> { exported with Warnings = warnings @ exported.Warnings })

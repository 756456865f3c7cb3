namespace VineFunctional.Core

/// A model whose filters have been carried through new days.
[<Sealed>]
type ModelUpdate internal (model: JointModel, rows: int, notes: string list, warnings: string list) =
    /// The same parameters, with the forecast of the period after the new rows.
    member _.Model: JointModel = model

    /// How many rows were new.
    member _.Rows: int = rows

    /// Which rows the model had seen, in plain words.
    member _.Notes: string list = notes

    /// Returns that are too far from their forecasts to be believed, in plain words.
    member _.Warnings: string list = warnings

    override _.ToString() : string =
        Display.lines [ $"carried through {rows} new rows"; yield! Display.warnings warnings ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ModelUpdate =
    /// Runs the model's filters through the table's rows without refitting. A model of prices takes prices. Rows up to
    /// the model's last day are passed over, so the table may be the whole series or one new day. A model without
    /// filters is refused, as is by `Jumps.Refuse` a price that looks like a split or a bad tick, a return that is far
    /// from its forecast, and a hole in the dates.
    let ofTable (jumps: Jumps) (model: JointModel) (table: RawTable) : Result<ModelUpdate, VineError> =
        Series.ofModel model
        |> Result.bind (fun series -> Series.newDays jumps model.FromPrices series table)
        |> Result.map (fun found ->
            let carried (own: JointModel) : JointModel =
                let margins =
                    (Array.ofList (List.choose id own.Filters), found.Days)
                    ||> Array.map2 (fun filter days -> Margin.ArmaGarch (Garch.carry filter days).After)

                JointModel(own.Copula, margins, own.FromPrices, { own.History with LastDate = found.LastDate })

            ModelUpdate(JointModel.mapAll carried model, found.Rows, found.Notes, found.Warnings))

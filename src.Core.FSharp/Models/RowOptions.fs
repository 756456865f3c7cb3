namespace VineFunctional.Core

/// What a table's numbers are, and so how they reach the copula scale.
[<RequireQualifiedAccess>]
type InputScale =
    /// Values on any scale, which get margins.
    | Raw
    /// Values in [0, 1], taken as they are.
    | Copula
    /// Prices, whose log returns get margins.
    | Prices
    /// Not said. A fit then takes raw values, and a backtest prices.
    | Auto

/// How a table's rows meet a model. Start from `RowOptions.defaults`.
type RowOptions = {
    /// What the numbers are. If not set, they are what the model was fitted to. A model without margins then takes
    /// values on the copula scale; `Raw` and `Prices` give it the table's own ranks.
    Scale: InputScale option
    /// A column that weighs the rows, and is no variable.
    Weights: string option
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RowOptions =
    /// The model's own scale, and no weights.
    let defaults: RowOptions = { Scale = None; Weights = None }

    /// Whether a row's result needs no other row, so that a table may go through the model in pieces. Returns, filters
    /// and a table's own ranks do need the others.
    let keepsRowsApart (model: JointModel) (options: RowOptions) : bool =
        match options.Scale with
        | Some InputScale.Copula -> true
        | Some InputScale.Raw
        | Some InputScale.Auto -> not (model.HasFilters || Array.forall<Margin> _.IsUniform model.Margins)
        | Some InputScale.Prices -> false
        | None -> not (model.HasFilters || model.FromPrices)

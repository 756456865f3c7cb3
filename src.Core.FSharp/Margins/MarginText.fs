/// Margins as a person reads them.
module internal VineFunctional.Core.MarginText

/// A line for each of the first variables, with its kind of margin and that margin's parameters.
let table (names: string list) (margins: Margin[]) : string list =
    let cells (name: string, margin: Margin) : string list =
        let kind, parameters = Margin.summary margin
        [ name; kind; Display.named parameters ]

    Seq.zip names margins |> Display.table "variables" [ "variable"; "margin"; "parameters" ] cells

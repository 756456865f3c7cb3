namespace VineFunctional.Core

/// The file that a table came from, and the line of each of its rows.
[<NoEquality; NoComparison>]
type internal TableSource = { Path: string; Lines: int[] }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal TableSource =
    /// An error about a table's values, with the file in front and the line in place of the row.
    let locate
        (source: TableSource)
        (isReversed: bool)
        (columns: float[][])
        (names: string[])
        (error: VineError)
        : VineError =
        match ErrorPlace.tryFind error with
        | Some({ Column = Some name; Row = Some row } as place) ->
            // Returns have other rows than their prices, so a gap is looked up in the table.
            let gap =
                Array.tryFindIndex ((=) name) names
                |> Option.filter (fun _ -> place.IsGap)
                |> Option.bind (fun column -> Array.tryFindIndex System.Double.IsNaN columns[column])

            let own = defaultArg gap (if isReversed then source.Lines.Length - 1 - row else row)
            ErrorPlace.toError error.Kind { place with Row = Some own; Line = Some source.Lines[own] }
        | _ -> error
        |> ErrorPlace.prefixed source.Path

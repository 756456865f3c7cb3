/// A vine as a person reads it.
module internal VineFunctional.Core.VineText

open System.Globalization

[<Literal>]
let private MostRows = 30

let private cellsOf (names: string[]) (edge: Edge) (pair: PairCopula) : string list =
    let number (format: string) (value: float) : string = value.ToString(format, CultureInfo.InvariantCulture)
    let given = edge.Given |> List.map (Array.get names) |> String.concat ", "
    let turn = if pair.Rotation = Rotation.None then "" else $" {int pair.Rotation}"

    [
        $"{edge.Tree}"
        $"{names[edge.First]}, {names[edge.Second]}" + (if edge.Given.IsEmpty then "" else $" | {given}")
        Family.name pair.Family + turn
        pair.Parameters |> Seq.map (number "G4") |> String.concat ", "
        (number "F3" pair.Tau).PadLeft 6 + (if pair.Variation.IsSome then " (varies)" else "")
    ]

let private aligned (rows: string list list) : string list =
    let widths = rows |> List.transpose |> List.map (List.map String.length >> List.max)
    let pad (width: int) (cell: string) : string = cell.PadRight width
    [ for row in rows -> (List.map2 pad widths row |> String.concat "  ").TrimEnd() ]

/// A heading, and a line for each of the first pairs that are not independent.
let table (names: string[]) (structure: Structure) (pairs: PairCopula[][]) : string =
    let dependent =
        seq {
            for tree, inTree in Array.indexed pairs do
                for column in 0 .. inTree.Length - 1 do
                    if not inTree[column].Family.IsIndependence then
                        tree, column
        }

    let rows = [
        for tree, column in Seq.truncate MostRows dependent ->
            cellsOf names (Structure.edgeAt structure tree column) (pairs[tree][column])
    ]

    let unlisted = Seq.length dependent - rows.Length

    String.concat "\n" [
        $"vine of {structure.Dimension} variables and {structure.TreeCount} trees"
        if not rows.IsEmpty then
            yield! aligned ([ "tree"; "pair"; "family"; "parameters"; "   tau" ] :: rows)
        if unlisted > 0 then
            $"and {unlisted} more dependent pairs"
    ]

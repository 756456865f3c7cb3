/// A vine as a person reads it.
module internal VineFunctional.Core.VineText

let private cellsOf (names: string[]) (edge: Edge) (pair: PairCopula) : string list =
    let given = edge.Given |> List.map (Array.get names) |> String.concat ", "
    let turn = if pair.Rotation = Rotation.None then "" else $" {int pair.Rotation}"

    [
        $"{edge.Tree}"
        $"{names[edge.First]}, {names[edge.Second]}" + (if edge.Given.IsEmpty then "" else $" | {given}")
        Family.name pair.Family + turn
        if pair.Family.IsTll then
            $"{Display.number (PairCopula.parameterCount pair)} degrees of freedom"
        else
            pair.Parameters |> Seq.map (Display.formatted "G4") |> String.concat ", "
        (Display.formatted "F3" pair.Tau).PadLeft 6 + (if pair.Variation.IsSome then " (varies)" else "")
    ]

/// A heading, and a line for each of the first pairs that are not independent.
let table (names: string[]) (structure: Structure) (pairs: PairCopula[][]) : string =
    let dependent =
        seq {
            for tree, inTree in Array.indexed pairs do
                for column in 0 .. inTree.Length - 1 do
                    if not inTree[column].Family.IsIndependence then
                        tree, column
        }

    let cells (tree: int, column: int) : string list =
        cellsOf names (Structure.edgeAt structure tree column) (pairs[tree][column])

    Display.lines [
        $"vine of {structure.Dimension} variables and {structure.TreeCount} trees"
        yield! Display.table "dependent pairs" [ "tree"; "pair"; "family"; "parameters"; "   tau" ] cells dependent
    ]

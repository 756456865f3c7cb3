/// Reads the matrices of R's VineCopula, as a JSON object of `Matrix`, `family`, `par`, `par2` and `names`, by rows.
module internal VineFunctional.Core.VineCopulaFormat

/// The pair as VineCopula orders it, with the column's variable second.
let private pairOf (code: JsonValue) (par: float) (par2: float) : PairCopula =
    let tawnType, rest = code.Integer / 100, code.Integer % 100
    let turn = if rest = 0 then 0 else (rest - 1) / 10
    let index = rest - 10 * turn

    if code.Integer < 0 || turn > 3 || tawnType > 2 || (tawnType > 0 && index <> 4) then
        code.Fail $"is {code.Integer}, which is not a family code of VineCopula"

    let family = if tawnType > 0 then Family.Tawn else Family.parametric[index]
    let sign = if turn >= 2 then -1.0 else 1.0

    let parameters =
        match tawnType with
        | 1 -> [ par2; 1.0; sign * par ]
        | 2 -> [ 1.0; par2; sign * par ]
        | _ -> List.truncate (Family.parameterNames family).Length [ sign * par; sign * par2 ]

    code.Valid(
        PairCopula.create family [| Rotation.None; Rotation.By180; Rotation.By90; Rotation.By270 |].[turn] parameters
    )

let read (file: JsonValue) : Vine =
    let d = (file.Field "Matrix").Items.Length
    let matrix (name: string) : JsonValue[][] = (file.Field name).Exactly d |> Array.map (fun row -> row.Exactly d)
    let entries = matrix "Matrix" |> Array.map (Array.map _.Integer)
    let structure = (file.Field "Matrix").Valid(StructureMatrix.toStructure MatrixLayout.LowerTriangular entries)
    let codes, par, par2 = matrix "family", matrix "par", matrix "par2"
    let names = file.TryField "names" |> Option.map (_.Items >> Array.map _.Text) |> Option.defaultValue [||]

    for row in 0 .. d - 1 do
        for column in 0 .. d - 1 do
            if (column >= row || entries[row][column] = 0) && (codes[row][column]).Integer <> 0 then
                (codes[row][column]).Fail "names a family where the matrix has no edge"

    let pairAt (tree: int) (column: int) : PairCopula =
        let row = d - 1 - tree
        PairCopula.swap (pairOf (codes[row][column]) (par[row][column]).Number (par2[row][column]).Number)

    Vine(file.Valid(Names.check d names), structure, Columns.table d structure.TreeCount pairAt)

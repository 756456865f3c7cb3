/// The matrices of R's VineCopula, as a JSON object of `Matrix`, `family`, `par`, `par2` and `names`, by rows.
module internal VineFunctional.Core.VineCopulaFormat

/// The rotations in the order of the tens of a family code.
let private turns: Rotation[] = [| Rotation.None; Rotation.By180; Rotation.By90; Rotation.By270 |]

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

    code.Valid(PairCopula.create family turns[turn] parameters)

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

let private objection (pair: PairCopula) : string option =
    let between, above = PeerLimits.between, PeerLimits.above
    let outside (limits: Limit list) : string option = PeerLimits.breach limits pair

    match pair.Family, pair.Parameters with
    | Family.Independence, _ -> None
    | _ when pair.IsIndependent -> Some "it is the independence copula"
    | Family.Gaussian, _ -> None
    | Family.Student, _ -> outside [ PeerLimits.any; { above 2.0 infinity with Accepts = fun nu -> nu >= 2.0 } ]
    | Family.Clayton, _ -> outside [ above 0.0 28.0 ]
    | Family.Gumbel, _ -> outside [ between 1.0 17.0 ]
    | Family.Frank, _ -> outside [ between -35.0 35.0 ]
    | Family.Joe, _ -> outside [ above 1.0 30.0 ]
    | Family.BB1, _ -> outside [ above 0.0 7.0; between 1.0 7.0 ]
    | Family.BB6, _ -> outside [ between 1.0 6.0; between 1.0 8.0 ]
    | Family.BB7, _ -> outside [ between 1.0 6.0; above 0.0 75.0 ]
    | Family.BB8, _ -> outside [ between 1.0 8.0; between 1e-4 1.0 ]
    | Family.Tawn, ([| 1.0; _; _ |] | [| _; 1.0; _ |]) -> None
    | Family.Tawn, _ -> Some "it has no Tawn family of three parameters, so psi1 or psi2 must be 1"
    | Family.Tll, _ -> Some "it has no nonparametric family"

/// A fit may end at nu = 2, which VineCopula just excludes.
let private hasLeastNu (pair: PairCopula) : bool = pair.Family.IsStudent && pair.Parameters[1] = 2.0

/// The `family`, `par` and `par2` of a pair as VineCopula orders it.
let private entriesOf (pair: PairCopula) : float[] =
    let turn = Array.findIndex ((=) pair.Rotation) turns
    let sign = if turn >= 2 then -1.0 else 1.0

    let code, par, par2 =
        match pair.Family, pair.Parameters with
        | Family.Tawn, [| psi; 1.0; theta |] -> 104, sign * theta, psi
        | Family.Tawn, p -> 204, sign * p[2], p[1]
        | _, p when hasLeastNu pair -> 2, p[0], 2.0 + 1e-12
        | family, p ->
            let signed (index: int) : float = if index < p.Length then sign * p[index] else 0.0
            List.findIndex ((=) family) Family.parametric, signed 0, signed 1

    [| float (code + 10 * turn); par; par2 |]

/// VineCopula needs every tree, so a truncated vine gets independent ones.
let write (vine: Vine) : Result<ExportedModel, VineError> =
    let d = vine.Dimension
    let matrix (rows: string seq seq) : string = "[\n    " + String.concat ",\n    " (Seq.map Json.list rows) + "\n  ]"

    let exported (pairs: PairCopula[][]) : ExportedModel =
        let entries = pairs |> Array.map (Array.map (PairCopula.swap >> entriesOf))

        let entry (which: int) (row: int) (column: int) : string =
            let tree = d - 1 - row

            if column < row && tree < entries.Length then
                show (entries[tree].[column].[which])
            else
                "0"

        let structure = StructureMatrix.ofStructure MatrixLayout.LowerTriangular (Structure.complete vine.Structure)

        {
            Text =
                Json.fields [
                    "Matrix", matrix (structure |> Seq.map (Seq.map string))
                    for which, name in List.indexed [ "family"; "par"; "par2" ] do
                        name, matrix (Seq.init d (entry which >> Seq.init d))
                    if vine.HasNames then
                        "names", Json.list (Seq.map Json.quote vine.Names)
                ]
            Warnings = [
                for tree, row in Array.indexed pairs do
                    for column, pair in Array.indexed row do
                        if hasLeastNu pair then
                            $"VineCopula needs nu above 2, so {PeerLimits.describe vine tree column} has 2 + 1e-12"
            ]
        }

    if d < 2 then
        refuse ErrorKind.Mismatch "VineCopula cannot hold a vine of one variable"
    else
        PeerLimits.pairsFor "VineCopula" objection vine |> Result.map exported

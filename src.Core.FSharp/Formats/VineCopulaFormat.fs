/// The matrices of R's VineCopula, as a JSON object of `Matrix`, `family`, `par`, `par2` and `names`, by rows.
module internal VineFunctional.Core.VineCopulaFormat

open System.Text.Json

/// The four full matrices of more variables would pass the 1 GB of a model file.
[<Literal>]
let private MostVariables = 8000

/// The rotations in the order of the tens of a family code.
let private turns: Rotation[] = [| Rotation.None; Rotation.By180; Rotation.By90; Rotation.By270 |]

let private signOf (rotation: Rotation) : float = if Rotate.isQuarterTurn rotation then -1.0 else 1.0

let private codesOf (family: Family) : VineCopulaCode list =
    (Family.definition family).VineCopula |> Option.toList |> List.collect _.Codes

/// Every code with its meaning. Smaller tens come first, because 10 is BB8 and not a rotated 0.
let private meanings: (int * (Family * Rotation * VineCopulaCode)) list = [
    for tens, rotation in Array.indexed turns do
        for family in Family.all do
            for own in codesOf family -> own.Code + 10 * tens, (family, rotation, own)
]

/// The pair as VineCopula orders it, with the column's variable second.
let private pairOf (code: JsonValue) (par: float) (par2: float) : PairCopula =
    let number = code.Integer

    match meanings |> List.tryFind (fun (known, _) -> known = number) with
    | None -> code.Fail $"is {number}, which is not a family code of VineCopula"
    | Some(_, (family, rotation, own)) ->
        let parameters = own.OfPars (signOf rotation) par par2 |> List.truncate (Family.parameterNames family).Length
        code.Valid(PairCopula.create family rotation parameters)

/// For no names, jsonlite writes {} or null, and VineCopula's own functions make up V1, V2 and so on.
let private namesIn (file: JsonValue) : string[] =
    match file.TryField "names" with
    | None -> [||]
    | Some names when names.Kind = JsonValueKind.Object && Seq.isEmpty names.FieldNames -> [||]
    | Some names when names.Items |> Array.forall (fun name -> name.Kind = JsonValueKind.Null) -> [||]
    | Some names ->
        let given = names.Items |> Array.map _.Text
        if given = Names.shown (file.Field "Matrix").Items.Length None then [||] else given

let read (file: JsonValue) : Vine =
    let d = (file.Field "Matrix").Items.Length
    let matrix (name: string) : JsonValue[][] = (file.Field name).Exactly d |> Array.map (fun row -> row.Exactly d)
    let entries = matrix "Matrix" |> Array.map (Array.map _.Integer)
    let structure = (file.Field "Matrix").Valid(StructureMatrix.toStructure MatrixLayout.LowerTriangular entries)
    let codes, par, par2 = matrix "family", matrix "par", matrix "par2"

    for row in 0 .. d - 1 do
        for column in 0 .. d - 1 do
            if (column >= row || entries[row][column] = 0) && (codes[row][column]).Integer <> 0 then
                (codes[row][column]).Fail "names a family where the matrix has no edge"

    let pairAt (tree: int) (column: int) : PairCopula =
        let row = d - 1 - tree
        PairCopula.swap (pairOf (codes[row][column]) (par[row][column]).Number (par2[row][column]).Number)

    Vine(file.Valid(Names.check d (namesIn file)), structure, Columns.table d structure.TreeCount pairAt)

let private codeOf (pair: PairCopula) : VineCopulaCode option =
    codesOf pair.Family |> List.tryFind (fun code -> code.Holds pair.Parameters)

let private objection (pair: PairCopula) : string option =
    match codeOf pair, (Family.definition pair.Family).VineCopula with
    | Some code, _ -> PeerLimits.breach code.Limits pair
    | None, Some known -> Some known.Otherwise
    | None, None -> Some(PeerLimits.lacks pair)

/// The `family`, `par` and `par2` of an accepted pair as VineCopula orders it.
let private entriesOf (pair: PairCopula) : float[] =
    let code = (codeOf pair).Value
    let par, par2 = code.ToPars (signOf pair.Rotation) pair.Parameters
    [| float (code.Code + 10 * Array.findIndex ((=) pair.Rotation) turns); par; par2 |]

let private checkSize (d: int) : Result<unit, VineError> =
    require (d <= MostVariables) ErrorKind.Mismatch (fun () ->
        $"VineCopula's format (--to vinecopula) holds full matrices, so its limit is {MostVariables} variables, "
        + $"not {d}; vinecopulib's keeps a vine truncated")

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
                        for warning in Option.toList ((codeOf pair).Value.Caveat pair.Parameters) do
                            warning (PeerLimits.describe vine tree column)
            ]
        }

    if d < 2 then
        refuse ErrorKind.Mismatch "VineCopula cannot hold a vine of one variable"
    else
        checkSize d
        |> Result.bind (fun () -> PeerLimits.pairsFor "VineCopula" objection vine)
        |> Result.map exported

/// Our own model file, described in docs/formats.md: one edge a line, and a size that follows the trees kept.
module internal VineFunctional.Core.NativeFormat

open System.Text.Json

[<Literal>]
let Name = "vinefunctional"

[<Literal>]
let Version = 1

let private writePair (pair: PairCopula) : string list = [
    $"\"family\": \"{Family.name pair.Family}\""
    if pair.Rotation <> Rotation.None then
        $"\"rotation\": {int pair.Rotation}"
    if not pair.Family.IsIndependence then
        "\"parameters\": " + Json.list (Seq.map show pair.Parameters)
]

let write (vine: Vine) (joint: JointModel option) : string =
    let names = vine.Names |> Seq.map Json.quote |> Seq.toArray
    let structure = vine.Structure

    let block (indent: string) (lines: string seq) : string =
        if Seq.isEmpty lines then
            "[]"
        else
            $"[\n{indent}  " + String.concat $",\n{indent}  " lines + $"\n{indent}]"

    let edge (tree: int) (column: int) (pair: PairCopula) : string =
        let variables = Json.list [ names[structure.Order[column]]; names[structure.Partners[tree][column]] ]

        "{ "
        + String.concat ", " ($"\"pair\": {variables}" :: writePair pair @ VariationFormat.write names pair)
        + " }"

    let fields = [
        $"\"format\": \"{Name}\""
        $"\"version\": {Version}"
        "\"variables\": " + Json.list names
        if not vine.HasNames then
            "\"named\": false"
        for model in Option.toList joint do
            if model.FromPrices then
                "\"input\": \"prices\""

            "\"margins\": " + block "  " (Seq.map2 MarginFormat.write vine.Names model.Margins)
        "\"diagonal\": " + Json.list (structure.Order |> Seq.map (Array.get names))
        "\"trees\": "
        + block "  " (vine.Pairs |> Array.mapi (fun tree pairs -> block "    " (Array.mapi (edge tree) pairs)))
    ]

    "{\n  " + String.concat ",\n  " fields + "\n}\n"

let private readPair (edge: JsonValue) : PairCopula =
    edge.AllowOnly [ "pair"; "family"; "rotation"; "parameters"; "varying" ]
    let family = edge.Valid(Family.parse (edge.Field "family").Text)
    let rotation = edge.TryField "rotation" |> Option.map _.Integer |> Option.defaultValue 0
    let parameters = edge.TryField "parameters" |> Option.map _.Items |> Option.defaultValue [||]
    edge.Valid(PairCopula.create family (enum rotation) (Array.map (fun (value: JsonValue) -> value.Number) parameters))

let read (file: JsonValue) : Vine =
    let version = file.Field "version"

    if version.Integer <> Version then
        version.Fail
            $"is {version.Integer}, and this release reads version {Version}; a later file needs a later release"

    file.AllowOnly [ "format"; "version"; "variables"; "named"; "input"; "margins"; "diagonal"; "trees" ]
    let variables = file.Field "variables"
    let names = variables.Items |> Array.map _.Text
    let d = names.Length
    let checkedNames = variables.Valid(Names.check d names)
    let places = names |> Seq.mapi (fun index name -> name, index) |> readOnlyDict

    let variableOf (name: JsonValue) : int =
        match places.TryGetValue name.Text with
        | true, index -> index
        | _ -> name.Fail $"is '{name.Text}', which is not among the variables"

    let isNamed =
        match file.TryField "named" with
        | Some flag when flag.Kind = JsonValueKind.False -> false
        | Some flag when flag.Kind <> JsonValueKind.True -> flag.Fail "must be true or false"
        | _ -> true

    let order = (file.Field "diagonal").Exactly d |> Array.map variableOf
    let listed = (file.Field "trees").Items

    if listed.Length >= max 1 d then
        (file.Field "trees").Fail $"has {listed.Length} trees, too many for {d} variables"

    let trees = listed |> Array.mapi (fun tree edges -> edges.Exactly(d - 1 - tree))

    let partnerOf (column: int) (edge: JsonValue) : int =
        let pair = (edge.Field "pair").Exactly 2

        if variableOf pair[0] <> order[column] then
            pair[0].Fail $"must be '{names[order[column]]}', the variable at that place of the diagonal"

        variableOf pair[1]

    let structure =
        Array.map (Array.mapi partnerOf) trees
        |> Columns.build (fun column -> $"diagonal[{column}]") (fun tree column -> $"trees[{tree}][{column}]") order
        |> file.Valid

    let pairAt (tree: int) (column: int) (edge: JsonValue) : PairCopula =
        match edge.TryField "varying" with
        | Some varying ->
            VariationFormat.read variableOf (Structure.edgeAt structure tree column) (readPair edge) varying
        | None -> readPair edge

    Vine((if isNamed then checkedNames else None), structure, Array.mapi (pairAt >> Array.mapi) trees)

let readMargins (file: JsonValue) (vine: Vine) : JointModel option =
    let input = file.TryField "input"

    match file.TryField "margins", input with
    | _, Some kind when kind.Text <> "prices" -> kind.Fail $"is '{kind.Text}', not 'prices'"
    | None, Some kind -> kind.Fail "has a meaning only beside 'margins'"
    | None, None -> None
    | Some margins, _ ->
        let names = (file.Field "variables").Items |> Array.map _.Text
        Some(JointModel(vine, Array.map2 MarginFormat.read names (margins.Exactly vine.Dimension), input.IsSome))

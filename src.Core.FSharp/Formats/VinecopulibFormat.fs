/// The JSON of vinecopulib and pyvinecopulib. The field `names` is ours, and they ignore it.
module internal VineFunctional.Core.VinecopulibFormat

/// Release 0.6.1 spelled a pair's keys out.
let private either (short: string) (long: string) (pair: JsonValue) : JsonValue =
    pair.TryField long |> Option.defaultWith (fun () -> pair.Field short)

let private itemsOf (name: string) (holder: JsonValue) : JsonValue[] =
    holder.TryField name |> Option.map _.Items |> Option.defaultValue [||]

let private readPair (pair: JsonValue) : PairCopula =
    let name = either "fam" "family" pair

    let family =
        Family.all
        |> List.tryFind (fun own ->
            (Family.definition own).Vinecopulib |> Option.exists (fun known -> known.Fam = name.Text))
        |> Option.defaultWith (fun () -> name.Valid(Family.parse name.Text))

    let numbers = either "par" "parameters" pair |> itemsOf "data" |> Array.map _.Number
    // The oldest files have no degrees of freedom, and vinecopulib then counts none.
    let degrees = pair.TryField "npars" |> Option.filter (fun _ -> family.IsTll) |> Option.map _.Number
    let parameters = if family.IsTll then Array.append [| defaultArg degrees 0.0 |] numbers else numbers
    pair.Valid(PairCopula.create family (enum (either "rot" "rotation" pair).Integer) parameters)

/// Before 0.6.1 every number was written as text, and at first there was no `structure`.
let private isOutdated (file: JsonValue) : bool =
    file.TryField "structure"
    |> Option.forall (itemsOf "order" >> Array.exists (fun entry -> entry.Kind = System.Text.Json.JsonValueKind.String))

let read (file: JsonValue) : Vine =
    if isOutdated file then
        file.Fail "has the layout of vinecopulib before 0.6.1, which is not read; build the model in a later release"

    let stored = file.Field "structure"
    let order = (stored.Field "order").Items |> Array.map (fun variable -> variable.Integer - 1)
    let d = order.Length
    let array = stored.Field "array"
    let rows = itemsOf "data" array
    let level = (array.Field "t").Integer

    if (array.Field "d").Integer <> d || level < 0 || level >= max 1 d || rows.Length <> level then
        array.Fail $"does not agree with itself or with the {d} variables of the order"

    // An entry k stands for the kth variable of the order.
    let variableOf (entry: JsonValue) : int =
        if entry.Integer >= 1 && entry.Integer <= d then
            order[entry.Integer - 1]
        else
            entry.Fail $"must be from 1 to {d}"

    let partners = rows |> Array.mapi (fun tree row -> row.Exactly(d - 1 - tree) |> Array.map variableOf)
    let structure = stored.Valid(Columns.create order partners)

    // A file may store fewer trees than its structure has; the rest are independent.
    let pairsIn (trees: JsonValue) : PairCopula[][] =
        let count = Seq.length trees.FieldNames
        trees.AllowOnly [ for tree in 0 .. min count level - 1 -> $"tree{tree}" ]

        Array.init count (fun tree ->
            let pairs = trees.Field $"tree{tree}"

            if Seq.length pairs.FieldNames > d - 1 - tree then
                pairs.Fail $"has more than its {d - 1 - tree} pairs"

            Array.init (d - 1 - tree) (fun column -> readPair (pairs.Field $"pc{column}")))

    let pairs = file.TryField "pair copulas" |> Option.map pairsIn |> Option.defaultValue [||]

    let pairAt (tree: int) (column: int) : PairCopula =
        if tree < pairs.Length then pairs[tree][column] else PairCopula.independence

    let names = itemsOf "names" file |> Array.map _.Text
    Vine(file.Valid(Names.check d names), structure, Columns.table d level pairAt)

/// Margins that say no more than which variables are discrete, if any is.
let readMargins (file: JsonValue) (vine: Vine) : JointModel =
    let isDiscrete (kind: JsonValue) : bool =
        if kind.Text = "c" || kind.Text = "d" then
            kind.Text = "d"
        else
            kind.Fail $"is '{kind.Text}', not 'c' or 'd'"

    match file.TryField "var_types" with
    | Some kinds when Array.exists isDiscrete kinds.Items ->
        JointModel(vine, kinds.Exactly vine.Dimension |> Array.map (isDiscrete >> Margin.Uniform), false)
    | _ -> JointModel.ofVine vine

let private objection (pair: PairCopula) : string option =
    match (Family.definition pair.Family).Vinecopulib with
    | Some known -> PeerLimits.breach known.Bounds pair
    | None -> Some(PeerLimits.lacks pair)

let private writePair (types: string) (pair: PairCopula) : string =
    let name = (Family.definition pair.Family).Vinecopulib.Value.Fam

    let data, shape =
        match pair.Parameters with
        | [||] -> "null", "[0, 0]"
        | all when pair.Family.IsTll -> Json.list (Seq.map show all[1..]), $"[{Tll.sizeOf all}, {Tll.sizeOf all}]"
        | all -> Json.list (Seq.map show all), $"[{all.Length}, 1]"

    $"{{ \"fam\": \"{name}\", \"rot\": {int pair.Rotation}, \"par\": {{ \"data\": {data}, \"shape\": {shape} }}, "
    + $"\"vt\": {types}, \"nobs\": 0, \"ll\": 0, \"npars\": {show (PairCopula.parameterCount pair)} }}"

let write (vine: Vine) (discrete: bool[]) : Result<ExportedModel, VineError> =
    let structure, places = vine.Structure, Columns.inverse vine.Structure.Order
    let fromOne (items: int seq) : string = Json.list (items |> Seq.map (fun item -> string (item + 1)))

    let types (variables: int list) : string =
        Json.list [ for variable in variables -> if discrete[variable] then "\"d\"" else "\"c\"" ]

    let writeTree (tree: int) (pairs: PairCopula[]) : string =
        let line (column: int) (pair: PairCopula) : string =
            $"\n      \"pc{column}\": "
            + writePair (types [ structure.Order[column]; structure.Partners[tree][column] ]) pair

        $"\n    \"tree{tree}\": {{" + String.concat "," (Array.mapi line pairs) + "\n    }"

    let rows = structure.Partners |> Seq.map (Seq.map (Array.get places) >> fromOne) |> Json.list
    let array = $"{{ \"d\": {vine.Dimension}, \"t\": {structure.TreeCount}, \"data\": {rows} }}"

    PeerLimits.pairsFor "vinecopulib" objection vine
    |> Result.map (fun pairs -> {
        Text =
            Json.fields [
                "structure", $"{{ \"order\": {fromOne structure.Order}, \"array\": {array} }}"
                "pair copulas", "{" + String.concat "," (Array.mapi writeTree pairs) + "\n  }"
                "var_types", types [ 0 .. vine.Dimension - 1 ]
                "nobs_", "0"
                "threshold", "0"
                "loglik", "0"
                if vine.HasNames then
                    "names", Json.list (Seq.map Json.quote vine.Names)
            ]
        Warnings = [
            if vine.HasNames then
                "vinecopulib ignores the variables' names: give it the columns in the order of the file's 'names'"
            if Array.contains true discrete then
                "vinecopulib scores a discrete model rightly only once its var_types are set again after loading"
        ]
    })

/// Reads the JSON of vinecopulib, pyvinecopulib and rvinecopulib. It has no names, so variables go by position.
module internal VineFunctional.Core.VinecopulibFormat

/// Releases up to 0.6.1 spelled a pair's keys out.
let private either (short: string) (long: string) (pair: JsonValue) : JsonValue =
    pair.TryField long |> Option.defaultWith (fun () -> pair.Field short)

let private itemsOf (name: string) (holder: JsonValue) : JsonValue[] =
    holder.TryField name |> Option.map _.Items |> Option.defaultValue [||]

let private readPair (pair: JsonValue) : PairCopula =
    let name = either "fam" "family" pair
    let family = name.Valid(Family.parse name.Text)
    let numbers = either "par" "parameters" pair |> itemsOf "data" |> Array.map _.Number
    // The oldest files have no degrees of freedom, and vinecopulib then counts none.
    let degrees = pair.TryField "npars" |> Option.filter (fun _ -> family.IsTll) |> Option.map _.Number
    let parameters = if family.IsTll then Array.append [| defaultArg degrees 0.0 |] numbers else numbers
    pair.Valid(PairCopula.create family (enum (either "rot" "rotation" pair).Integer) parameters)

let read (file: JsonValue) : Vine =
    for kind in itemsOf "var_types" file do
        if kind.Text <> "c" then
            kind.Fail $"is '{kind.Text}': this release cannot hold a discrete variable"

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

    Vine(None, structure, Columns.table d level pairAt)

/// The field `factors` of a model file, beside which the trees are only those of the roots.
module internal VineFunctional.Core.FactorFormat

/// `block` lays a list out with one item a line.
let write (names: string[]) (block: string seq -> string) (factors: Factors) : string =
    let numbers (values: float[]) : string = Json.list (Seq.map show values)

    let group (own: ResidualGroup) : string =
        let below = own.Correlations |> Array.mapi (fun row all -> numbers (Array.take row all)) |> Array.tail
        $"{{ \"variables\": {Json.list (Seq.map (Array.get names) own.Members)}, \"correlations\": {Json.list below} }}"

    let fields = [
        if factors.Degrees < Factors.Gaussian then
            $"\"nu\": {show factors.Degrees}"
        "\"loadings\": " + block (Seq.map numbers factors.Loadings)
        "\"groups\": " + block (Seq.map group factors.Groups)
    ]

    "{ " + String.concat ", " fields + " }"

/// The factor vine whose roots' trees are those of `head`.
let read (variableOf: JsonValue -> int) (head: Vine) (field: JsonValue) : Vine =
    field.AllowOnly [ "nu"; "loadings"; "groups" ]
    let d, order, roots = head.Dimension, head.Structure.Order, head.Structure.TreeCount
    let isTaken, rows = Array.zeroCreate<bool> d, (field.Field "loadings").Exactly d
    let loadings = rows |> Array.map _.Numbers

    if head.Structure <> Structure.OfRoots(order, roots) || not head.IsSimplified then
        field.Fail "needs simplified trees that are stars around the last variables of the diagonal"

    for root in order[d - roots ..] do
        isTaken[root] <- true

    for variable, own in Array.indexed loadings do
        if own.Length <> loadings[0].Length || own.Length < 1 || own.Length > 1000 then
            rows[variable].Fail "must have one loading for each of 1 to 1000 factors, as every variable does"
        elif not (Factors.uniqueness own >= 1e-8) then
            rows[variable].Fail "must have squares that sum to less than 1"
        elif isTaken[variable] && Array.exists ((<>) 0.0) own then
            rows[variable].Fail "must be 0, since that variable is a root"

    let group (entry: JsonValue) : ResidualGroup =
        entry.AllowOnly [ "variables"; "correlations" ]
        let names, listed = (entry.Field "variables").Items, entry.Field "correlations"

        for name in names do
            if isTaken[variableOf name] then
                name.Fail "is a root, or is in a group already"

            isTaken[variableOf name] <- true

        let below = listed.Exactly(max 1 names.Length - 1) |> Array.mapi (fun row own -> own.Exactly(row + 1))
        let at (i: int) (j: int) : float = if i = j then 1.0 else (below[max i j - 1][min i j]).Number
        let matrix = Array.init names.Length (at >> Array.init names.Length)

        if names.Length < 2 || not (Factors.isRegular matrix) then
            listed.Fail "must be those of a positive definite matrix of at least two variables"

        { Members = Array.map variableOf names; Correlations = matrix }

    let degrees =
        match field.TryField "nu" with
        | Some nu when nu.Number < Factors.FewestDegrees -> nu.Fail $"must be at least {show Factors.FewestDegrees}"
        | Some nu -> min Factors.Gaussian nu.Number
        | None -> Factors.Gaussian

    Vine.withFactors
        {
            Degrees = degrees
            Loadings = loadings
            Groups = Array.map group (field.Field "groups").Items
        }
        head

/// The field "varying" of a non-simplified pair in our model file.
module internal VineFunctional.Core.VariationFormat

let write (names: string[]) (pair: PairCopula) : string list =
    let term (spline: Spline) : string =
        let given = Json.list (Seq.map (Array.get names) spline.Variables)
        let coefficients = Json.list (Seq.map show spline.Coefficients)
        $"{{ \"given\": {given}, \"intervals\": {spline.Intervals}, \"coefficients\": {coefficients} }}"

    [
        for varying in Option.toList pair.Variation do
            let fields = [
                "\"link\": " + Json.quote (if varying.Squashed then "tanh" else "identity")
                $"\"rotations\": [{int varying.Positive}, {int varying.Negative}]"
                $"\"degrees\": {show varying.Degrees}"
                "\"terms\": " + Json.list (Seq.map term varying.Terms)
            ]

            "\"varying\": { " + String.concat ", " fields + " }"
    ]

let read (variableOf: JsonValue -> int) (edge: Edge) (pair: PairCopula) (varying: JsonValue) : PairCopula =
    let term (value: JsonValue) : Spline =
        value.AllowOnly [ "given"; "intervals"; "coefficients" ]
        let variables = (value.Field "given").Items |> Array.map variableOf
        let intervals = (value.Field "intervals").Integer
        let coefficients = (value.Field "coefficients").Items |> Array.map _.Number
        let spline = { Variables = variables; Intervals = intervals; Coefficients = coefficients }

        if not (Spline.isWhole spline) then
            value.Fail "must have at least one interval, and intervals + 3 coefficients along each variable"

        if coefficients |> Array.exists (fun x -> abs x > 1e6) then
            value.Fail "has a coefficient above 1e6 in size"

        spline

    varying.AllowOnly [ "link"; "rotations"; "degrees"; "terms" ]
    let rotations = (varying.Field "rotations").Exactly 2
    let link = varying.Field "link"

    let variation = {
        Terms = (varying.Field "terms").Items |> Array.map term
        Squashed = link.Text = "tanh"
        Positive = enum rotations[0].Integer
        Negative = enum rotations[1].Integer
        Degrees = (varying.Field "degrees").Number
    }

    if link.Text <> "tanh" && link.Text <> "identity" then
        link.Fail "must be 'tanh' or 'identity'"

    if variation.Terms.Length = 0 || variation.Degrees < 0.0 then
        varying.Fail "needs at least one term, and degrees of at least 0"

    varying.Valid(NonSimplified.complaints pair.Family edge.Given variation |> requireNone ErrorKind.InvalidFormat)
    pair.WithVariation(Some variation)

/// The entries of a model file's "margins", described in docs/reference/formats.md.
module internal VineFunctional.Core.MarginFormat

let private entry (fields: (string * string) list) : string =
    "{ " + String.concat ", " [ for key, value in fields -> $"\"{key}\": {value}" ] + " }"

let rec private fieldsOf (margin: Margin) : (string * string) list =
    let numbers (values: float[]) : string = Json.list (Array.map show values)
    let kind (name: string) : string * string = "type", Json.quote name

    match margin with
    | Margin.Uniform discrete -> [ kind (if discrete then "uniform-discrete" else "uniform") ]
    | Margin.Discrete knots when knots.Values.Length = 1 -> [ kind "constant"; "value", show knots.Values[0] ]
    | Margin.Empirical knots
    | Margin.Discrete knots -> [
        kind (Margin.describe margin)
        "values", numbers knots.Values
        if margin.IsDiscrete || knots.Probabilities <> Empirical.regular knots.Values.Length then
            "probabilities", numbers knots.Probabilities
      ]
    | Margin.Category(knots, levels) -> [
        kind "category"
        for texts in Option.toList levels do
            "levels", Json.list (Array.map Json.quote texts)
        "values", numbers knots.Values
        "probabilities", numbers knots.Probabilities
      ]
    | Margin.Kernel table -> [
        kind "kernel"
        for name, bound in [ "lower", table.Lower; "upper", table.Upper ] do
            if System.Double.IsFinite bound then
                name, show bound
        "points", numbers table.Points
        "scores", numbers table.Scores
      ]
    | Margin.Own own -> fieldsOf (Margin.Kernel(OwnMargin.tabulated own))
    | Margin.Parametric(law, parameters) ->
        kind law.Name :: List.zip law.Parameters [ for value in parameters -> show value ]
    | Margin.ArmaGarch filter -> FilterFormat.write filter
    | Margin.Tailed(body, lower, upper) -> [
        kind "pareto"
        for name, side in [ "lower", lower; "upper", upper ] do
            for tail in Option.toList side do
                name,
                entry [
                    "threshold", show tail.Threshold
                    "share", show tail.Share
                    "scale", show tail.Scale
                    "shape", show tail.Shape
                ]
        "body", entry (fieldsOf body)
      ]
    | Margin.Rounded(inner, step) -> [ kind "rounded"; "step", show step; "of", entry (fieldsOf inner) ]
    | Margin.Inflated(masses, rest) -> [
        kind "point-masses"
        "values", numbers (Array.map fst masses)
        "shares", numbers (Array.map snd masses)
        "rest", entry (fieldsOf rest)
      ]

let write (name: string) (margin: Margin) : string = entry (("variable", Json.quote name) :: fieldsOf margin)

/// At least two numbers, of which the last is the largest. With `strictly`, each is above the one before.
let private rising (strictly: bool) (count: int option) (field: JsonValue) : float[] =
    let values = field.Numbers

    if values.Length < 2 || count |> Option.exists ((<>) values.Length) then
        let wanted = count |> Option.fold (fun _ -> string) "at least 2"
        field.Fail $"must have {wanted} entries, not {values.Length}"
    elif
        values[0] >= Array.last values
        || Seq.pairwise values |> Seq.exists (fun (a, b) -> b < a || strictly && b = a)
    then
        field.Fail "must rise"
    else
        values

let private readKnots (isDiscrete: bool) (entry: JsonValue) : Knots =
    entry.AllowOnly [ "variable"; "type"; "values"; "probabilities" ]
    let values = rising isDiscrete None (entry.Field "values")

    if not isDiscrete && (entry.TryField "probabilities").IsNone then
        { Values = values; Probabilities = Empirical.regular values.Length }
    else
        let field = entry.Field "probabilities"
        let found = rising true (Some values.Length) field

        if found[0] > 0.0 && (if isDiscrete then Array.last found = 1.0 else Array.last found < 1.0) then
            { Values = values; Probabilities = found }
        else
            field.Fail(
                if isDiscrete then
                    "must start above 0 and end at 1"
                else
                    "must lie strictly between 0 and 1"
            )

let private readKernel (entry: JsonValue) : KernelTable =
    entry.AllowOnly [ "variable"; "type"; "lower"; "upper"; "points"; "scores" ]

    let bound (name: string) (absent: float) : float =
        entry.TryField name |> Option.fold (fun _ field -> field.Number) absent

    let lower, upper, points =
        bound "lower" -infinity, bound "upper" infinity, rising true None (entry.Field "points")

    if lower < upper then
        {
            Lower = lower
            Upper = upper
            Points = points
            Scores = rising true (Some points.Length) (entry.Field "scores")
        }
    else
        entry.Fail "must have its lower bound below its upper one"

let private readParameters (law: Law) (entry: JsonValue) : float[] =
    entry.AllowOnly("variable" :: "type" :: law.Parameters)

    let isSigned (name: string) : bool =
        List.contains name [ "location"; "lower"; "upper" ] || (name, law.Name) = ("shape", "gev")

    let parameters = [|
        for name in law.Parameters do
            match name, (entry.Field name).Number with
            | "degrees", value when value < 0.1 || value > 1e6 -> (entry.Field name).Fail "must be from 0.1 to 1e6"
            | _, value when not (isSigned name) && value <= 0.0 -> (entry.Field name).Fail "must be positive"
            | _, value -> value
    |]

    if law.Support parameters ||> (<) then
        parameters
    else
        entry.Fail "must have its lower bound below its upper one"

let private readCategory (entry: JsonValue) : Margin =
    entry.AllowOnly [ "variable"; "type"; "levels"; "values"; "probabilities" ]
    let levels = entry.TryField "levels" |> Option.map (fun field -> field.Items |> Array.map _.Text)
    let values, sums = (entry.Field "values").Numbers, (entry.Field "probabilities").Numbers

    let isPlace (x: float) : bool =
        levels
        |> Option.forall (fun texts -> System.Double.IsInteger x && x >= 0.0 && x < float texts.Length)

    if levels |> Option.exists (fun texts -> Array.distinct texts <> texts) then
        (entry.Field "levels").Fail "must all differ"
    elif values.Length = 0 || Array.distinct values <> values || not (Array.forall isPlace values) then
        (entry.Field "values").Fail "must all differ, and with levels each be the place of one"
    elif
        sums.Length <> values.Length
        || Array.last sums <> 1.0
        || Seq.append [ 0.0 ] sums |> Seq.pairwise |> Seq.exists (fun (a, b) -> b <= a)
    then
        (entry.Field "probabilities").Fail "must rise from above 0 to 1, with one for each value"
    else
        Margin.Category({ Values = values; Probabilities = sums }, levels)

let private readTail (entry: JsonValue) : Tail =
    entry.AllowOnly [ "threshold"; "share"; "scale"; "shape" ]
    let number (name: string) : float = (entry.Field name).Number

    if number "share" > 0.0 && number "share" < 0.5 && number "scale" > 0.0 then
        {
            Threshold = number "threshold"
            Share = number "share"
            Scale = number "scale"
            Shape = number "shape"
        }
    else
        entry.Fail "must have a share above 0 and below 0.5, and a positive scale"

let private withTails (entry: JsonValue) (body: Margin) : Margin =
    let lower, upper = Option.map readTail (entry.TryField "lower"), Option.map readTail (entry.TryField "upper")

    let at (otherwise: float) : Tail option -> float =
        Option.fold (fun _ tail -> (MarginValues.probabilities body [| tail.Threshold |])[0]) otherwise

    if at 0.0 lower < at 1.0 upper then
        Margin.Tailed(body, lower, upper)
    else
        entry.Fail "must have some of its body between the thresholds"

let private readMasses (entry: JsonValue) : (float * float)[] =
    let values, shares = (entry.Field "values").Numbers, (entry.Field "shares").Numbers

    if values.Length = 0 || Seq.pairwise values |> Seq.exists (fun (a, b) -> b <= a) then
        (entry.Field "values").Fail "must rise, and have an entry"
    elif shares.Length <> values.Length || Array.min shares <= 0.0 || Array.sum shares >= 1.0 then
        (entry.Field "shares").Fail "must be positive and sum to less than 1, with one for each value"
    else
        Array.zip values shares

let rec private readKind (entry: JsonValue) : Margin =
    /// The margin in a field, beside the entry's other fields.
    let inner (field: string) (others: string list) (isAllowed: Margin -> bool) : Margin =
        entry.AllowOnly("variable" :: "type" :: field :: others)
        let found = readKind (entry.Field field)

        if isAllowed found then
            found
        else
            (entry.Field field).Fail $"cannot be a {Margin.describe found} margin"

    let isSmooth (margin: Margin) : bool = margin.IsKernel || margin.IsParametric || margin.IsTailed

    match (entry.Field "type").Text with
    | "arma-garch" -> Margin.ArmaGarch(FilterFormat.read entry)
    | "uniform"
    | "uniform-discrete" as kind ->
        entry.AllowOnly [ "variable"; "type" ]
        Margin.Uniform(kind <> "uniform")
    | "empirical" -> Margin.Empirical(readKnots false entry)
    | "discrete" -> Margin.Discrete(readKnots true entry)
    | "constant" ->
        entry.AllowOnly [ "variable"; "type"; "value" ]
        Margin.Discrete { Values = [| (entry.Field "value").Number |]; Probabilities = [| 1.0 |] }
    | "category" -> readCategory entry
    | "kernel" -> Margin.Kernel(readKernel entry)
    | "pareto" ->
        inner "body" [ "lower"; "upper" ] (fun body -> body.IsEmpirical || body.IsKernel || body.IsParametric)
        |> withTails entry
    | "rounded" ->
        match entry.TryField "step" with
        | Some step when not (Rounding.isStep step.Number) ->
            step.Fail "must be a whole number, or one over a whole number"
        | step -> Margin.Rounded(inner "of" [ "step" ] isSmooth, step |> Option.map _.Number |> Option.defaultValue 1.0)
    | "point-masses" ->
        Margin.Inflated(
            readMasses entry,
            inner "rest" [ "values"; "shares" ] (fun rest -> isSmooth rest || rest.IsRounded)
        )
    | other ->
        match Laws.all |> List.tryFind (fun law -> law.Name = other) with
        | Some law -> Margin.Parametric(law, readParameters law entry)
        | None -> (entry.Field "type").Fail $"is '{other}', which is no kind of margin that this release knows"

let read (name: string) (entry: JsonValue) : Margin =
    if (entry.Field "variable").Text <> name then
        (entry.Field "variable").Fail $"must be '{name}', the variable at that place"

    readKind entry

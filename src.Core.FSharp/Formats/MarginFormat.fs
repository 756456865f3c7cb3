/// The entries of a model file's "margins", described in docs/formats.md.
module internal VineFunctional.Core.MarginFormat

let private writeFilter (filter: Garch) : (string * string) list = [
    "type", Json.quote "arma-garch"
    "mean", show filter.Mean
    "ar", Json.list (Seq.map show filter.Ar)
    "ma", Json.list (Seq.map show filter.Ma)
    "omega", show filter.Omega
    "alpha", show filter.Alpha
    "beta", show filter.Beta
    "innovations", Json.quote (Innovations.name filter.Innovations)
    for degrees in Option.toList filter.Degrees do
        "degrees", show degrees
    for skew in Option.toList filter.Skew do
        "skew", show skew
    "nextMean", show filter.NextMean
    "nextDeviation", show filter.NextDeviation
]

let write (name: string) (margin: Margin) : string =
    let numbers (values: float[]) : string = Json.list (Array.map show values)

    let fields =
        match margin with
        | Margin.Uniform discrete -> [ "type", Json.quote (if discrete then "uniform-discrete" else "uniform") ]
        | Margin.Empirical knots
        | Margin.Discrete knots -> [
            "type", Json.quote (Margin.describe margin)
            "values", numbers knots.Values
            if margin.IsDiscrete || knots.Probabilities <> Empirical.regular knots.Values.Length then
                "probabilities", numbers knots.Probabilities
          ]
        | Margin.Kernel table -> [
            "type", Json.quote "kernel"
            for name, bound in [ "lower", table.Lower; "upper", table.Upper ] do
                if System.Double.IsFinite bound then
                    name, show bound
            "points", numbers table.Points
            "scores", numbers table.Scores
          ]
        | Margin.Parametric(law, parameters) ->
            ("type", Json.quote law.Name) :: List.zip law.Parameters [ for value in parameters -> show value ]
        | Margin.ArmaGarch filter -> writeFilter filter

    let entries = ("variable", Json.quote name) :: fields |> List.map (fun (key, value) -> $"\"{key}\": {value}")
    "{ " + String.concat ", " entries + " }"

let private readFilter (entry: JsonValue) : Garch =
    let kind = entry.Field "innovations"

    let innovations =
        Innovations.all
        |> List.tryFind (Innovations.name >> (=) kind.Text)
        |> Option.defaultWith (fun () -> kind.Fail $"is '{kind.Text}', not normal, student or skew-student")

    entry.AllowOnly [
        yield! [ "variable"; "type"; "mean"; "ar"; "ma"; "omega"; "alpha"; "beta" ]
        yield! [ "innovations"; "nextMean"; "nextDeviation" ]
        if not innovations.IsNormal then
            "degrees"
        if innovations.IsSkewStudent then
            "skew"
    ]

    let number (name: string) (range: string) (isValid: float -> bool) : float =
        let field = entry.Field name

        if isValid field.Number then
            field.Number
        else
            field.Fail $"must be {range}, not {show field.Number}"

    let lags (name: string) (sign: float) (property: string) : float[] =
        let values = (entry.Field name).Items |> Array.map _.Number

        if Recursions.isStable (Array.map ((*) sign) values) then
            values
        else
            (entry.Field name).Fail $"must be the coefficients of {property} process"

    let dynamics = {
        Mean = (entry.Field "mean").Number
        Ar = lags "ar" 1.0 "a stationary"
        Ma = lags "ma" -1.0 "an invertible"
        Omega = number "omega" "positive" (fun x -> x > 0.0)
        Alpha = number "alpha" "from 0 to 1" (fun x -> x >= 0.0 && x <= 1.0)
        Beta = number "beta" "at least 0 and below 1" (fun x -> x >= 0.0 && x < 1.0)
    }

    let degrees () : float = number "degrees" "above 2 and at most 1e6" (fun x -> x > 2.0 && x <= 1e6)
    let skew () : float = number "skew" "from 0.001 to 1000" (fun x -> x >= 1e-3 && x <= 1e3)

    Garch(
        dynamics,
        (if innovations.IsNormal then None else Some(degrees ())),
        (if innovations.IsSkewStudent then Some(skew ()) else None),
        (entry.Field "nextMean").Number,
        number "nextDeviation" "positive" (fun x -> x > 0.0)
    )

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

    [|
        for name in law.Parameters do
            match name, (entry.Field name).Number with
            | "degrees", value when value < 0.1 || value > 1e6 -> (entry.Field name).Fail "must be from 0.1 to 1e6"
            | _, value when name <> "location" && value <= 0.0 -> (entry.Field name).Fail "must be positive"
            | _, value -> value
    |]

let read (name: string) (entry: JsonValue) : Margin =
    if (entry.Field "variable").Text <> name then
        (entry.Field "variable").Fail $"must be '{name}', the variable at that place"

    match (entry.Field "type").Text with
    | "arma-garch" -> Margin.ArmaGarch(readFilter entry)
    | "uniform"
    | "uniform-discrete" as kind ->
        entry.AllowOnly [ "variable"; "type" ]
        Margin.Uniform(kind <> "uniform")
    | "empirical" -> Margin.Empirical(readKnots false entry)
    | "discrete" -> Margin.Discrete(readKnots true entry)
    | "kernel" -> Margin.Kernel(readKernel entry)
    | other ->
        match Parametric.laws |> List.tryFind (fun law -> law.Name = other) with
        | Some law -> Margin.Parametric(law, readParameters law entry)
        | None -> (entry.Field "type").Fail $"is '{other}', which is no kind of margin that this release knows"

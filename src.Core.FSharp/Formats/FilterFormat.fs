/// A filter as an entry of a model file's "margins".
module internal VineFunctional.Core.FilterFormat

let write (filter: Garch) : (string * string) list = [
    "type", Json.quote "arma-garch"
    "mean", show filter.Mean
    "ar", Json.list (Seq.map show filter.Ar)
    "ma", Json.list (Seq.map show filter.Ma)
    "omega", show filter.Omega
    "alpha", show filter.Alpha
    if filter.Gamma <> 0.0 then
        "gamma", show filter.Gamma
    "beta", show filter.Beta
    "innovations", Json.quote (Innovations.name filter.Innovations)
    for degrees in Option.toList filter.Degrees do
        "degrees", show degrees
    for skew in Option.toList filter.Skew do
        "skew", show skew
    "nextMean", show filter.NextMean
    "nextDeviation", show filter.NextDeviation
    if filter.CanGoOn then
        "lastReturns", Json.list (Seq.map show filter.State.Returns)
        "lastErrors", Json.list (Seq.map show filter.State.Errors)
    for quote in Option.toList filter.State.Last do
        "lastPrice", show quote.Price
        "idleDays", string<int> quote.Idle
    for knots in Option.toList filter.Shocks.Sample do
        "residuals", Json.list (Seq.map show knots.Values)
        "probabilities", Json.list (Seq.map show knots.Probabilities)
]

let private readSample (entry: JsonValue) (field: JsonValue) : Knots =
    let values, levels = field.Numbers, (entry.Field "probabilities").Numbers

    if values.Length < 2 || Seq.pairwise values |> Seq.exists (fun (a, b) -> b < a) then
        field.Fail "must rise"
    elif
        levels.Length <> values.Length
        || Seq.pairwise [| 0.0; yield! levels; 1.0 |] |> Seq.exists (fun (a, b) -> b <= a)
    then
        (entry.Field "probabilities").Fail "must rise strictly between 0 and 1, with one for each residual"
    else
        { Values = values; Probabilities = levels }

let read (entry: JsonValue) : Garch =
    let kind = entry.Field "innovations"

    let innovations =
        Innovations.all
        |> List.tryFind (Innovations.name >> (=) kind.Text)
        |> Option.defaultWith (fun () -> kind.Fail $"is '{kind.Text}', not normal, student or skew-student")

    entry.AllowOnly [
        yield! [ "variable"; "type"; "mean"; "ar"; "ma"; "omega"; "alpha"; "beta" ]
        yield! [ "innovations"; "nextMean"; "nextDeviation" ]
        yield! [ "gamma"; "lastReturns"; "lastErrors"; "lastPrice"; "idleDays"; "residuals"; "probabilities" ]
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
        Gamma =
            entry.TryField "gamma"
            |> Option.fold
                (fun _ _ -> number "gamma" "from -alpha to 1" (fun x -> x >= -(entry.Field "alpha").Number && x <= 1.0))
                0.0
        Beta = number "beta" "at least 0 and below 1" (fun x -> x >= 0.0 && x < 1.0)
    }

    let degrees () : float = number "degrees" "above 2 and at most 1e6" (fun x -> x > 2.0 && x <= 1e6)
    let skew () : float = number "skew" "from 0.001 to 1000" (fun x -> x >= 1e-3 && x <= 1e3)

    let last (name: string) : float[] = entry.TryField name |> Option.fold (fun _ field -> field.Numbers) [||]
    let returns, errors, order = last "lastReturns", last "lastErrors", max dynamics.Ar.Length dynamics.Ma.Length

    if errors.Length <> returns.Length || (returns.Length > 0 && returns.Length < order) then
        entry.Fail $"must have as many last errors as last returns, and at least {order}"

    let quote (_: JsonValue) : Quote = {
        Price = number "lastPrice" "positive" (fun x -> x > 0.0)
        Idle = int (number "idleDays" "a whole number from 0 to 1e9" (fun x -> x >= 0.0 && x <= 1e9 && x = floor x))
    }

    Garch(
        dynamics,
        Shocks(
            (if innovations.IsNormal then None else Some(degrees ())),
            (if innovations.IsSkewStudent then Some(skew ()) else None),
            Option.map (readSample entry) (entry.TryField "residuals")
        ),
        {
            NextMean = (entry.Field "nextMean").Number
            NextDeviation = number "nextDeviation" "positive" (fun x -> x > 0.0)
            Returns = returns
            Errors = errors
            Last = Option.map quote (entry.TryField "lastPrice")
        }
    )

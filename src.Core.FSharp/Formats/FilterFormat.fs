/// A filter as an entry of a model file's "margins".
module internal VineFunctional.Core.FilterFormat

let write (filter: Garch) : (string * string) list = [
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

let read (entry: JsonValue) : Garch =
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

/// Numbers, lists and tables as a person reads them. The text is the same in every culture, and bounded in size.
[<RequireQualifiedAccess>]
module internal VineFunctional.Core.Display

open System.Globalization

/// The most rows of a table, or items of a list, that are shown.
[<Literal>]
let Most = 30

let formatted (format: string) (value: float) : string = value.ToString(format, CultureInfo.InvariantCulture)

/// Four significant digits, but no exponent for a number such as a count of rows.
let number (value: float) : string = formatted (if abs value >= 1e3 && abs value < 1e12 then "F0" else "G4") value

/// Two decimals, for log-likelihoods and criteria, whose differences matter.
let score (value: float) : string = formatted "F2" value

/// A number down to the second digit of its uncertainty, but with at least one digit and at most nine.
let upTo (uncertainty: float) (value: float) : string =
    let magnitude (x: float) : float = floor (log10 (abs x))
    let digits = magnitude value - magnitude uncertainty + 2.0
    let text = formatted $"G{(if digits >= 1.0 then int (min digits 9.0) else 1)}" value

    // Money reads better without an exponent.
    if abs value >= 1.0 && abs value < 1e15 then
        formatted "0.#########" (System.Double.Parse(text, CultureInfo.InvariantCulture))
    else
        text

/// A number with its 95% interval, or else with its numerical error.
let estimate (value: float) (error: float) (interval: (float * float) option) : string =
    match interval with
    | Some(low, high) when high > low ->
        let own: float -> string =
            upTo (0.5 * min (high - low) (max (min (value - low) (high - value)) (0.02 * abs value)))

        $"{own value} (95%% interval {own low} to {own high})"
    | _ when error > 0.0 -> $"""{number value} (numerical error {formatted "G1" error})"""
    | _ -> number value

let lines (parts: string seq) : string = String.concat "\n" parts

/// The text of the first items, and then how many more there are.
let first (noun: string) (text: 'T -> string) (items: 'T seq) : string list =
    let unlisted = Seq.length items - Most

    [
        yield! items |> Seq.truncate Most |> Seq.map text
        if unlisted > 0 then
            $"and {unlisted} more {noun}"
    ]

let numbers (values: float seq) : string = first "values" number values |> String.concat ", "

let named (values: (string * float) seq) : string =
    first "values" (fun (name, value) -> $"{name} {number value}") values |> String.concat ", "

let warnings (messages: string seq) : string list = first "warnings" (fun message -> $"warning: {message}") messages

let criteria (logLikelihood: float) (parameters: float) (aic: float) (bic: float) : string =
    $"log-likelihood {score logLikelihood}, {number parameters} parameters, AIC {score aic}, BIC {score bic}"

/// Aligned columns under a header, for the first items. It is empty when there are none.
let table (noun: string) (header: string list) (cells: 'T -> string list) (items: 'T seq) : string list =
    let rows = items |> Seq.truncate Most |> Seq.map cells |> Seq.toList
    let widths = header :: rows |> List.transpose |> List.map (List.map String.length >> List.max)
    let pad (width: int) (cell: string) : string = cell.PadRight width
    let unlisted = Seq.length items - rows.Length

    [
        if not rows.IsEmpty then
            for row in header :: rows do
                (List.map2 pad widths row |> String.concat "  ").TrimEnd()
        if unlisted > 0 then
            $"and {unlisted} more {noun}"
    ]

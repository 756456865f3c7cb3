namespace VineFunctional.Core

open System
open System.Collections.Generic
open System.Text.Json

/// Ends the reading of a file. It never leaves `Json.read`.
exception internal FormatFault of VineError

/// A value in a JSON document, with the path that names it in errors.
[<Sealed>]
type internal JsonValue(element: JsonElement, path: string) =
    let fail (cause: string) : 'T =
        let place = if path = "" then "the file" else path
        raise (FormatFault { Kind = ErrorKind.InvalidFormat; Message = $"{place} {cause}"; Place = None })

    let expect (kind: JsonValueKind) (what: string) : unit =
        if element.ValueKind <> kind then
            fail $"must be {what}"

    /// JsonDocument finds broken escapes only when a string is read.
    let decoded (read: unit -> string) : string =
        try
            read ()
        with :? InvalidOperationException ->
            fail "holds text that is not valid Unicode"

    let fields =
        lazy
            (expect JsonValueKind.Object "an object"
             let found = Dictionary<string, JsonElement>()

             for property in element.EnumerateObject() do
                 if not (found.TryAdd(decoded (fun () -> property.Name), property.Value)) then
                     fail $"has the field '{property.Name}' twice"

             found)

    member _.Fail(cause: string) : 'T = fail cause
    member _.Kind: JsonValueKind = element.ValueKind
    member _.FieldNames: string seq = fields.Value.Keys

    /// A field that is null counts as absent.
    member _.TryField(name: string) : JsonValue option =
        match fields.Value.TryGetValue name with
        | true, value when value.ValueKind <> JsonValueKind.Null ->
            Some(JsonValue(value, (if path = "" then name else path + "." + name)))
        | _ -> None

    member this.Field(name: string) : JsonValue =
        this.TryField name |> Option.defaultWith (fun () -> fail $"lacks the field '{name}'")

    /// A field that the reader does not know would otherwise be lost.
    member this.AllowOnly(known: string list) : unit =
        for name in this.FieldNames do
            if not (List.contains name known) then
                fail $"has an unknown field '{name}'"

    member _.Items: JsonValue[] =
        expect JsonValueKind.Array "a list"

        element.EnumerateArray()
        |> Seq.mapi (fun index item -> JsonValue(item, path + "[" + string index + "]"))
        |> Seq.toArray

    member this.Exactly(count: int) : JsonValue[] =
        let items = this.Items

        if items.Length = count then
            items
        else
            fail $"must have {count} entries, not {items.Length}"

    member _.Text: string =
        expect JsonValueKind.String "text"
        decoded element.ToString

    member _.Number: float =
        expect JsonValueKind.Number "a number"
        let value = element.GetDouble()
        if Double.IsFinite value then value else fail "is too large for a double"

    /// A list of numbers, without the cost of a path for each.
    member this.Numbers: float[] =
        expect JsonValueKind.Array "a list"

        let values = [|
            for item in element.EnumerateArray() ->
                if item.ValueKind = JsonValueKind.Number then item.GetDouble() else nan
        |]

        if Array.forall Double.IsFinite values then values else this.Items |> Array.map _.Number

    member this.Integer: int =
        let value = this.Number

        if Double.IsInteger value && abs value <= 2e9 then
            int value
        else
            fail "must be a whole number below 2e9"

    /// The value of a checked construction, whose error is put at this place.
    member _.Valid(outcome: Result<'T, VineError>) : 'T =
        match (if path = "" then outcome else within path outcome) with
        | Ok value -> value
        | Error error -> raise (FormatFault error)

[<RequireQualifiedAccess>]
module internal Json =
    let read (reader: JsonValue -> 'T) (text: string) : Result<'T, VineError> =
        try
            use document = JsonDocument.Parse(text.AsMemory().TrimStart '\uFEFF', JsonDocumentOptions(MaxDepth = 32))
            Ok(reader (JsonValue(document.RootElement, "")))
        with
        | FormatFault error -> Error error
        | :? JsonException as error ->
            let line, position =
                error.LineNumber.GetValueOrDefault() + 1L, error.BytePositionInLine.GetValueOrDefault() + 1L

            let start, finish = text.TrimStart('\uFEFF').TrimStart(), text.TrimEnd()

            let cause =
                if start = "" then "; it is empty"
                elif error.Message.Contains "depth of 32" then "; it is nested beyond a depth of 32"
                elif start[0] = '{' && not (finish.EndsWith '}') then "; it may have been cut short"
                else ""

            refuse
                ErrorKind.InvalidFormat
                $"not a model file: the JSON breaks at line {line}, position {position}{cause}"
        | :? ArgumentException when Text.Encoding.UTF8.GetString(Text.Encoding.UTF8.GetBytes text) <> text ->
            refuse ErrorKind.InvalidFormat "not a model file: the text is not valid Unicode"

    let quote (text: string) : string =
        "\""
        + JsonEncodedText.Encode(text, Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value
        + "\""

    let list (items: string seq) : string = "[" + String.concat ", " items + "]"

    /// A whole file, with one field a line.
    let fields (entries: (string * string) list) : string =
        "{\n" + String.concat ",\n" [ for name, value in entries -> $"  \"{name}\": {value}" ] + "\n}\n"

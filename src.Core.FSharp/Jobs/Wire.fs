namespace VineFunctional.Core

open System
open System.IO

/// How a value is written as bytes and read back, bit for bit.
[<NoEquality; NoComparison>]
type internal Codec<'T> = { Write: BinaryWriter -> 'T -> unit; Read: BinaryReader -> 'T }

/// The bytes of tasks and their results: numbers, text and lists, and never the name of a type. A checkpoint finds a
/// result by the hash of its task, so `EarlierTasks` gives the layouts that have changed since a release.
[<RequireQualifiedAccess>]
module internal Wire =
    let valid (outcome: Result<'T, VineError>) : 'T =
        outcome |> Result.defaultWith (fun error -> raise (InvalidDataException error.Message))

    let expect (condition: bool) (fault: string) : unit =
        if not condition then
            raise (InvalidDataException fault)

    let int: Codec<int> = { Write = (fun out value -> out.Write value); Read = _.ReadInt32() }
    let int64: Codec<int64> = { Write = (fun out value -> out.Write value); Read = _.ReadInt64() }
    let float: Codec<float> = { Write = (fun out value -> out.Write value); Read = _.ReadDouble() }
    let bool: Codec<bool> = { Write = (fun out value -> out.Write value); Read = _.ReadBoolean() }
    let text: Codec<string> = { Write = (fun out value -> out.Write value); Read = _.ReadString() }

    /// `back` may refuse a value, through `valid` or `expect`.
    let convert (forth: 'T -> 'U) (back: 'U -> 'T) (inner: Codec<'U>) : Codec<'T> = {
        Write = fun out value -> inner.Write out (forth value)
        Read = inner.Read >> back
    }

    /// Refuses, on reading, what the check refuses.
    let where (check: 'T -> Result<unit, VineError>) (inner: Codec<'T>) : Codec<'T> =
        inner |> convert id (fun value -> check value |> Result.map (fun () -> value) |> valid)

    /// A value by its place in a list, to whose end new cases go.
    let choice (cases: 'T list) : Codec<'T> =
        int
        |> convert (fun value -> List.findIndex ((=) value) cases) (fun place ->
            expect (place >= 0 && place < cases.Length) $"there is no choice {place}"
            cases[place])

    let array (item: Codec<'T>) : Codec<'T[]> = {
        Write =
            fun out items ->
                out.Write items.Length
                Array.iter (item.Write out) items
        Read =
            fun source ->
                let count = source.ReadInt32()
                let left = source.BaseStream.Length - source.BaseStream.Position
                expect (count >= 0 && Operators.int64 count <= left) "a list is longer than its message"
                Array.init count (fun _ -> item.Read source)
    }

    let list (item: Codec<'T>) : Codec<'T list> = array item |> convert Array.ofList List.ofArray

    let option (inner: Codec<'T>) : Codec<'T option> = {
        Write =
            fun out value ->
                out.Write value.IsSome
                Option.iter (inner.Write out) value
        Read = fun source -> if source.ReadBoolean() then Some(inner.Read source) else None
    }

    let both (first: Codec<'A>) (second: Codec<'B>) : Codec<'A * 'B> = {
        Write =
            fun out (a, b) ->
                first.Write out a
                second.Write out b
        Read = fun source -> first.Read source, second.Read source
    }

    let floats: Codec<float[]> = array float

    let encode (codec: Codec<'T>) (value: 'T) : byte[] =
        use stream = new MemoryStream()
        use out = new BinaryWriter(stream)
        codec.Write out value
        stream.ToArray()

    /// Raises InvalidDataException unless the bytes are exactly one value.
    let decode (codec: Codec<'T>) (bytes: byte[]) : 'T =
        use source = new BinaryReader(new MemoryStream(bytes, false))

        try
            let value = codec.Read source
            expect (source.BaseStream.Position = source.BaseStream.Length) "a message goes on after its end"
            value
        with
        | :? IOException
        | :? FormatException -> raise (InvalidDataException "a message is cut short or garbled")

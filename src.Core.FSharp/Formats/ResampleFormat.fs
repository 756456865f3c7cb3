/// A model's resamples in its file: a model file on each line, in gzip and then base 64.
module internal VineFunctional.Core.ResampleFormat

open System
open System.IO
open System.IO.Compression

/// `write` gives the text of a model that has no resamples.
let write (write: JointModel -> string) (model: JointModel) : string =
    use bytes = new MemoryStream()

    do
        use lines = new StreamWriter(new GZipStream(bytes, CompressionLevel.Optimal), NewLine = "\n")

        for own in model.Resamples do
            let past = own.History

            let kept = {
                History.none with
                    Groups = past.Groups
                    RowsPerEvent = past.RowsPerEvent
                    Trend = past.Trend
            }

            lines.WriteLine((write (JointModel(own.Copula, own.Margins, false, kept))).Replace("\n", ""))

    Json.quote (Convert.ToBase64String(bytes.ToArray()))

/// What a model keeps of one of its resamples. It is refused unless both have the same variables and kinds of value.
let kept (model: JointModel) (own: JointModel) : Result<Resample, VineError> =
    let kindOf (margin: Margin) : string[] option * bool * bool =
        Margin.levels margin, margin.IsArmaGarch, margin.IsUniform

    let fitted = own.History.Trend |> Option.fold (fun _ trend -> certain (JointModel.atTime trend.Fitted own)) own

    require
        (own.Copula.Names = model.Copula.Names
         && Array.map kindOf own.Margins = Array.map kindOf model.Margins
         && own.Time.IsSome = model.Time.IsSome)
        ErrorKind.InvalidFormat
        (fun () -> "it lacks the model's variables, levels, filters or trend")
    |> Result.map (fun () -> fitted.AsResample)

let read (read: JsonValue -> JointModel) (model: JointModel) (field: JsonValue) : JointModel =
    let ofFile (file: JsonValue) : JointModel =
        file.TryField "resamples" |> Option.iter _.Fail("cannot be part of a resample")
        read file

    let resamples =
        try
            use lines =
                new StreamReader(
                    new GZipStream(new MemoryStream(Convert.FromBase64String field.Text), CompressionMode.Decompress)
                )

            Array.unfold (fun () -> lines.ReadLine() |> Option.ofObj |> Option.map (fun line -> line, ())) ()
        with
        | :? FormatException
        | :? InvalidDataException -> field.Fail "must be gzip in base 64"
        |> Array.mapi (fun place line ->
            Json.read ofFile line |> Result.bind (kept model) |> within $"number {place + 1}" |> field.Valid)

    JointModel(model.Copula, model.Margins, model.FromPrices, { model.History with Resamples = resamples })

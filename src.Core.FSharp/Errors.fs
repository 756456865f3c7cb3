namespace VineFunctional.Core

open System
open System.Globalization

/// What a refused call was wrong about.
type ErrorKind =
    /// A matrix or edge list that is not a vine.
    | InvalidStructure = 1
    /// A parameter, rotation or Kendall's tau outside a family's domain.
    | InvalidParameter = 2
    /// A table or a value that cannot be used.
    | InvalidData = 3
    /// An option outside its range.
    | InvalidOption = 4
    /// Text that is not a model file.
    | InvalidFormat = 5
    /// Two things that do not go together, such as vines on different variables.
    | Mismatch = 6
    /// Work that would not finish.
    | TooLarge = 7

/// The part of a table that an error is about, and the words around it.
type ErrorPlace = internal {
    Before: string
    Column: string option
    /// Counted from 0.
    Row: int option
    /// In the table's file.
    Line: int option
    /// Whether the value there is missing.
    IsGap: bool
    Cause: string
}

/// Why a call was refused. The message names the place and the cause.
type VineError = {
    Kind: ErrorKind
    Message: string
    /// Where in the data, which `Column`, `Row` and `Line` read. None for an error of your own.
    Place: ErrorPlace option
} with

    /// The name of the data's column that it is about, if any.
    member this.Column: string option = this.Place |> Option.bind _.Column

    /// The data's row that it is about, if any, counted from 0.
    member this.Row: int option = this.Place |> Option.bind _.Row

    /// That row's line, counted from 1, if the data came from a file.
    member this.Line: int option = this.Place |> Option.bind _.Line

    override this.ToString() : string = this.Message

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ErrorPlace =
    let tryFind (error: VineError) : ErrorPlace option = error.Place

    let create (column: string option) (row: int option) (cause: string) : ErrorPlace = {
        Before = ""
        Column = column
        Row = row
        Line = None
        IsGap = false
        Cause = cause
    }

    /// The error whose message is the place, and then the cause.
    let toError (kind: ErrorKind) (place: ErrorPlace) : VineError =
        let words =
            match place.Column, place.Row, place.Line with
            | _, None, Some _ -> ""
            | Some name, _, Some line -> $"line {line}, column '{name}' "
            | Some name, Some row, None -> $"column '{name}', row {row + 1} "
            | Some name, None, None -> $"column '{name}' "
            | None, Some row, _ -> $"the weight of row {row + 1} "
            | None, None, _ -> ""

        { Kind = kind; Message = place.Before + words + place.Cause; Place = Some place }

    /// An error about a line that could not be read as a row, whose message already names the place.
    let inFile (column: string option) (line: int) (message: string) : VineError =
        toError ErrorKind.InvalidFormat { create column None message with Line = Some line }

    /// The same error with some words, such as a file's name, in front.
    let prefixed (words: string) (error: VineError) : VineError =
        match error.Place with
        | Some place -> toError error.Kind { place with Before = $"{words}: {place.Before}" }
        | None -> { error with Message = $"{words}: {error.Message}" }

/// An error as an exception of the framework's own types, which holds it among its `Data`.
module internal Refusal =
    [<Literal>]
    let private Key = "VineFunctional.VineError"

    let attach (error: VineError) (raised: exn) : exn =
        raised.Data[Key] <- error
        raised

    let toException (error: VineError) : exn = attach error (ArgumentException error.Message)

    /// The error of an exception, or of the one that it wraps.
    let rec tryFind (raised: exn) : VineError option =
        match raised.Data[Key], raised.InnerException with
        | (:? VineError as error), _ -> Some error
        | _, null -> None
        | _, inner -> tryFind inner

[<Sealed>]
type internal ResultBuilder() =
    member inline _.Return(value: 'T) : Result<'T, VineError> = Ok value
    member inline _.ReturnFrom(outcome: Result<'T, VineError>) : Result<'T, VineError> = outcome

    member inline _.Bind
        (outcome: Result<'T, VineError>, [<InlineIfLambda>] next: 'T -> Result<'U, VineError>)
        : Result<'U, VineError> =
        Result.bind next outcome

[<AutoOpen>]
module internal Checks =
    let result: ResultBuilder = ResultBuilder()

    let refuse (kind: ErrorKind) (message: string) : Result<'T, VineError> =
        Error { Kind = kind; Message = message; Place = None }

    /// The message is built only on failure.
    let inline require
        (condition: bool)
        (kind: ErrorKind)
        ([<InlineIfLambda>] message: unit -> string)
        : Result<unit, VineError> =
        if condition then Ok() else refuse kind (message ())

    /// Fails with the first complaint, if there is one.
    let requireNone (kind: ErrorKind) (complaints: string seq) : Result<unit, VineError> =
        match Seq.tryHead complaints with
        | Some message -> refuse kind message
        | None -> Ok()

    /// Refuses at once what would fill half of the memory that the process may use.
    let requireRoom (bytes: float) (what: string) : Result<unit, VineError> =
        let room = 0.5 * float (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)

        require (bytes <= room) ErrorKind.TooLarge (fun () ->
            $"{what} need about {ceil (bytes / 1e6)} MB, and there is room for {floor (room / 1e6)} MB; ask for fewer draws")

    /// Fails with the first complaint about the data, if there is one.
    let requireNoneAt (complaints: ErrorPlace seq) : Result<unit, VineError> =
        match Seq.tryHead complaints with
        | Some place -> Error(ErrorPlace.toError ErrorKind.InvalidData place)
        | None -> Ok()

    /// A complaint about a whole column, whose message is its name and then the cause.
    let inColumn (name: string) (cause: string) : ErrorPlace = ErrorPlace.create (Some name) None cause

    let inCell (name: string) (row: int) (cause: string) : ErrorPlace = ErrorPlace.create (Some name) (Some row) cause

    /// Maps every item, stopping at the first error.
    let traverse (convert: 'T -> Result<'U, VineError>) (items: 'T seq) : Result<'U[], VineError> =
        let converted = ResizeArray<'U>()

        let failure =
            items
            |> Seq.tryPick (fun item ->
                match convert item with
                | Ok value ->
                    converted.Add value
                    None
                | Error error -> Some error)

        match failure with
        | Some error -> Error error
        | None -> Ok(converted.ToArray())

    /// Puts the place in front of an error's message.
    let within (place: string) (outcome: Result<'T, VineError>) : Result<'T, VineError> =
        Result.mapError (ErrorPlace.prefixed place) outcome

    /// For results that hold by construction: an error here is a fault in this library.
    let certain (outcome: Result<'T, VineError>) : 'T =
        match outcome with
        | Ok value -> value
        | Error error -> raise (InvalidOperationException("Internal error: " + error.Message))

    /// The shortest text that reads back as the same number, in any locale.
    let show (value: float) : string = value.ToString("R", CultureInfo.InvariantCulture)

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

/// Why a call was refused. The message names the place and the cause.
type VineError = {
    Kind: ErrorKind
    Message: string
} with

    override this.ToString() : string = this.Message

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

    let refuse (kind: ErrorKind) (message: string) : Result<'T, VineError> = Error { Kind = kind; Message = message }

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
        outcome |> Result.mapError (fun error -> { error with Message = place + ": " + error.Message })

    /// For results that hold by construction: an error here is a fault in this library.
    let certain (outcome: Result<'T, VineError>) : 'T =
        match outcome with
        | Ok value -> value
        | Error error -> raise (InvalidOperationException("Internal error: " + error.Message))

    /// The shortest text that reads back as the same number, in any locale.
    let show (value: float) : string = value.ToString("R", CultureInfo.InvariantCulture)

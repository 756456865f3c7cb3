namespace VineFunctional.Scripting

open VineFunctional.Core

/// The builder of `result { }`, in which `let!` goes on with a call's value and the first refusal ends the block.
[<Sealed>]
type ResultBuilder internal () =
    /// Ends a block with a value.
    member _.Return(value: 'T) : Result<'T, VineError> = Ok value

    /// Ends a block with a call's outcome.
    member _.ReturnFrom(outcome: Result<'T, VineError>) : Result<'T, VineError> = outcome

    /// Goes on with a call's value.
    member _.Bind(outcome: Result<'T, VineError>, next: 'T -> Result<'U, VineError>) : Result<'U, VineError> =
        Result.bind next outcome

    /// An `if` without an `else`.
    member _.Zero() : Result<unit, VineError> = Ok()

    /// Holds back the rest of a block.
    member _.Delay(rest: unit -> Result<'T, VineError>) : unit -> Result<'T, VineError> = rest

    /// Runs a block.
    member _.Run(block: unit -> Result<'T, VineError>) : Result<'T, VineError> = block ()

    /// Runs the rest unless the statement before it was refused.
    member _.Combine(first: Result<unit, VineError>, rest: unit -> Result<'T, VineError>) : Result<'T, VineError> =
        Result.bind rest first

    /// A loop, which stops at the first refusal.
    member _.For(items: 'T seq, body: 'T -> Result<unit, VineError>) : Result<unit, VineError> =
        traverse body items |> Result.map ignore

    /// A `use` binding.
    member _.Using<'T, 'U when 'T :> System.IDisposable | null>
        (resource: 'T, body: 'T -> Result<'U, VineError>)
        : Result<'U, VineError> =
        use held = resource
        body held

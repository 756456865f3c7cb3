namespace VineFunctional.Testing

open VineFunctional.Core

/// What an invariant is checked on. The seed fixes its points and rows.
[<NoEquality; NoComparison>]
type internal Case = { Code: Implementation; Vine: Vine; Seed: int64; Slack: float }

/// A named statement that holds for every vine. `Invariants` lists them.
[<Sealed>]
type Invariant internal (name: string, violations: Case -> string seq) =
    /// The statement in words.
    member _.Name: string = name

    /// The first violation, if there is one. An exception from the code under test is one too.
    member internal _.Violation(case: Case) : string option =
        try
            Seq.tryHead (violations case)
        with error ->
            Some $"{error.GetType().Name}: {error.Message}"

    override _.ToString() : string = name

/// An invariant does not hold. The message gives the violation, the shrunk vine and the seed.
[<Sealed>]
type InvariantException internal (message: string, counterexample: Vine, seed: int64) =
    inherit System.Exception(message)

    /// The simplest vine found on which the invariant fails. `ToCore()` gives the F# vine.
    member _.Counterexample: VineFunctional.Vine = VineFunctional.Vine.FromCore counterexample

    /// The seed with which the same trial fails in the same way, on its first case.
    member _.Seed: int64 = seed

namespace VineFunctional.Testing

open FsCheck
open FsCheck.FSharp
open VineFunctional.Core

/// What to check an invariant on. Build it from `Trial.defaults`, with `with`.
[<NoEquality; NoComparison>]
type Trial = {
    /// The code under test.
    Code: Implementation
    /// The vines, with their shrinker. `Arbitraries.only` gives one model of your own.
    Vines: Arbitrary<Vine>
    /// The number of cases, at least 1.
    Cases: int
    /// The seed of the first case; the others count on from it. Without one, each run takes a fresh seed.
    Seed: int64 option
    /// The factor on every tolerance: above 1 for approximate code, and 0 for equality.
    Slack: float
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Trial =
    /// This library's code, on 100 fresh vines of 2 to 6 variables.
    let defaults: Trial = {
        Code = Implementation.library
        Vines = Arbitraries.vine 2 6
        Cases = 100
        Seed = None
        Slack = 1.0
    }

    let private failure (trial: Trial) (invariant: Invariant) (seed: int64) (vine: Vine) : (Vine * string) option =
        invariant.Violation { Code = trial.Code; Vine = vine; Seed = seed; Slack = trial.Slack }
        |> Option.map (fun violation -> vine, violation)

    /// Takes the first simpler vine that still fails, until there is none.
    let rec private shrink
        (trial: Trial)
        (fails: Vine -> (Vine * string) option)
        (found: Vine * string)
        : Vine * string =
        match trial.Vines.Shrinker(fst found) |> Seq.tryPick fails with
        | Some simpler -> shrink trial fails simpler
        | None -> found

    /// Checks an invariant, and raises an `InvariantException` with a shrunk vine and its seed if it fails.
    let run (trial: Trial) (invariant: Invariant) : unit =
        if trial.Cases < 1 || not (trial.Slack >= 0.0) then
            invalidArg (nameof trial) "A trial needs at least 1 case, and a slack of at least 0."

        let first = trial.Seed |> Option.defaultWith (fun () -> System.Random.Shared.NextInt64 1_000_000_000_000L)

        for index in 0 .. trial.Cases - 1 do
            let seed = first + int64 index
            let fails = failure trial invariant seed

            match valueAt seed trial.Vines.Generator |> fails |> Option.map (shrink trial fails) with
            | None -> ()
            | Some(vine, violation) ->
                let message = $"'{invariant.Name}' fails: {violation}\n{vine}\nTo replay it, set the seed to {seed}."
                raise (InvariantException(message, vine, seed))

    /// The invariant as an FsCheck property. FsCheck's runner then sets the seed and the number of cases.
    let toProperty (trial: Trial) (invariant: Invariant) : Property =
        let shrinkVine (vine: Vine, seed: int64) : (Vine * int64) seq =
            trial.Vines.Shrinker vine |> Seq.map (fun simpler -> simpler, seed)

        let holds (vine: Vine, seed: int64) : Property =
            match failure trial invariant seed vine with
            | None -> Prop.ofTestable true
            | Some(_, violation) -> Prop.label $"'{invariant.Name}' fails: {violation}" false

        Prop.forAll (Arb.fromGenShrink (Gen.zip trial.Vines.Generator Generators.seed, shrinkVine)) holds

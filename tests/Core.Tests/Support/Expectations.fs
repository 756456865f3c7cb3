/// Assertions and the seeded property runner.
[<AutoOpen>]
module VineFunctional.Core.Tests.Expectations

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let allCores = Execution.defaults

let ok outcome =
    match outcome with
    | Ok value -> value
    | Error(error: VineError) -> failtest $"refused: {error.Message}"

/// The call is refused with this kind of error, in a message that has every fragment.
let refused kind (fragments: string list) outcome =
    match outcome with
    | Ok _ -> failtest $"expected an error about %A{fragments}"
    | Error(error: VineError) ->
        Expect.equal error.Kind kind error.Message

        for fragment in fragments do
            Expect.stringContains error.Message fragment "the message"

let equal expected actual = Expect.equal actual expected "equal"

/// Absolute up to 1, and relative above it. NaN is close to nothing.
let isClose tolerance (expected: float) actual = abs (actual - expected) <= tolerance * max 1.0 (abs expected)

/// For logarithms, probabilities and correlations, whose error is absolute. For anything with a scale, use `closeInRatio`.
let close tolerance (what: string) expected actual =
    if not (isClose tolerance expected actual) then
        failtest $"{what}: expected {expected}, got {actual}"

/// Within this share of the expected value, however small that is.
let closeInRatio tolerance (what: string) (expected: float) actual =
    if not (abs (actual - expected) <= tolerance * abs expected) then
        failtest $"{what}: expected {expected}, got {actual}"

let allClose tolerance what (expected: float[]) (actual: float[]) =
    equal expected.Length actual.Length
    Array.iter2 (close tolerance what) expected actual

let sameBits (expected: float[]) actual =
    let bits = Array.map System.BitConverter.DoubleToInt64Bits
    Expect.isTrue (bits expected = bits actual) "the same bits"

/// A property over `count` values, the same ones in every run.
let property name count generator (check: 'T -> unit) =
    let config = { FsCheckConfig.defaultConfig with maxTest = count; replay = Some(20171UL, 4093UL, None) }
    testPropertyWithConfig config name (Prop.forAll (Arb.fromGen generator) check)

/// A trial of `count` vines, the same ones in every run.
let fixedTrial (count: int) (vines: FsCheck.Arbitrary<Vine>) : Trial = {
    Trial.defaults with
        Vines = vines
        Cases = count
        Seed = Some 20171L
}

/// A shipped invariant as a test.
let holds (count: int) (vines: FsCheck.Arbitrary<Vine>) (invariant: Invariant) : Test =
    test invariant.Name { Trial.run (fixedTrial count vines) invariant }

/// The shipped invariants catch wrong code, and their failures shrink and replay.
module VineFunctional.Core.Tests.TrialTests

open Expecto
open FsCheck
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private library = Implementation.library

let private failureOf (trial: Trial) (invariant: Invariant) : InvariantException =
    try
        Trial.run trial invariant
        failtest $"'{invariant}' found nothing"
    with :? InvariantException as failure ->
        failure

let private onLargeVines (code: Implementation) : Trial = {
    Trial.defaults with
        Code = code
        Vines = Arb.fromGenShrink (Generators.vine 5 7, Shrinkers.vine)
        Seed = Some 1L
}

/// This h1 is wrong for one rotation only.
let private wrongH: Implementation = {
    library with
        H1 = fun copula u v -> if copula.Rotation = Rotation.By90 then library.H2 copula u v else library.H1 copula u v
}

let private squared (data: CopulaData) : CopulaData =
    columnsOf data |> Array.map (Array.map (fun u -> u * u)) |> unnamed

let private faults: (Invariant * Implementation) list = [
    Invariants.cdfHasUniformMargins, { library with Cdf = fun copula u v -> 0.999 * library.Cdf copula u v }
    Invariants.hIsDerivativeOfCdf, wrongH
    Invariants.densityIsDerivativeOfH, { library with LogDensity = fun _ _ _ -> nan }
    Invariants.inverseHInvertsH, { library with InverseH2 = library.InverseH1 }
    Invariants.densityFollowsRecursion, wrongH
    Invariants.rosenblattFollowsRecursion, wrongH
    Invariants.rosenblattRoundTrips, { library with InverseRosenblatt = library.Rosenblatt }
    Invariants.relabellingKeepsDensity, { library with LogDensities = fun _ data -> data.Column 0 }
    Invariants.diagonalKeepsDensity,
    { library with LogDensities = fun vine data -> data.Column vine.Structure.Diagonal.Head }
    Invariants.fileReadsBackEqual, { library with WriteAndRead = Vine.matchedGaussian }
    Invariants.drawsAreUniform, { library with Simulate = fun vine rows -> library.Simulate vine rows >> squared }
    Invariants.drawsMatchTau, { library with Simulate = Vine.matchedIndependence >> library.Simulate }
]

/// Follows the last of each value's shrinks, and says whether that ends.
let private ends (shrink: 'T -> 'T seq) (start: 'T) : bool =
    let steps = start |> Seq.unfold (shrink >> Seq.tryLast >> Option.map (fun next -> next, next))
    Seq.length (Seq.truncate 500 steps) < 500

[<Tests>]
let tests =
    testList "trials" [
        test "every invariant has a fault below" { equal (List.ofSeq Invariants.all) (List.map fst faults) }

        for invariant, code in faults do
            holds 20 (Arbitraries.vine 1 5) invariant

            test $"a fault in '{invariant}' shrinks to three variables, and its seed replays it" {
                let failure = failureOf (onLargeVines code) invariant
                Expect.isLessThanOrEqual (failure.Counterexample.ToCore().Dimension) 3 failure.Message
                Expect.stringContains failure.Message $"seed to {failure.Seed}." "the seed"
                let again = failureOf { onLargeVines code with Seed = Some failure.Seed; Cases = 1 } invariant
                equal failure.Message again.Message
            }

        test "an exception in the code under test is a failure" {
            let code = { library with H1 = fun _ _ _ -> invalidOp "no such family" }
            let failure = failureOf (onLargeVines code) Invariants.hIsDerivativeOfCdf
            Expect.stringContains failure.Message "no such family" "the cause"
        }

        test "slack admits approximate code" {
            let rough = onLargeVines { library with H1 = fun copula u v -> library.H1 copula u v + 1e-5 }
            Expect.stringContains (failureOf rough Invariants.hIsDerivativeOfCdf).Message "h1" "the function"
            Trial.run { rough with Slack = 100.0; Cases = 5 } Invariants.hIsDerivativeOfCdf
        }

        test "a trial without cases is refused" {
            Expect.throwsT<System.ArgumentException>
                (fun () -> Trial.run { Trial.defaults with Cases = 0 } Invariants.drawsMatchTau)
                "no cases"
        }

        test "FsCheck's runner passes the right h and fails the wrong one" {
            let config = Config.QuickThrowOnFailure.WithQuietOnSuccess(true).WithReplay(1UL, 3UL).WithMaxTest 20

            let check code =
                Check.One(config, Trial.toProperty (onLargeVines code) Invariants.hIsDerivativeOfCdf)

            check library
            Expect.throwsC (fun () -> check wrongH) (fun error -> Expect.stringContains error.Message "h1 is" "label")
        }

        test "a model with names satisfies every invariant" {
            let trial = { Trial.defaults with Vines = Arbitraries.only (Files.referenceModel "version-1") }
            Seq.iter (Trial.run { trial with Cases = 2; Seed = Some 1L }) Invariants.all
        }

        property "shrinking ends" 20 (Generators.vineWithData 1 5 6) (fun (vine, data) ->
            Expect.isTrue (ends Shrinkers.vine vine) "vines"
            Expect.isTrue (ends Shrinkers.structure vine.Structure) "structures"
            Expect.isTrue (ends Shrinkers.data data) "data")

        property "a structure can always lose a variable" 100 (Generators.structure 2 8) (fun shape ->
            equal (shape.Dimension - 1) (Seq.head (Shrinkers.structure shape)).Dimension)

        property "vines of one family shrink within it" 20 Generators.seed (fun seed ->
            let vines = Arbitraries.vineOf (Generators.pairOf Family.Clayton Rotation.None) 3 5

            for smaller in vines.Shrinker(Basics.valueAt seed vines.Generator) do
                Expect.isGreaterThanOrEqual smaller.Dimension 3 "variables"
                Expect.all (Vine.edges smaller) (fun (_, copula) -> copula.Family.IsClayton) "families")
    ]

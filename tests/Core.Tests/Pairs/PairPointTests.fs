module VineFunctional.Core.Tests.PairPointTests

open System
open Expecto
open VineFunctional.Core
open VineFunctional.Scripting

let private tawn = PairCopula.create Family.Tawn Rotation.By90 [ 0.4; 0.8; 2.3 ] |> ok

[<Tests>]
let tests =
    testList "a pair at one point" [
        test "has the bits of the same point in an array" {
            let first, second = [| 0.3; 0.0; 1.0; 1e-200; 0.9 |], [| 0.65; 0.4; 0.2; 0.5; 1.0 |]

            for scalar, onArrays in
                [
                    logDensity, PairValues.logDensity
                    cdf, PairValues.cdf
                    h1, PairValues.h1
                    h2, PairValues.h2
                    inverseH1, PairValues.inverseH1
                    inverseH2, PairValues.inverseH2
                ] do
                sameBits (onArrays tawn first second |> ok) (Array.map2 (scalar tawn) first second)
        }

        test "follows Clayton's textbook formulas" {
            let clayton = PairCopula.create Family.Clayton Rotation.None [ 2.0 ] |> ok
            let s = 0.3 ** -2.0 + 0.6 ** -2.0 - 1.0
            close 1e-13 "C" (s ** -0.5) (cdf clayton 0.3 0.6)
            close 1e-13 "c" (3.0 * 0.18 ** -3.0 * s ** -2.5) (density clayton 0.3 0.6)
            close 1e-13 "h" ((s ** -0.5 / 0.3) ** 3.0) (h1 clayton 0.3 0.6)
        }

        test "refuses a value outside the unit interval" {
            PairPoint.h1 tawn 0.5 1.5 |> refused ErrorKind.InvalidData [ "second"; "1.5" ]
            Expect.throwsT<ArgumentException> (fun () -> density tawn nan 0.5 |> ignore) "NaN"
        }
    ]

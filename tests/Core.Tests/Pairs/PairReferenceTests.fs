module VineFunctional.Core.Tests.PairReferenceTests

open System
open Expecto
open VineFunctional.Core

let private pairIn name degrees (parameters: string) =
    parameters.Split(' ', StringSplitOptions.RemoveEmptyEntries)
    |> Seq.map float
    |> Seq.toList
    |> rotated (Family.parse name |> ok) degrees

let private functions = [
    "log density", PairValues.logDensity, 1e-9
    "C", PairValues.cdf, 1e-10
    "h1", PairValues.h1, 1e-10
    "h2", PairValues.h2, 1e-10
]

[<Tests>]
let tests =
    testList "pair references" [
        for file, count in [ "pair-values.csv", 940; "more-pair-values.csv", 460 ] do
            for index, (name, formula, tolerance) in List.indexed functions do
                test $"{name} in {IO.Path.GetFileNameWithoutExtension file}" {
                    let rows = Files.rows (Files.reference file)
                    equal count rows.Length

                    let misses = [
                        for row in rows do
                            let actual = at formula (pairIn row[0] (int row[1]) row[2]) (float row[3]) (float row[4])

                            if not (isClose tolerance (float row[5 + index]) actual) then
                                $"""{String.Join(",", row)}: {actual}"""
                    ]

                    Expect.isEmpty misses (String.concat "\n" misses)
                }

        test "tau in pair-tau" {
            let rows = Files.rows (Files.reference "pair-tau.csv")
            equal 31 rows.Length

            for row in rows do
                close 1e-9 (String.Join(",", row)) (float row[2]) (pairIn row[0] 0 row[1]).Tau
        }

        test "a strong survival Gumbel density" {
            let density = exp (at PairValues.logDensity (rotated Family.Gumbel 180 [ 63.3 ]) 0.002115107 0.002104631)
            close 1e-11 "density" 7290.76919051 density
        }

        test "BB6's inverse h at the origin" {
            equal 0.0 (at PairValues.inverseH1 (pair Family.BB6 [ 1.26; 1.33 ]) 0.0 0.0)
            equal 0.0 (at PairValues.inverseH2 (pair Family.BB6 [ 1.26; 1.33 ]) 0.0 0.0)
        }

        test "a strong Joe's inverse h near 1" {
            let joe = pair Family.Joe [ 30.0 ]

            for u, level in List.allPairs [ 0.99; 0.9999; 0.999999 ] [ 0.001; 0.5; 0.999999 ] do
                close 1e-8 "h" level (at PairValues.h1 joe u (at PairValues.inverseH1 joe u level))
        }

        test "h takes its limit where the condition is 0 or 1" {
            let limits copula = [| at PairValues.h1 copula 0.0 0.3; at PairValues.h1 copula 1.0 0.3 |]
            allClose 1e-12 "gaussian" [| 1.0; 0.0 |] (limits (pair Family.Gaussian [ 0.01 ]))
            allClose 1e-12 "clayton" [| 1.0; 0.3 ** 3.0 |] (limits (pair Family.Clayton [ 2.0 ]))
            allClose 1e-12 "gumbel" [| 1.0; 0.0 |] (limits (pair Family.Gumbel [ 1.01 ]))
            allClose 1e-12 "joe" [| 1.0 - 0.7 ** 2.0; 0.0 |] (limits (pair Family.Joe [ 2.0 ]))
            allClose 1e-12 "tawn" [| 0.3 ** 0.4; 0.3 * 0.8 |] (limits (pair Family.Tawn [ 0.2; 0.6; 3.0 ]))
            allClose 1e-12 "cauchy" [| 0.5 + 0.25; 0.5 - 0.25 |] (limits (pair Family.Student [ 0.5; 1.0 ]))
        }

        test "Joe's tau at and around theta 2" {
            for theta in [ 2.0 - 1e-13; 2.0; 2.0 + 1e-13 ] do
                close 1e-13 "tau" (2.0 - Math.PI * Math.PI / 6.0) (pair Family.Joe [ theta ]).Tau
        }

        test "a nearly singular Tawn's tau" {
            close 1e-12 "tau" 0.3314063757586 (pair Family.Tawn [ 0.5; 0.5; 60.0 ]).Tau
        }

        test "Frank from a large tau" {
            close 1e-8 "theta" 115.978459 (PairCopula.ofTau Family.Frank Rotation.None 0.966 |> ok).Parameters[0]
        }

        test "bad parameters are refused by name" {
            let bad fragment family degrees parameters =
                PairCopula.create family (enum degrees) parameters
                |> refused ErrorKind.InvalidParameter [ fragment ]

            bad "rho" Family.Gaussian 0 [ 1.0 ]
            bad "nu" Family.Student 0 [ 0.5; 0.0 ]
            bad "theta" Family.Gumbel 0 [ 0.99 ]
            bad "delta" Family.BB8 0 [ 2.0; 0.0 ]
            bad "psi2" Family.Tawn 0 [ 0.5; 1.1; 2.0 ]
            bad "finite" Family.Frank 0 [ nan ]
            bad "finite" Family.Joe 0 [ infinity ]
            bad "too extreme" Family.Joe 0 [ 1e308 ]
            bad "too extreme" Family.Student 0 [ 0.5; 1e-15 ]
            bad "2 parameters" Family.BB1 0 [ 1.0 ]
            bad "45" Family.Joe 45 [ 2.0 ]
            bad "no rotation" Family.Frank 90 [ 2.0 ]
        }

        test "the most extreme parameters give no NaN" {
            let u, v = Array.unzip (Array.allPairs [| 0.0; 1e-300; 0.3; 0.5; 1.0 |] [| 0.0; 1e-10; 0.5; 0.99; 1.0 |])

            let copulas = [
                for family in Family.parametric do
                    for parameters in
                        List.replicate (Family.parameterNames family).Length [ 1e-199; 1e-6; 0.5; 2.0; 1e15; 1e100 ]
                        |> combinations do
                        yield! PairCopula.create family Rotation.None parameters |> Result.toList
            ]

            for copula in copulas do
                Expect.isTrue (copula.Tau >= 0.0 && copula.Tau <= 1.0) $"{copula}: tau {copula.Tau}"

                for formula in [ PairValues.logDensity; PairValues.cdf; PairValues.h1; PairValues.inverseH1 ] do
                    Expect.isFalse (formula copula u v |> ok |> Array.exists Double.IsNaN) $"{copula}"
        }

        test "a tau out of reach is refused" {
            for tau in [ -0.2; 1.0; nan ] do
                PairCopula.ofTau Family.Clayton Rotation.None tau |> refused ErrorKind.InvalidParameter [ "reach" ]

            pair Family.Tawn [ 0.3; 1.0; 2.0 ]
            |> PairCopula.withTau 0.5
            |> refused ErrorKind.InvalidParameter [ "reach" ]
        }

        test "bad arguments are refused by place" {
            let joe = pair Family.Joe [ 2.0 ]

            PairValues.cdf joe [| 0.5; nan |] [| 0.5; 0.5 |]
            |> refused ErrorKind.InvalidData [ "first"; "index 1" ]

            PairValues.h1 joe [| 0.5 |] [| 1.5 |] |> refused ErrorKind.InvalidData [ "second"; "1.5" ]
            PairValues.h2 joe [| 0.5 |] [||] |> refused ErrorKind.InvalidData [ "1 and 0" ]
        }
    ]

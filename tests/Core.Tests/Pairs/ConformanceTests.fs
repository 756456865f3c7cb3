/// What every family and rotation must satisfy, out to the edges of its domain and of the unit square.
module VineFunctional.Core.Tests.ConformanceTests

open System
open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private levels = [| 0.0; 1e-300; 1e-30; 1e-10; 0.01; 0.3; 0.5; 0.7; 0.99; 1.0 - 1e-10; Math.BitDecrement 1.0; 1.0 |]
let private us, vs = Array.allPairs levels levels |> Array.unzip
let private onGrid formula (copula: PairCopula) : float[] = formula copula us vs |> ok

let private everywhere (copula: PairCopula) (what: string) (values: float[]) holds =
    for u, v, value in Array.zip3 us vs values do
        if not (holds u v value) then
            failtest $"{copula}: {what} is {value} at ({u}, {v})"

let private hasValidValues copula =
    everywhere copula "log density" (onGrid PairValues.logDensity copula) (fun _ _ -> Double.IsFinite)

    everywhere copula "C" (onGrid PairValues.cdf copula) (fun u v c ->
        c >= max 0.0 (u + v - 1.0 - 1e-12) && c <= min u v * (1.0 + 1e-10))

    for name, formula in [ "h1", PairValues.h1; "inverse h1", PairValues.inverseH1 ] do
        let values = onGrid formula copula
        everywhere copula name values (fun _ v h -> if v = 0.0 || v = 1.0 then h = v else h >= 0.0 && h <= 1.0)
        let rises = values |> Array.mapi (fun i h -> if vs[i] = 0.0 then 0.0 else h - values[i - 1])
        everywhere copula $"the rise of {name}" rises (fun _ _ rise -> rise >= -1e-12)

/// h passes the level within rounding of the inverse, however steep it is there.
let private invertsH copula =
    let inverse = onGrid PairValues.inverseH1 copula

    let hBeside side =
        let moved = inverse |> Array.map (fun v -> v + side * (1e-9 * min v (1.0 - v) + 4e-16 * v + 1e-320))
        PairValues.h1 copula us (moved |> Array.map (fun v -> Math.Clamp(v, 0.0, 1.0))) |> ok

    // h itself keeps fewer digits at a condition of exactly 0 or 1, and where BB8 raises 1 - delta to a power of 1e6.
    let slack u level =
        let isRough = u = 0.0 || u = 1.0 || (copula.Family.IsBB8 && copula.Parameters[0] = 1e6)
        (if isRough then 2e-7 else 1e-9) * min level (1.0 - level) + 4e-16 * level

    everywhere copula "h below its inverse" (hBeside -1.0) (fun u level h -> h <= level + slack u level)
    everywhere copula "h above its inverse" (hBeside 1.0) (fun u level h -> h >= level - slack u level)

let private swaps copula =
    let swapped = PairCopula.swap copula
    equal copula (PairCopula.swap swapped)
    close 1e-10 $"{copula}: tau" copula.Tau swapped.Tau

    for name, straight, crossed in
        [
            "log density", PairValues.logDensity, PairValues.logDensity
            "C", PairValues.cdf, PairValues.cdf
            "h", PairValues.h2, PairValues.h1
            "inverse h", PairValues.inverseH2, PairValues.inverseH1
        ] do
        allClose 1e-6 $"{copula}: {name}" (onGrid straight copula) (crossed swapped vs us |> ok)

/// tau = 4 E C(U, V) - 1
let private hasTauOfItsCdf tolerance (copula: PairCopula) =
    let rule = Quadrature.legendre 64
    let u, level = Array.allPairs rule.Nodes rule.Nodes |> Array.unzip
    let weights = Array.allPairs rule.Weights rule.Weights |> Array.map (fun (a, b) -> a * b)
    let cdf = PairValues.inverseH1 copula u level |> ok |> PairValues.cdf copula u |> ok
    close tolerance $"{copula}: tau" (4.0 * Array.sum (Array.map2 (*) weights cdf) - 1.0) copula.Tau

let private invertsTau (copula: PairCopula) =
    Expect.isTrue (abs copula.Tau <= 1.0) $"{copula}: tau {copula.Tau}"

    match PairCopula.withTau copula.Tau copula with
    | Ok matched -> close 1e-9 $"{copula}: tau" copula.Tau matched.Tau
    | Error error -> failtest $"{copula}: {error}"

let private hasTailShares copula =
    let tails = PairCopula.tailDependence copula

    for share in [ tails.Lower; tails.Upper; tails.LowerUpper; tails.UpperLower ] do
        Expect.isTrue (share >= 0.0 && share <= 1.0) $"{copula}: tail dependence {share}"

let private tailsAgreeWithCdf (copula: PairCopula) =
    let t = 1e-10
    let tails, cdf = PairCopula.tailDependence copula, at PairValues.cdf copula
    let tolerance = 1e-3
    close tolerance "lower" tails.Lower (cdf t t / t)
    close tolerance "upper" tails.Upper ((2.0 * t - 1.0 + cdf (1.0 - t) (1.0 - t)) / t)
    close tolerance "lower upper" tails.LowerUpper ((t - cdf t (1.0 - t)) / t)
    close tolerance "upper lower" tails.UpperLower ((t - cdf (1.0 - t) t) / t)

let private typical family =
    match family with
    | Family.Independence
    | Family.Tll -> []
    | Family.Gaussian -> [ 0.3 ]
    | Family.Student -> [ 0.4; 3.0 ]
    | Family.BB8 -> [ 3.0; 0.8 ]
    | Family.Tawn -> [ 0.4; 0.9; 2.0 ]
    | Family.BB1
    | Family.BB6
    | Family.BB7 -> [ 1.6; 1.3 ]
    | _ -> [ 2.0 ]

let private batchesLikeSingleRows copula =
    for formula in [ PairValues.logDensity; PairValues.cdf; PairValues.h1; PairValues.inverseH1 ] do
        sameBits (onGrid formula copula) (Array.map2 (at formula copula) us vs)

[<Tests>]
let tests =
    testList "conformance" [
        for family, degrees in everyKind do
            let moderate = Generators.pairOf family (enum degrees)
            let alone = Arb.fromGenShrink (Gen.map vineOfPair moderate, Shrinkers.vine)

            let atEdges name check =
                test name {
                    for parameters in edgeParameters family do
                        check (rotated family degrees parameters)
                }

            testList $"{Family.name family} {degrees}" [
                atEdges "values are valid" hasValidValues
                atEdges "h meets its inverse" invertsH
                atEdges "swapping exchanges the arguments" swaps
                atEdges "tau follows from C" (hasTauOfItsCdf 0.01)
                atEdges "tau inverts" invertsTau
                atEdges "tail dependence is a share" hasTailShares
                holds 15 alone Invariants.hIsDerivativeOfCdf
                holds 15 alone Invariants.densityIsDerivativeOfH

                property "random parameters conform" 6 moderate (fun copula ->
                    hasValidValues copula
                    invertsH copula
                    hasTauOfItsCdf 2e-5 copula
                    invertsTau copula)

                property "a row alone has the bits that it has in a batch" 1 moderate batchesLikeSingleRows
                test "tail dependence is the limit of C" { tailsAgreeWithCdf (rotated family degrees (typical family)) }
            ]
    ]

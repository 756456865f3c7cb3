module VineFunctional.Core.Tests.MaximaReferenceTests

open Expecto
open VineFunctional.Core

/// The survival Clayton copula in closed form, by inclusion and exclusion over the Clayton copula's margins.
let private closedForm theta d block =
    let subsets =
        combinations (List.replicate d [ false; true ])
        |> List.map (fun picks -> List.filter (List.item >> (|>) picks) [ 0 .. d - 1 ])

    let logSum (q: float[]) set = log (1.0 + (set |> List.sumBy (fun j -> q[j] ** -theta - 1.0)))

    let derivative (variables: int list) (q: float[]) =
        let front =
            variables
            |> List.mapi (fun k j -> log (1.0 + float k * theta) - (theta + 1.0) * log q[j])
            |> List.sum

        subsets
        |> List.filter (fun set -> not set.IsEmpty && Set.isSubset (Set variables) (Set set))
        |> List.sumBy (fun set ->
            pown -1.0 (set.Length - variables.Length)
            * exp (front - (1.0 / theta + float variables.Length) * logSum q set))

    BlockExtremes.ofDerivatives Extreme.Maxima block d (derivative [] >> (~-)) derivative |> ok

let private survivalClayton theta shape =
    ClassicCopulas.clayton theta shape
    |> ok
    |> Vine.mapPairs (fun copula -> rotated Family.Clayton 180 (List.ofArray copula.Parameters))

let private density extremes point = ExtremeValues.density allCores extremes point |> ok

let private lambdas a b c = { LambdaSquared12 = a; LambdaSquared13 = b; LambdaSquared23 = c }

[<Tests>]
let tests =
    testList "block maxima against references" [
        test "block-maxima.csv holds at every block size, on every structure and from the closed form" {
            for row in Files.rows (Files.reference "block-maxima.csv") do
                let block, point = float row[0], Array.map float (row[1].Split ' ')

                let vines =
                    StructureSpace.all 3
                    |> ok
                    |> Seq.map (survivalClayton 2.0 >> BlockExtremes.ofVine Extreme.Maxima block >> ok)

                for extremes in Seq.append vines [ closedForm 2.0 3 block ] do
                    close 1e-9 $"%A{row}" 1.0 ((density extremes point).Value / float row[2])
        }

        test "four and five variables meet the closed form, within their own error estimate" {
            for d, block in [ 4, 1.0; 4, 2.0; 4, 10.0; 4, 1000.0; 4, 1e50; 5, 1e8 ] do
                let vine = survivalClayton 2.0 (StructureSpace.random d (int64 (log block)) |> ok)
                let extremes, exact = BlockExtremes.ofVine Extreme.Maxima block vine |> ok, closedForm 2.0 d block

                for point in
                    [ [| 0.3; 0.5; 0.7; 0.4; 0.6 |]; [| 0.9; 0.95; 0.85; 0.92; 0.8 |] ] |> List.map (Array.take d) do
                    let found, wanted = density extremes point, (density exact point).Value
                    close 1e-3 $"density, {d} variables, block {block}" 1.0 (found.Value / wanted)
                    close (6.0 * found.Error + 1e-12) "the error estimate" wanted found.Value
                    let cdf source = (ExtremeValues.cdf allCores source point |> ok).Value
                    close 1e-3 "cdf" 1.0 (cdf extremes / cdf exact)
        }

        test "table 4.1" {
            let rows = [
                1.0, 1.0, 1.0, 3.0, 2.0
                2.0, 2.0, 2.0, 12.0, 4.0
                1.0, 2.0, 3.0, 8.0, 5.0
                0.5, 0.5, 0.5, 0.75, 2.0
                0.3, 0.2, 0.1, 0.08, 2.0
                0.2, 5.0, 0.75, -15.80, 0.0
                15.0, 20.0, 15.0, 800.0, 76880.0
                100.0, 0.1, 20.0, -6376.01, 0.0
                1.05, 0.21, 0.84, 0.71, 2.0
                4.0, 3.0, 3.0, 32.0, 10.0
            ]

            for a, b, c, h, smallest in rows do
                equal h (System.Math.Round(HuslerReiss.condition (lambdas a b c) |> ok, 2))

                if h > 0.0 then
                    equal smallest (HuslerReiss.smallestBlock (lambdas a b c) |> ok)
                else
                    HuslerReiss.smallestBlock (lambdas a b c)
                    |> refused ErrorKind.InvalidParameter [ "must be positive" ]
        }

        test "table 4.2" {
            let nine, ten = lambdas 1.05 0.21 0.84, lambdas 4.0 3.0 3.0

            let rows = [
                nine, 10.0, "0.54 0.64 0.87 0.37 0.44 0.67"
                nine, 50.0, "0.73 0.79 0.88 0.52 0.57 0.69"
                nine, 1000.0, "0.85 0.88 0.89 0.64 0.68 0.69"
                nine, infinity, "1 1 0.89 1 1 0.70"
                ten, 10.0, "-0.74 -0.30 -0.82 -0.53 -0.20 -0.61"
                ten, 50.0, "-0.02 0.23 0.25 -0.01 0.15 0.16"
                ten, 1000.0, "0.42 0.57 0.44 0.28 0.38 0.29"
                ten, infinity, "1 1 0.58 1 1 0.39"
            ]

            for parameters, block, text in rows do
                let a, b, c = HuslerReiss.correlations block parameters |> ok

                let taus =
                    if block = infinity then
                        [ for rho in [ a; b; c ] -> 2.0 / System.Math.PI * asin rho ]
                    else
                        let vine =
                            HuslerReiss.scaledVine (Family.Clayton, Family.Frank, Family.Joe) block parameters |> ok

                        Vine.edges vine |> List.map (snd >> PairCopula.tau)

                allClose 0.005 text (Array.map float (text.Split ' ')) (Array.ofList ([ a; b; c ] @ taus))

            HuslerReiss.correlations 9.0 ten |> refused ErrorKind.InvalidOption [ "at least 10" ]
        }

        test "b_n solves its equation, and independent scaled maxima have the density of equation 4.9" {
            for block in [ 1.0; 2.0; 50.0; 1e50 ] do
                let b = HuslerReiss.normingConstant block |> ok
                let phi z = exp (-0.5 * z * z) / sqrt (2.0 * System.Math.PI)
                close 1e-12 "b_n" b (block * phi b)

                let margin w =
                    let tail = 0.5 * MathNet.Numerics.SpecialFunctions.Erfc((b + w / b) / sqrt 2.0)
                    block / b * exp ((block - 1.0) * Scalar.log1p -tail) * phi (b + w / b)

                let extremes =
                    Vine.create (dVine 3) (fun _ -> PairCopula.independence)
                    |> BlockExtremes.ofVine Extreme.Maxima block
                    |> ok

                let axis = [| 0.3; -0.5; 0.9 |]
                let wanted = Array.map margin axis |> Array.reduce (*)
                close 1e-9 "at a point" 1.0 ((HuslerReiss.scaledDensity allCores extremes axis |> ok).Value / wanted)
                close 1e-6 "on a grid" 1.0 ((HuslerReiss.scaledGrid allCores extremes axis |> ok)[0, 1, 2] / wanted)
        }

        test "bad input is refused with its cause" {
            let ofSize d = Vine.create (dVine d) (fun _ -> PairCopula.independence)
            BlockExtremes.ofVine Extreme.Maxima 10.0 (ofSize 7) |> refused ErrorKind.TooLarge [ "at most 6" ]

            for block in [ 0.0; 1.5; nan; 1e101 ] do
                BlockExtremes.ofVine Extreme.Maxima block (ofSize 3)
                |> refused ErrorKind.InvalidOption [ "a block size" ]

            let extremes = BlockExtremes.ofVine Extreme.Maxima 10.0 (ofSize 2) |> ok
            ExtremeValues.density allCores extremes [| 0.5 |] |> refused ErrorKind.InvalidData [ "1 values" ]

            ExtremeValues.density allCores extremes [| 0.5; 1.0 |]
            |> refused ErrorKind.InvalidData [ "value 2" ]

            ExtremeGrid.density allCores extremes [| 0.0 |]
            |> refused ErrorKind.InvalidOption [ "three variables" ]

            ExtremeSamples.draw allCores 0L 5 (closedForm 2.0 3 5.0)
            |> refused ErrorKind.Mismatch [ "needs a vine" ]
        }
    ]

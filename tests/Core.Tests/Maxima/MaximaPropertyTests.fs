module VineFunctional.Core.Tests.MaximaPropertyTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private anyExtreme = Gen.elements [ Extreme.Maxima; Extreme.Minima ]
let private anyBlock = Gen.elements [ 2.0; 3.0; 30.0; 1e4; 1e50 ]
let private pointIn d = Gen.arrayOfLength d (Generators.between 0.05 0.95)
let private density extremes point = (ExtremeValues.density allCores extremes point |> ok).Value
let private cdf extremes point = (ExtremeValues.cdf allCores extremes point |> ok).Value

let private varying =
    Vine.create (dVine 3) (fun _ -> rotated Family.Gumbel 180 [ 1.6 ])
    |> NonSimplified.withPair (0, 2) 1e-6 {
        Shape = pair Family.Clayton [ 1.0 ]
        NegativeRotation = Rotation.By270
        Variables = [ 1 ]
        Tau = fun u -> 0.5 - 0.9 * u[0] * u[0]
    }
    |> ok

let private student d =
    ClassicCopulas.student (Array.init d (fun i -> Array.init d (fun j -> pown 0.6 (abs (i - j))))) 4.0 (dVine d)
    |> ok

let private share (holds: float[] -> bool) rows = rows |> Array.averageBy (fun row -> if holds row then 1.0 else 0.0)

/// The copula and the exceedance probabilities against the shares among simulated extremes.
let private agreesWith (rows: float[][]) (extremes: BlockExtremes) (point: float[]) =
    let within what exact holds =
        close (4.5 * sqrt ((exact + 1e-3) * (1.0 - exact) / float rows.Length)) what exact (share holds rows)

    let passes level u = if extremes.Extreme.IsMinima then u < level else u > level
    let found = ExtremeValues.exceedance allCores extremes point |> ok
    within "cdf" (cdf extremes point) (Array.forall2 (>=) point)
    within "all" found.All.Value (Array.forall2 passes point)
    within "any" found.Any.Value (Array.exists2 passes point)

let private literalBlocks extreme block (vine: Vine) =
    let ofBlock (values: float[]) =
        if extreme = Extreme.Maxima then
            Array.max values ** float block
        else
            1.0 - (1.0 - Array.min values) ** float block

    simulate 5L (20_000 * block) vine
    |> columnsOf
    |> Array.map (Array.chunkBySize block >> Array.map ofBlock)
    |> Array.transpose

let private case low high =
    gen {
        let! vine = Generators.vine low high
        let! extreme = anyExtreme
        let! point = pointIn vine.Dimension
        return vine, extreme, point
    }

[<Tests>]
let tests =
    testList "block maxima" [
        property "a block of one gives the vine's own density" 30 (case 2 4) (fun (vine, extreme, point) ->
            let wanted = logDensities vine (unnamed (Array.map Array.singleton point))
            close 1e-9 "log density" wanted[0] (log (density (BlockExtremes.ofVine extreme 1.0 vine |> ok) point)))

        property
            "Gumbel and Tawn pairs are the same at any block size"
            60
            (Gen.zip3
                (Gen.oneof [
                    Generators.pairOf Family.Gumbel Rotation.None
                    Generators.pairOf Family.Tawn Rotation.None
                ])
                anyBlock
                (pointIn 2))
            (fun (copula, block, point) ->
                let extremes = BlockExtremes.ofPair Extreme.Maxima block copula |> ok

                close
                    1e-10
                    "density"
                    (at PairValues.logDensity copula point[0] point[1])
                    (log (density extremes point))

                close 1e-10 "cdf" (at PairValues.cdf copula point[0] point[1]) (cdf extremes point))

        property
            "the density is the mixed difference of the copula"
            60
            (Gen.zip (case 2 3) anyBlock)
            (fun ((vine, extreme, point), block) ->
                let extremes, step = BlockExtremes.ofVine extreme block vine |> ok, 1e-3

                let difference =
                    combinations (List.replicate point.Length [ -1.0; 1.0 ])
                    |> List.sumBy (fun signs ->
                        List.reduce (*) signs * cdf extremes (point |> Array.mapi (fun j u -> u + step * signs[j])))

                close 3e-3 "density" (difference / pown (2.0 * step) point.Length) (density extremes point))

        test "the density integrates to one, and the grid holds the values at its points" {
            let mixed = [|
                rotated Family.Tawn 0 [ 0.4; 0.9; 1.8 ]
                rotated Family.BB8 90 [ 2.0; 0.8 ]
                pair Family.Frank [ 2.0 ]
            |]

            let step = 0.27
            let axis = Array.init 33 (fun i -> step * float (16 - i))

            for vine, extreme, block in
                [
                    student 3, Extreme.Maxima, 1e50
                    varying, Extreme.Minima, 12.0
                    Vine.create (Structure.cVine [ 2; 0; 1 ] |> ok) (fun edge -> mixed[(edge.First + edge.Second) % 3]),
                    Extreme.Maxima,
                    7.0
                ] do
                let extremes = BlockExtremes.ofVine extreme block vine |> ok
                let grid = ExtremeGrid.density allCores extremes axis |> ok
                close 2e-3 "total" 1.0 (Seq.sum (Seq.cast<float> grid) * pown step 3)
                let scores = [| axis[13]; axis[18]; axis[16] |]
                let normal = MathNet.Numerics.Distributions.Normal()

                let wanted =
                    density extremes (Array.map normal.CumulativeDistribution scores)
                    * (Array.map normal.Density scores |> Array.reduce (*))

                close 1e-6 "grid" 1.0 (grid[13, 18, 16] / wanted)
        }

        property "the copula agrees with the extremes of simulated blocks" 12 (case 2 3) (fun (vine, extreme, point) ->
            agreesWith (literalBlocks extreme 5 vine) (BlockExtremes.ofVine extreme 5.0 vine |> ok) point)

        test "so it does for t vines and a non-simplified one" {
            for vine, extreme in List.allPairs [ student 3; student 4; varying ] [ Extreme.Maxima; Extreme.Minima ] do
                agreesWith
                    (literalBlocks extreme 8 vine)
                    (BlockExtremes.ofVine extreme 8.0 vine |> ok)
                    (Array.take vine.Dimension [| 0.4; 0.6; 0.5; 0.45 |])
        }

        property
            "drawn extremes have uniform margins and the copula, at any block size"
            12
            (Gen.zip (case 2 3) anyBlock)
            (fun ((vine, extreme, point), block) ->
                let extremes = BlockExtremes.ofVine extreme block vine |> ok
                let drawn = ExtremeSamples.draw allCores 3L 20_000 extremes |> ok
                Expect.all (columnsOf drawn) (fun column -> unevenness column < 2.3) "uniform margins"
                agreesWith (rowsOf drawn) extremes point)

        test "tau stays for a Gumbel pair and fades for a Gaussian one, with the same bits on any threads" {
            let tau threads copula =
                let extremes = BlockExtremes.ofPair Extreme.Maxima 1e50 copula |> ok
                (ExtremeSamples.kendallTaus { allCores with Threads = threads } 1L 20_000 extremes |> ok).Head.Tau

            for copula, wanted in [ pair Family.Gumbel [ 2.0 ], 0.5; pair Family.Gaussian [ 0.5 ], 0.0 ] do
                let found = tau 1 copula
                close (4.0 * found.Error) "tau" wanted found.Value
                Expect.isLessThan found.Error 0.01 "its error"
                equal found (tau 7 copula)
        }
    ]

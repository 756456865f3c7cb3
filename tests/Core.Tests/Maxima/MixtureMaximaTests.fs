/// Block extremes of a mixture of vines, against closed forms and against blocks that are drawn row by row.
module VineFunctional.Core.Tests.MixtureMaximaTests

open Expecto
open VineFunctional.Core

let private extremesOf extreme block columns members =
    ModelExtremes.ofModel extreme block columns (JointModel.ofMixture (Mixture.create members |> ok))
    |> ok

let private clayton theta path = ClassicCopulas.clayton theta (Structure.dVine path |> ok) |> ok
let private claytonCdf theta (u: float[]) = (Array.sumBy (fun x -> x ** -theta - 1.0) u + 1.0) ** (-1.0 / theta)

/// Their central variables differ.
let private claytons = [ 0.2, clayton 4.0 [ 0; 1; 2 ]; 0.5, clayton 0.5 [ 1; 0; 2 ]; 0.3, clayton 2.0 [ 0; 2; 1 ] ]

let private claytonMaxima n (u: float[]) =
    let v = u |> Array.map (fun x -> x ** (1.0 / n))
    (0.2 * claytonCdf 4.0 v + 0.5 * claytonCdf 0.5 v + 0.3 * claytonCdf 2.0 v) ** n

let private unlike = [
    0.3, Vine.create (Structure.dVine [ 0; 1; 2; 3 ] |> ok) (fun _ -> pair Family.Gumbel [ 2.0 ])
    0.7, Vine.create (Structure.dVine [ 1; 2; 0; 3 ] |> ok) (fun _ -> rotated Family.Clayton 90 [ 1.0 ])
]

[<Tests>]
let tests =
    testList "maxima of mixtures" [
        test "Clayton copulas have their closed form, and its derivative" {
            let extremes, point, step = extremesOf Extreme.Maxima 5.0 [] claytons, [| 0.3; 0.6; 0.8 |], 1e-3
            closeInRatio 1e-8 "copula" (claytonMaxima 5.0 point) (ExtremeValues.cdf allCores extremes point |> ok).Value

            let difference =
                [ 0..7 ]
                |> List.sumBy (fun corner ->
                    let signs = Array.init 3 (fun axis -> if (corner >>> axis) &&& 1 = 1 then 1.0 else -1.0)
                    Array.reduce (*) signs * claytonMaxima 5.0 (Array.map2 (fun u sign -> u + sign * step) point signs))

            (ExtremeValues.density allCores extremes point |> ok).Value
            |> closeInRatio 1e-5 "density" (difference / pown (2.0 * step) 3)

            (ExtremeValues.extremalCoefficient allCores extremes).Value
            |> closeInRatio 1e-8 "coefficient" (-log(claytonMaxima 5.0 [| 0.5; 0.5; 0.5 |]) / log 2.0)
        }

        test "a huge block keeps its digits" {
            // The limit's exponent is the mean of the members': the Euclidean norm for this Gumbel pair, and the sum.
            let members = [ 0.25, vineOfPair (pair Family.Gumbel [ 2.0 ]); 0.75, vineOfPair PairCopula.independence ]
            let x, y = -log 0.4, -log 0.9

            (ExtremeValues.cdf allCores (extremesOf Extreme.Maxima 1e30 [] members) [| 0.4; 0.9 |] |> ok).Value
            |> closeInRatio 1e-10 "copula" (exp -(0.25 * sqrt (x * x + y * y) + 0.75 * (x + y)))
        }

        test "a grid has the density of its points" {
            let extremes, axis = extremesOf Extreme.Maxima 5.0 [] claytons, [| 1.0; -0.5; 0.2 |]
            let grid = ExtremeGrid.density allCores extremes axis |> ok

            for i, j, k in [ 0, 1, 2; 2, 0, 1; 1, 1, 0 ] do
                let z = [| axis[i]; axis[j]; axis[k] |]
                let levels = z |> Array.map (fun own -> MathNet.Numerics.Distributions.Normal.CDF(0.0, 1.0, own))
                let margins = exp (Array.sumBy ExtremeValues.logNormalDensity z)
                let expected = margins * (ExtremeValues.density allCores extremes levels |> ok).Value
                closeInRatio 1e-5 "density" expected grid[i, j, k]
        }

        for extreme in [ Extreme.Maxima; Extreme.Minima ] do
            test $"{extreme} of two variables, which only one member can separate, are those of blocks of rows" {
                let blocks, size, levels = 40_000, 6, [| 0.4; 0.7 |]
                let extremes = extremesOf extreme (float size) [ "V4"; "V1" ] unlike

                let rows =
                    Mixture.sample allCores Simulation.defaults (blocks * size) (Mixture.create unlike |> ok) |> ok

                let levelOf (block: float[]) =
                    if extreme.IsMaxima then
                        pown (Array.max block) size
                    else
                        1.0 - pown (1.0 - Array.min block) size

                let shareBelow (first: float[]) (second: float[]) =
                    Array.zip first second
                    |> Array.averageBy (fun (a, b) -> if a <= levels[0] && b <= levels[1] then 1.0 else 0.0)

                let ofColumn variable = rows.Column variable |> Array.chunkBySize size |> Array.map levelOf
                let found = ExtremeValues.cdf allCores extremes levels |> ok
                let drawn = ExtremeSamples.draw allCores 1L blocks extremes |> ok
                // Three standard errors of a share near 0.3.
                close 0.007 "rows" (shareBelow (ofColumn 3) (ofColumn 0)) found.Value
                close 0.007 "draws" found.Value (shareBelow (drawn.Column 0) (drawn.Column 1))
                Expect.isTrue (found.Error > 0.0 && found.Error < 1e-3) "a sampled value has an error"
            }
    ]

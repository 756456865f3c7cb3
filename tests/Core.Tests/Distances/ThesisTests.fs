/// The tables of Killiches (2017), section 3.2, to 0.002 or 0.3%.
module VineFunctional.Core.Tests.ThesisTests

open System
open Expecto
open VineFunctional.Core

let private meets (expected: float) options reference other =
    let actual = (Distance.between allCores options reference other |> ok).Value

    Expect.isLessThanOrEqual
        (abs (actual - expected))
        (max 0.002 (0.003 * expected))
        $"{options.Measure} {actual} against {expected}"

let private meetsRow (dkl, sdkl, mckl) reference other =
    meets dkl { Distance.defaults with Measure = Measure.Diagonal } reference other
    meets sdkl { Distance.defaults with Measure = Measure.SingleDiagonal } reference other

    let sampled =
        Distance.between
            allCores
            { Distance.defaults with Measure = Measure.MonteCarlo; Draws = 20000; Seed = 1L }
            reference
            other
        |> ok

    Expect.isLessThan (abs (sampled.Value - mckl)) (0.001 + 4.0 * sampled.StandardError.Value) "mckl"

let private studentVine tau nu =
    Vine.create (dVine 5) (fun edge ->
        pair Family.Student [ sin (0.5 * Math.PI * tau * 2.0 ** float (1 - edge.Tree)); nu + float (edge.Tree - 1) ])

let private byDegrees = [
    3, (0.857, 0.754, 0.374)
    5, (0.376, 0.330, 0.162)
    7, (0.209, 0.184, 0.091)
    10, (0.109, 0.097, 0.047)
    15, (0.051, 0.046, 0.023)
    20, (0.029, 0.026, 0.013)
    25, (0.019, 0.017, 0.008)
    30, (0.013, 0.012, 0.006)
]

let private byTenthsOfTau = [
    -7, (4.702, 7.534, 3.226)
    -5, (2.106, 3.100, 1.431)
    -3, (0.740, 0.773, 0.473)
    -1, (0.077, 0.053, 0.050)
    1, (0.067, 0.157, 0.048)
    3, (0.561, 1.322, 0.423)
    5, (1.740, 3.226, 1.262)
    7, (4.590, 6.193, 2.982)
]

let private byFamily = [
    "gaussian5", (0.369, 0.394, 0.205)
    "clayton5", (2.987, 3.557, 1.780)
    "survival-clayton5", (0.322, 0.421, 0.158)
    "joe5", (0.483, 0.576, 0.249)
]

let private euroStoxx = [
    Measure.Approximate, 95, 10, 0.135
    Measure.Approximate, 95, 20, 0.095
    Measure.Approximate, 95, 50, 0.076
    Measure.Approximate, 99, 10, 0.311
    Measure.Approximate, 99, 20, 0.170
    Measure.Approximate, 99, 50, 0.107
    Measure.Diagonal, 95, 10, 0.123
]

[<Tests>]
let tests =
    testList "thesis" [
        for nu, row in byDegrees do
            test $"t with {nu} degrees against its matched Gaussian" {
                let vine = studentVine 0.5 (float nu)
                meetsRow row vine (Vine.matchedGaussian vine)
            }

        for tenths, row in byTenthsOfTau do
            test $"t with a tau of {tenths} tenths against 0" {
                meetsRow row (studentVine (0.1 * float tenths) 3.0) (Files.referenceModel "t5-tau0-nu3")
            }

        for name, row in byFamily do
            test $"Gumbel against {name}" { meetsRow row (Files.referenceModel "gumbel5") (Files.referenceModel name) }

        for measure, percent, points, expected in euroStoxx do
            test $"Euro Stoxx {Distance.nameOf measure} at {percent} percent and {points} points" {
                let options = {
                    Distance.defaults with
                        Measure = measure
                        Coverage = float percent / 100.0
                        GridPoints = points
                }

                meets expected options (Files.referenceModel "eurostoxx4") (Files.referenceModel "eurostoxx4-gaussian")
            }

        test "the stored t vines are those built here" {
            let data = uniforms 1L 20 5

            for name, tau, nu in [ "t5-tau0.5-nu3", 0.5, 3.0; "t5-tau0.5-nu10", 0.5, 10.0; "t5-tau-0.5-nu3", -0.5, 3.0 ] do
                allClose
                    1e-10
                    name
                    (logDensities (studentVine tau nu) data)
                    (logDensities (Files.referenceModel name) data)
        }
    ]

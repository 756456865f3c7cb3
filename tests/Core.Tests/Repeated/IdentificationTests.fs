module VineFunctional.Core.Tests.IdentificationTests

open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core

/// Subjects whose intercepts have a standard deviation of 1, their slopes of 0.5 and their errors of 0.7.
let private trial seed (visits: int) (timeOf: int -> int -> float) =
    let draws = uniforms seed 300 (visits + 2)
    let normal subject place = Normal.InvCDF(0.0, 1.0, draws[subject, place])

    let names, times, responses =
        Array.unzip3 [|
            for subject in 0..299 do
                for visit in 0 .. visits - 1 do
                    let time = timeOf subject visit
                    let own = normal subject 0 + 0.5 * normal subject 1 * (time - timeOf 0 0)
                    string subject, time, own + 0.7 * normal subject (2 + visit)
        |]

    RepeatedData.ofLong names times responses [ Covariate.Numeric("time", times) ] |> ok

let private planned _ visit = float visit
let private slopes = { RepeatedOptions.defaults with RandomSlopes = [ "time" ] }

let private interval name fitted =
    (RepeatedFit.estimates allCores 0.95 fitted
     |> ok
     |> List.find (fun own -> own.Coefficient.Name = name))
        .Interval

[<Tests>]
let tests =
    testList "repeated measurements: variances that the visits cannot tell apart" [
        test "a random slope is refused on two visits, and under errors that take it in" {
            let two = trial 1L 2 planned

            RepeatedFit.dVine allCores slopes two
            |> refused ErrorKind.InvalidData [ "random slope of 'time'"; "2 visits" ]

            RepeatedFit.mixed allCores ErrorStructure.Independent slopes two
            |> refused ErrorKind.InvalidData [ "random slope" ]

            RepeatedFit.mixed
                allCores
                ErrorStructure.General
                { slopes with Variance = ErrorVariance.ByVisit }
                (trial 1L 4 planned)
            |> refused ErrorKind.InvalidData [ "general errors"; "random slope" ]
        }

        test "three visits are enough, also when their times are years" {
            for start in [ 0.0; 2020.0 ] do
                let data = trial 1L 3 (fun _ visit -> start + float visit)
                let fitted = RepeatedFit.mixed allCores ErrorStructure.Independent slopes data |> ok
                let low, high = (interval "sd of time" fitted).Value
                Expect.isTrue (0.3 < low && low < 0.5 && 0.5 < high && high < 0.7) $"from {low} to {high}"
        }

        test "two visits at nearly the planned times give no interval that misses the truth" {
            for seed in 1L .. 8L do
                let data = trial seed 2 (fun subject visit -> float visit * (1.0 + 0.02 * sin (float subject)))
                let fitted = RepeatedFit.mixed allCores ErrorStructure.Independent slopes data |> ok

                for name, truth in [ "sd of intercept", 1.0; "sd of time", 0.5; "sd of error", 0.7 ] do
                    for low, high in Option.toList (interval name fitted) do
                        Expect.isTrue (low < truth && truth < high) $"{name} from {low} to {high}, seed {seed}"
        }

        test "on two visits a random intercept is told from independent errors, and not from AR(1) errors" {
            let by errors options = RepeatedFit.mixed allCores errors options (trial 1L 2 planned) |> ok
            Expect.isSome (by ErrorStructure.Independent RepeatedOptions.defaults).Variances "independent"
            Expect.isNone (by ErrorStructure.Autoregressive RepeatedOptions.defaults).Variances "AR(1)"

            let byVisit =
                by ErrorStructure.Autoregressive { RepeatedOptions.defaults with Variance = ErrorVariance.ByVisit }

            Expect.isNone (interval "sd of intercept" byVisit) "the intercept's deviation"
            Expect.isSome (interval "time" byVisit) "the slope"
            Expect.stringContains (List.last byVisit.Warnings) "only the sum" "the warning"
        }
    ]

module VineFunctional.Core.Tests.FitDataTests

open System
open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private isSound data (fitted: VineFit) =
    let figures = [ fitted.LogLikelihood; fitted.Aic; fitted.Bic; fitted.Gic; fitted.Mbicv ]
    Expect.all figures Double.IsFinite "finite figures"
    Expect.all (logDensities fitted.Vine data) Double.IsFinite "finite log densities"
    equal fitted.Vine (writeVine fitted.Vine |> readVine |> ok)

let private anyOptions =
    gen {
        let! families = Gen.elements (Family.parametric :: List.map List.singleton Family.parametric)
        let! estimator = Gen.elements [ Estimator.MaximumLikelihood; Estimator.TauInversion ]
        let inverts = List.contains families.Head Family.classic

        return {
            FitOptions.defaults with
                Families = families
                Estimator = if inverts then estimator else Estimator.MaximumLikelihood
        }
    }

[<Tests>]
let tests =
    testList "fitting data" [
        for name, families, target in
            [ "classic", Family.classic, -9821.3; "one-parameter", Family.oneParameter, -9454.5 ] do
            test $"the {name} families reach the peers' AIC on dax" {
                let data = Files.dax ()
                let fitted = fit { FitOptions.defaults with Families = families } data
                Expect.isLessThanOrEqual fitted.Aic target "AIC"
                close 1e-10 "likelihood" (Array.sum (logDensities fitted.Vine data)) fitted.LogLikelihood
            }

        property
            "asymmetric Tawn pairs are recovered whichever way the matrix holds them"
            8
            (Gen.zip (Generators.fullStructureOf 4) (Gen.elements [ 0; 90; 180; 270 ]))
        <| fun (structure, degrees) ->
            let truth =
                Vine.create (Structure.truncate 1 structure |> ok) (fun _ ->
                    rotated Family.Tawn degrees [ 0.6; 1.0; 4.0 ])

            let data = simulate 2L 500 truth
            let fitted = fit { FitOptions.defaults with Families = [ Family.Tawn ]; Truncation = Some 1 } data
            let likelihood vine = Array.sum (logDensities vine data)
            close 1e-10 "the sum over pairs" fitted.LogLikelihood (likelihood fitted.Vine)
            Expect.isGreaterThanOrEqual fitted.LogLikelihood (likelihood truth) "as likely as the truth"

        property
            "identical and mirrored columns are refused by name"
            60
            (Gen.zip anyOptions (Generators.vineWithData 2 2 60))
        <| fun (options, (_, data)) ->
            let a = data.Column 0

            let twins =
                Ranks.ofValues [ "a"; "other"; "copy"; "mirror" ] [ a; data.Column 1; a; Array.map (~-) a ] |> ok

            Fit.vine allCores options twins
            |> refused ErrorKind.InvalidData [ "identical ranks"; "copy,mirror" ]

        property
            "two to five rows give a valid fit and a warning"
            100
            (Gen.zip3 anyOptions (Gen.choose (2, 5)) Generators.seed)
        <| fun (options, rows, seed) ->
            let data = Ranks.ofValues [] (columnsOf (uniforms seed rows 5)) |> ok
            let fitted = fit options data
            isSound data fitted
            Expect.exists fitted.Warnings _.Contains("too few") "the warning"

        property "heavy ties and far outliers give a valid fit" 40 (Gen.zip anyOptions (Generators.vineWithData 4 4 80))
        <| fun (options, (_, data)) ->
            let coarse = columnsOf data |> Array.map (Array.map (fun u -> floor (3.0 * u))) |> Ranks.ofValues [] |> ok
            let outliers = [| 1e-300; Math.BitDecrement 1.0; 5e-324; 0.5 |]
            let far = columnsOf data |> Array.map2 (Array.updateAt 0) outliers |> unnamed

            for awkward in [ coarse; far ] do
                isSound awkward (fit options awkward)

        test "the criteria follow their formulas" {
            let options = { FitOptions.defaults with Families = [ Family.Student ]; Truncation = Some 1 }
            let fitted = fit options (uniforms 1L 100 3)

            let penalties =
                [| fitted.Aic; fitted.Bic; fitted.Gic; fitted.Mbicv |]
                |> Array.map ((+) (2.0 * fitted.LogLikelihood))

            let bic = 4.0 * log 100.0

            allClose
                1e-12
                "penalty"
                [| 8.0; bic; 4.0 * log 4.0 * log (log 100.0); bic - 2.0 * log (0.9 * 0.9 * 0.19) |]
                penalties
        }

        test "unusable data is refused with the cause" {
            let bad fragments columns =
                Fit.vine allCores FitOptions.defaults (unnamed columns) |> refused ErrorKind.InvalidData fragments

            bad [ "'V2'"; "constant" ] [ [| 0.1; 0.2 |]; [| 0.5; 0.5 |] ]
            bad [ "one row" ] [ [| 0.1 |]; [| 0.5 |] ]
            bad [ "one column" ] [ [| 0.1; 0.2 |] ]
            bad [ "'V1'"; "no values" ] [ [| nan; nan |]; [| 0.4; 0.5 |] ]
            bad [ "row 2"; "exactly 1" ] [ [| 0.1; 1.0 |]; [| 0.4; 0.5 |] ]
        }
    ]

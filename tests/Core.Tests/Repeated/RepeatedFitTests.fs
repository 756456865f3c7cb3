module VineFunctional.Core.Tests.RepeatedFitTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open VineFunctional.Core
open VineFunctional.Testing
open Cohorts

let private anyDVine = Gen.choose (3, 5) |> Gen.bind (dVine >> Generators.vineOn Generators.anyPair)

let private coefficient name (fit: RepeatedFit) =
    (fit.Model.Coefficients |> List.find (fun own -> own.Name = name)).Value

let private edgesOf (fit: RepeatedFit) = Vine.edges fit.Model.Vines.Head

let private structures = [
    ErrorStructure.Independent
    ErrorStructure.CompoundSymmetry
    ErrorStructure.Autoregressive
    ErrorStructure.Exponential
    ErrorStructure.General
]

let private trueMargins =
    let centre (design: float[]) = 2.0 + 0.5 * design[1] + 0.6 * design[2] + 0.3 * design[3]

    {
        Cdf = fun _ design y -> Normal.CDF(centre design, 0.7, y)
        Quantile = fun _ design p -> Normal.InvCDF(centre design, 0.7, p)
        LogDensity = fun _ design y -> Normal.PDFLn(centre design, 0.7, y)
        ParameterCount = 0
    }

[<Tests>]
let tests =
    testList "repeated measurements: fitting" [
        property
            "a mixed model and its Gaussian D-vine have the same likelihood"
            20
            (Gen.zip3 anyDVine (Gen.elements structures) Generators.seed)
            (fun (vine, errors, seed) ->
                let data =
                    rows seed 120 vine
                    |> withDropout vine.Dimension
                    |> Array.filter (fun row -> (row.Subject + row.Visit) % 5 <> 0)
                    |> toData

                let fit = RepeatedFit.mixed allCores errors options data |> ok

                close
                    1e-10
                    "log-likelihood"
                    fit.LogLikelihood
                    (RepeatedModel.logLikelihood allCores fit.Model data |> ok))

        test "mixed models recover their parameters across gaps, and a wider structure never fits worse" {
            let data =
                rows 1L 4000 (gaussian 5 0.5)
                |> Array.filter (fun row -> (row.Subject + 3 * row.Visit) % 7 <> 0)
                |> toData

            let fits = Map [ for errors in structures -> errors, RepeatedFit.mixed allCores errors options data |> ok ]
            let intercept, error, phi = fits[ErrorStructure.Autoregressive].Variances.Value
            allClose 0.03 "variances" [| 0.3 * 0.49; 0.7 * 0.49; 0.5 |] [| intercept; error; phi |]
            close 0.02 "dose" 0.5 (coefficient "dose" fits[ErrorStructure.Autoregressive])

            for narrow, wide in
                List.pairwise [
                    ErrorStructure.Independent
                    ErrorStructure.Exponential
                    ErrorStructure.Autoregressive
                    ErrorStructure.General
                ] do
                Expect.isLessThan fits[narrow].LogLikelihood (fits[wide].LogLikelihood + 1e-4) $"{wide}"
        }

        property
            "with balanced data, models A and B are the ordinary D-vine fit"
            8
            (Gen.zip anyDVine Generators.seed)
            (fun (vine, seed) ->
                let ordinary = fit { options.Pairs with Shape = Shape.Given vine.Structure } (simulate seed 200 vine)

                for perLength in [ false; true ] do
                    let fitted =
                        rows seed 200 vine
                        |> fitVine {
                            options with
                                Margins = ResponseMargins.Custom trueMargins
                                VinePerLength = perLength
                        }

                    for (_, wanted), (_, found) in List.zip (Vine.edges ordinary.Vine) (edgesOf fitted) do
                        equal (wanted.Family, wanted.Rotation) (found.Family, found.Rotation)
                        allClose 1e-4 "parameters" wanted.Parameters found.Parameters)

        property
            "joint estimation never lowers the likelihood"
            8
            (Gen.zip anyDVine Generators.seed)
            (fun (vine, seed) ->
                let data = rows seed 150 vine |> withDropout vine.Dimension

                Expect.isGreaterThanOrEqual
                    (fitVine { options with Joint = true } data).LogLikelihood
                    (fitVine options data).LogLikelihood
                    "joint")

        test "joint estimation reaches the maximum that a search along each parameter cannot improve" {
            let data =
                rows 2L 150 (Vine.create (dVine 4) (fun edge -> pair Family.Clayton [ 3.0 / float edge.Tree ]))
                |> withDropout 4

            let held = { options with Margins = ResponseMargins.Custom trueMargins }
            let joint = fitVine { held with Joint = true } data
            Expect.isGreaterThan joint.LogLikelihood ((fitVine held data).LogLikelihood + 0.01) "a gain"
            let vine = joint.Model.Vines.Head

            for parameter, factor in Seq.allPairs (JointLikelihood.freeParameters vine) [ 0.998; 1.002 ] do
                let moved =
                    JointLikelihood.withValues vine [| parameter |] [|
                        Axis.bounded parameter.Axis (factor * parameter.Value)
                    |]

                let model =
                    RepeatedModel(joint.Model.Layout, joint.Model.Margins, Dependence.Vines, [| moved |], Map.empty)

                Expect.isLessThan
                    (RepeatedModel.logLikelihood allCores model (toData data) |> ok)
                    (joint.LogLikelihood + 1e-5)
                    "no better"
        }

        test "each pair uses everyone who has its visits, whatever the order of the rows, long or wide" {
            let all = rows 3L 300 (Vine.create (dVine 4) (fun _ -> pair Family.Frank [ 6.0 ]))
            let isMissed row = row.Visit = 1 && row.Subject < 100
            let fitted = all |> Array.filter (isMissed >> not) |> fitVine options
            equal [ [ 200; 200; 300; 200; 200; 200 ] ] fitted.PairRows

            equal
                fitted.Model.Vines
                (all
                 |> Array.map (fun row -> if isMissed row then { row with Response = nan } else row)
                 |> Array.rev
                 |> fitVine options)
                    .Model.Vines

            let subjects, responses = Array.init 300 string, Array.map _.Response all

            let long =
                RepeatedData.ofLong (Array.map (_.Subject >> string) all) (Array.map (_.Visit >> float) all) responses []
                |> ok

            let wide = RepeatedData.ofWide subjects None (Array.chunkBySize 4 responses |> Array.transpose) [] |> ok

            equal
                (RepeatedFit.dVine allCores options long |> ok).Bic
                (RepeatedFit.dVine allCores options wide |> ok).Bic
        }

        test "gamma margins and margins by visit recover their parameters" {
            let positive =
                rowsWith
                    (fun subject visit u -> Gamma.InvCDF(4.0, 4.0 / exp (mean subject visit), u))
                    4L
                    2000
                    (gaussian 3 0.2)

            let gamma = fitVine { options with Margins = ResponseMargins.Gamma } positive

            allClose
                0.05
                "gamma"
                [| 2.0; 0.5; 0.6; 4.0 |]
                (Array.map (fun name -> coefficient name gamma) [| "intercept"; "dose"; "arm=high"; "shape" |])

            let widening =
                rowsWith
                    (fun subject visit u -> Normal.InvCDF(mean subject visit, float (visit + 1), u))
                    4L
                    2000
                    (gaussian 3 0.2)

            let byVisit = fitVine { options with Margins = ResponseMargins.NormalByVisit } widening

            allClose 0.05 "deviations" [| 1.0; 2.0; 3.0 |] [|
                for own in byVisit.Model.Coefficients do
                    if own.Name = "sd" then
                        own.Value
            |]
        }

        test "a model's file reads back, and the caller's margins are asked for again" {
            let data = rows 5L 100 (gaussian 4 0.5) |> withDropout 4

            for margins, custom in
                [ ResponseMargins.NormalByVisit, None; ResponseMargins.Custom trueMargins, Some trueMargins ] do
                let fitted = fitVine { options with Margins = margins; VinePerLength = true } data
                let text = RepeatedFile.write (RepeatedModel.withNotes [ "a", "b" ] fitted.Model)
                let read = RepeatedFile.read custom text |> ok
                equal text (RepeatedFile.write read)
                equal fitted.LogLikelihood (RepeatedModel.logLikelihood allCores read (toData data) |> ok)

                RepeatedFile.read (if custom.IsSome then None else Some trueMargins) text
                |> refused ErrorKind.InvalidFormat [ "caller's own" ]
        }

        test "a file of version 1 loads" {
            let model = RepeatedFile.read None (System.IO.File.ReadAllText(Files.reference "repeated-v1.json")) |> ok
            equal (2, Some [ 0.0; 6.0 ], [ "arm", Some [ "a"; "b" ] ]) (model.Visits, model.Schedule, model.Covariates)
            equal [ 1.0; 0.5; 2.0 ] (List.map (fun (own: MarginCoefficient) -> own.Value) model.Coefficients)
        }

        test "duplicate visits, collinear covariates and a visit that too few reached are named" {
            let all = rows 6L 40 (gaussian 3 0.5)

            RepeatedData.ofLong [ "a"; "b"; "a" ] [ 1.0; 1.0; 1.0 ] [ 0.0; 0.0; 0.0 ] []
            |> refused ErrorKind.InvalidData [ "subject 'a'"; "time 1" ]

            let x, z =
                all |> Array.map (fun row -> dose row.Subject 0), all |> Array.map (fun row -> 2000.0 + float row.Visit)

            let withCovariates covariates =
                RepeatedData.ofLong
                    (Array.map (_.Subject >> string) all)
                    z
                    (Array.map _.Response all)
                    (List.map Covariate.Numeric covariates)
                |> Result.bind (RepeatedFit.dVine allCores options)

            withCovariates [ "x", x; "z", z; "sum", Array.map2 (+) x z ]
            |> refused ErrorKind.InvalidData [ "'sum' is collinear with 'x', 'z'" ]

            withCovariates [ "k", Array.create all.Length 0.1 ]
            |> refused ErrorKind.InvalidData [ "'k' is constant" ]

            let few = all |> Array.filter (fun row -> row.Visit < 2 || row.Subject < 4)

            RepeatedFit.dVine allCores { options with Visits = Some 3 } (toData few)
            |> refused ErrorKind.InvalidData [ "only 4 subjects"; "visit 3" ]

            Expect.exists (fitVine options few).Warnings _.Contains("visit 3") "the visit that was left out"
        }
    ]

module VineFunctional.Core.Tests.MissedVisitTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open VineFunctional.Core
open VineFunctional.Testing
open Cohorts

let private withGaps =
    Array.filter (fun row -> (row.Subject + 3 * row.Visit) % 7 <> 0 && (row.Subject + row.Visit) % 5 <> 0)

/// A subject leaves after a response that is below this.
let private leavingBelow limit (all: Row[]) =
    all
    |> Array.groupBy _.Subject
    |> Array.collect (fun (_, own) ->
        Array.truncate (1 + (Array.takeWhile (fun row -> row.Response >= limit) own).Length) own)

let private chain d copula =
    Vine.create (dVine d) (fun edge -> if edge.Tree = 1 then copula else PairCopula.independence)

/// ln of a vine's density with the missing scores integrated out, by the trapezoid rule.
let private integrated (vine: Vine) (scores: float[]) =
    let nodes = [ for step in -60 .. 60 -> 0.1 * float step ]
    let points = combinations [ for z in scores -> if System.Double.IsNaN z then nodes else [ z ] ]

    let weight point =
        Seq.zip scores point
        |> Seq.fold
            (fun total (z, at) -> if System.Double.IsNaN z then total * 0.1 * Normal.PDF(0.0, 1.0, at) else total)
            1.0

    let data =
        points
        |> List.map (List.map (fun z -> Normal.CDF(0.0, 1.0, z)))
        |> List.transpose
        |> List.map Array.ofList
        |> unnamed

    Seq.map2 (fun point density -> weight point * exp density) points (logDensities vine data)
    |> Seq.sum
    |> log

let private onTimes (times: int -> float list) =
    let subjects, listed =
        List.unzip [
            for subject in 0..199 do
                for time in times subject -> subject, time
        ]

    RepeatedData.ofLong (List.map string subjects) listed (List.mapi (fun row _ -> sin (float (row * row))) listed) []
    |> ok

let private fitTimes chosen times =
    RepeatedFit.mixed allCores ErrorStructure.Independent chosen (onTimes times) |> ok

[<Tests>]
let bent =
    test "margins of the wrong shape keep the slope of the responses' means" {
        // Chicks all hatch at one weight and then spread out. Least squares gives 8.80 g a day, and few of them die.
        let columns = Files.columns (Files.shared "data/chick-weights.csv")
        let time = [ Covariate.Numeric("time", columns[1]) ]
        let data = RepeatedData.ofLong (Array.map string columns[0]) columns[1] columns[3] time |> ok
        let fit = RepeatedFit.dVine allCores options data |> ok
        close 0.05 "slope" 8.8 (fit.Model.Coefficients[1].Value)
        Expect.exists fit.Warnings _.Contains("--variance") "warning"
    }

[<Tests>]
let tests =
    testList "repeated measurements: missed visits" [
        property
            "the likelihood is the integral over the missed visits, wherever they are"
            12
            (Gen.zip (Generators.vineOn Generators.anyPair (dVine 5)) Generators.seed)
            (fun (vine, seed) ->
                let layout = { Terms = [||]; Effects = [||]; Schedule = Some [| 0.0 .. 4.0 |]; Visits = 5 }

                let model =
                    RepeatedModel(
                        layout,
                        VisitMargins.Normal [| { Coefficients = [| 0.0 |]; Dispersion = 1.0 } |],
                        Dependence.Vines,
                        [| vine |],
                        Map.empty
                    )

                for missed, row in
                    Seq.zip [ [ 2 ]; [ 1; 2 ]; [ 1; 3 ]; [ 0; 2 ]; [ 2; 4 ]; [ 0; 4 ] ] (rowsOf (simulate seed 6 vine)) do
                    let scores =
                        row
                        |> Array.mapi (fun visit u ->
                            if List.contains visit missed then nan else Normal.InvCDF(0.0, 1.0, u))

                    let margins =
                        scores
                        |> Array.sumBy (fun z -> if System.Double.IsNaN z then 0.0 else Normal.PDFLn(0.0, 1.0, z))

                    let data = RepeatedData.ofLong (Array.create 5 "a") [ 0.0 .. 4.0 ] scores [] |> ok

                    close
                        2e-3
                        $"{missed}"
                        (margins + integrated vine scores)
                        (RepeatedModel.logLikelihood allCores model data |> ok))

        test "the stated error covers the integration's, with the same bits on any threads" {
            let copula = pair Family.Clayton [ 3.0 ]
            let data = rows 1L 150 (chain 4 copula) |> withGaps |> toData
            let chosen = { options with Together = Some false }
            let fitted = RepeatedFit.dVine allCores chosen data |> ok

            equal fitted.LogLikelihood (RepeatedFit.dVine { allCores with Threads = 1 } chosen data |> ok).LogLikelihood

            let _, margins, logits = RepeatedModel.read fitted.Model data |> ok

            let scores =
                logits
                |> Array.transpose
                |> Array.map (Array.map (fun logit -> Normal.InvCDF(0.0, 1.0, 1.0 / (1.0 + exp -logit))))

            let exact = margins + Array.sumBy (integrated fitted.Model.Vines.Head) scores
            Expect.isLessThan (abs (fitted.LogLikelihood - exact)) (4.0 * fitted.LogLikelihoodError) "within its error"
            Expect.isLessThan fitted.LogLikelihoodError 0.05 "a small error"
        }

        test "Gaussian pairs with their margins reach the unstructured mixed model, across gaps and dropout" {
            let data = rows 2L 400 (gaussian 4 0.6) |> leavingBelow 1.4 |> withGaps |> toData
            let pairs = { FitOptions.defaults with Families = [ Family.Gaussian ] }

            let chosen = {
                options with
                    Margins = ResponseMargins.Mixed ErrorStructure.Independent
                    Pairs = pairs
                    Variance = ErrorVariance.ByVisit
                    RandomIntercept = false
                    Together = Some true
            }

            let vine, mixed =
                RepeatedFit.dVine allCores chosen data |> ok,
                RepeatedFit.mixed allCores ErrorStructure.General chosen data |> ok

            Expect.isLessThan (abs (mixed.LogLikelihood - vine.LogLikelihood)) 0.02 "log-likelihood"
            equal (mixed.ParameterCount, 0.0) (vine.ParameterCount, vine.LogLikelihoodError)

            close
                1e-10
                "the mixed model's own"
                mixed.LogLikelihood
                (RepeatedModel.logLikelihood allCores mixed.Model data |> ok)

            for ours, theirs in
                List.zip
                    (RepeatedFit.estimates allCores 0.95 vine |> ok)
                    (RepeatedFit.estimates allCores 0.95 mixed |> ok)
                |> List.take 4 do
                close 2e-3 "a coefficient" theirs.Coefficient.Value ours.Coefficient.Value
                close 0.15 "its error" 1.0 (ours.StandardError.Value / theirs.StandardError.Value)
        }

        test "dropout biases gamma margins that are fitted alone, and not those fitted with the copula" {
            let data =
                rowsWith
                    (fun subject visit u -> Gamma.InvCDF(4.0, 4.0 / exp (mean subject visit), u))
                    3L
                    800
                    (chain 4 (pair Family.Gumbel [ 3.0 ]))
                |> leavingBelow 7.0
                |> toData

            let fitted together =
                RepeatedFit.dVine allCores { options with Margins = ResponseMargins.Gamma; Together = together } data
                |> ok

            let intercept together =
                RepeatedFit.estimates allCores 0.99 (fitted together) |> ok |> List.head |> _.Interval.Value

            let low, high = intercept None
            Expect.isTrue (low < 2.0 && 2.0 < high && high - low < 0.2) $"together, from {low} to {high}"
            Expect.isGreaterThan (fst (intercept (Some false))) 2.0 "alone"
            Expect.exists (fitted (Some false)).Warnings _.Contains("depends on the response before") "a warning"
        }

        test "a regression's standard errors are the textbook sandwich over subjects" {
            let all = rows 4L 60 (gaussian 3 0.5)

            let data =
                RepeatedData.ofLong
                    (Array.map (_.Subject >> string) all)
                    (Array.map (_.Visit >> float) all)
                    (Array.map _.Response all)
                    []
                |> ok

            let means = all |> Array.chunkBySize 3 |> Array.map (Array.averageBy _.Response)

            let found =
                RepeatedFit.dVine allCores options data
                |> Result.bind (RepeatedFit.estimates allCores 0.95)
                |> ok
                |> List.head

            let error = MathNet.Numerics.Statistics.Statistics.StandardDeviation means / sqrt 60.0
            close 1e-5 "the error" 1.0 (found.StandardError.Value / error)
            close 0.03 "the t quantile" 2.0 ((snd found.Interval.Value - Array.average means) / error)
        }

        test "model A is not ranked where the number of visits tells of the responses" {
            let all = rows 6L 600 (gaussian 4 0.8) |> leavingBelow 2.0
            let perLength, shared = fitVine { options with VinePerLength = true } all, fitVine options all
            equal [ shared.Bic ] (RepeatedFit.best [ perLength; shared ] |> ok |> List.map _.Bic)
            Expect.exists perLength.Warnings _.Contains("not ranked") "a warning"
        }

        test "fits to different rows are not ranked" {
            let all = rows 5L 60 (gaussian 3 0.5)

            RepeatedFit.best [ fitVine options all; fitVine { options with Visits = Some 2 } all ]
            |> refused ErrorKind.Mismatch [ "cannot be compared" ]
        }

        test "a schedule is found under jitter of any size that leaves it clear, and never in irregular times" {
            let planned = [ 0.0; 1.0; 2.0; 4.0; 12.0; 24.0; 52.0 ]
            let noise subject visit = sin (float (subject * subject + 31 * visit))

            for jitter in
                [
                    (fun _ _ -> 0.0)
                    (fun s v -> 0.02 * planned[v] * noise s v)
                    (fun s v -> if v > 3 then round (2.4 * noise s v) else 0.0)
                ] do
                let times subject = [
                    for visit, time in List.indexed planned do
                        if (subject + visit) % 4 <> 0 then
                            time + jitter subject visit
                ]

                let fitted = fitTimes RepeatedOptions.defaults times
                allClose 0.02 "the schedule" (Array.ofList planned) (Array.ofList fitted.Model.Schedule.Value)
                equal (onTimes times).Rows fitted.Rows

            let irregular =
                fitTimes RepeatedOptions.defaults (fun subject ->
                    List.scan (fun time visit -> time + 1.05 + noise subject visit) 0.0 [ 1..4 ])

            Expect.isNone irregular.Model.Schedule "no schedule"
            Expect.isTrue irregular.Study.Fades "dependence fades"
        }

        test "an extra visit is left out with a warning, and a given schedule is kept to" {
            let times subject = if subject = 7 then [ 0.0; 6.0; 7.0; 12.0 ] else [ 0.0; 6.0; 12.0 ]
            let fitted = fitTimes RepeatedOptions.defaults times
            equal (Some [ 0.0; 6.0; 12.0 ], 600) (fitted.Model.Schedule, fitted.Rows)
            Expect.exists fitted.Warnings _.Contains("subject '7' at time 7") "the extra visit"

            equal
                (Some [ 0.0; 5.0 ])
                (fitTimes { RepeatedOptions.defaults with Schedule = Some [ 0.0; 5.0 ] } times).Model.Schedule
        }
    ]

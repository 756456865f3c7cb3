module VineFunctional.Core.Tests.StudyModelTests

open Expecto
open MathNet.Numerics.Distributions
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core
open Cohorts

let private timesOf subject =
    Array.scan (fun time visit -> time + exp (1.5 * sin (float (subject * subject + 31 * visit)))) 0.0 [| 1..3 |]

/// Four visits at irregular times, from each subject's own vine.
let private irregular subjects (vineOf: float[] -> Vine) =
    let names, times, responses =
        Array.unzip3 [|
            for subject in 0 .. subjects - 1 do
                let drawn = simulate (int64 subject) 1 (vineOf (timesOf subject))
                for visit in 0..3 -> string subject, (timesOf subject)[visit], Normal.InvCDF(0.0, 1.0, drawn[0, visit])
        |]

    RepeatedData.ofLong names times responses [] |> ok

let private correlation (times: float[]) =
    times
    |> Array.map (fun a -> times |> Array.map (fun b -> if a = b then 1.0 else 0.3 + 0.6 * exp (-abs(a - b) / 2.0)))

let private fading = { options with Fade = true }

let private quantiles (model: RepeatedModel) times responses covariates =
    RepeatedData.ofLong (List.map (fun _ -> "new") times) times responses covariates
    |> Result.bind (RepeatedPrediction.quantiles allCores PredictionTargets.Future [ 0.05; 0.95 ] model)
    |> ok
    |> List.last
    |> _.Values

let private readsBack (fitted: RepeatedFit) data =
    let text = RepeatedFile.write fitted.Model
    let read = RepeatedFile.read None text |> ok
    equal text (RepeatedFile.write read)
    close 1e-10 "the likelihood" fitted.LogLikelihood (RepeatedModel.logLikelihood allCores read data |> ok)

[<Tests>]
let tests =
    testList "repeated measurements: further models" [
        test "Gaussian pairs that fade are the mixed model with noise, and both find the truth" {
            let data = irregular 1000 (fun times -> ClassicCopulas.gaussian (correlation times) (dVine 4) |> ok)

            let vine =
                RepeatedFit.dVine
                    allCores
                    { fading with Together = Some true; Pairs.Families = [ Family.Gaussian ] }
                    data
                |> ok

            let mixed = RepeatedFit.mixed allCores ErrorStructure.Autoregressive fading data |> ok
            close 1e-6 "log-likelihood" mixed.LogLikelihood vine.LogLikelihood
            let found = Map vine.Model.DependenceParameters

            for elapsed in [ 0.3; 1.0; 3.0; 8.0 ] do
                found["lasting correlation"] + found["fading correlation"] * exp (-elapsed / found["range"])
                |> close 0.06 $"the correlation at {elapsed}" (0.3 + 0.6 * exp (-elapsed / 2.0))

            for fitted in [ vine; mixed ] do
                readsBack fitted data

            // With more visits than any subject of the fit had, its three trees see the last three responses.
            allClose
                1e-3
                "predictions"
                (quantiles mixed.Model [ 2.0; 3.0; 4.0; 4.5 ] [ 0.5; 1.0; 2.0; nan ] [])
                (quantiles vine.Model [ 0.0; 1.0; 2.0; 3.0; 4.0; 4.5 ] [ 1.0; 0.0; 0.5; 1.0; 2.0; nan ] [])
        }

        test "a fading Clayton chain is recognised, and its intervals widen with the time ahead" {
            let vineOf (times: float[]) =
                Vine.create (dVine 4) (fun edge ->
                    let rho = 0.95 * exp (-abs(times[edge.First] - times[edge.Second]) / 3.0)

                    if edge.Tree = 1 then
                        PairCopula.ofTau Family.Clayton Rotation.None (2.0 / System.Math.PI * asin rho) |> ok
                    else
                        PairCopula.independence)

            let data = irregular 400 vineOf
            let fitted = RepeatedFit.dVine allCores fading data |> ok

            equal
                (Family.Clayton, Rotation.None)
                (Vine.edges fitted.Model.Vines.Head |> List.head |> snd |> fun own -> own.Family, own.Rotation)

            readsBack fitted data

            for ahead in [ 0.3; 2.0; 8.0 ] do
                let truth = Vine.edges (vineOf [| 0.0; ahead; 20.0; 30.0 |]) |> List.head |> snd

                let wanted =
                    [| 0.05; 0.95 |]
                    |> Array.map (fun level ->
                        Normal.InvCDF(0.0, 1.0, at PairValues.inverseH1 truth (Normal.CDF(0.0, 1.0, -1.0)) level))

                allClose 0.15 $"{ahead} ahead" wanted (quantiles fitted.Model [ 0.0; ahead ] [ -1.0; nan ] [])
        }

        test "a file of version 2 predicts and scores by the normal formulas" {
            let model = RepeatedFile.read None (System.IO.File.ReadAllText(Files.reference "repeated-v2.json")) |> ok
            let times, seen = [| 0.0; 1.0; 1.5; 4.0 |], Vector<float>.Build.Dense [| 2.0; -1.0 |]

            let entry (s: float) (t: float) =
                4.0
                * (1.0
                   + 0.1 * (s + t)
                   + 0.25 * s * t
                   + sqrt ((1.0 + s) * (1.0 + t)) * (if s = t then 1.0 else 0.75 * exp (-abs(s - t) / 2.0)))

            let known, centre = [| 0.0; 1.5 |], (fun time -> 1.0 + 0.25 * time)
            let covariance = Matrix<float>.Build.Dense(2, 2, fun i j -> entry known[i] known[j])

            let across, residuals =
                Vector<float>.Build.Dense(2, fun i -> entry known[i] 4.0),
                seen - Vector<float>.Build.Dense(Array.map centre known)

            let normal =
                Normal(
                    centre 4.0 + across * covariance.Solve residuals,
                    sqrt (entry 4.0 4.0 - across * covariance.Solve across)
                )

            let covariates, responses =
                [ Covariate.Numeric("t", times); Covariate.Categorical("arm", Array.create 4 "b") ],
                [ 2.0; nan; -1.0; nan ]

            allClose
                1e-9
                "quantiles"
                (Array.map normal.InverseCumulativeDistribution [| 0.05; 0.95 |])
                (quantiles model (List.ofArray times) responses covariates)

            let data = RepeatedData.ofLong (Array.create 4 "new") times responses covariates |> ok

            let density =
                -0.5 * (residuals * covariance.Solve residuals + log (covariance.Determinant()))
                - log (2.0 * System.Math.PI)

            close 1e-10 "log-likelihood" density (RepeatedModel.logLikelihood allCores model data |> ok)
            let draws = (RepeatedPrediction.simulate allCores 1L 5000 model data |> ok).Head.Values
            Expect.isLessThan (unevenness (Array.map normal.CumulativeDistribution draws)) 2.5 "the draws' distribution"
        }

        test "shared families have one family and each group's own parameter" {
            let group visits theta first =
                rows
                    (int64 visits)
                    500
                    (Vine.create (dVine visits) (fun edge ->
                        if edge.Tree = 1 then pair Family.Gumbel [ theta ] else PairCopula.independence))
                |> Array.map (fun row -> {
                    row with
                        Subject = first + row.Subject
                        Response = row.Response - mean row.Subject row.Visit
                })

            let data = toData (Array.append (group 2 1.5 0) (group 3 3.0 500))

            let fitted =
                RepeatedFit.dVine allCores { options with VinePerLength = true; SharedFamilies = true } data |> ok

            let firsts = fitted.Model.Vines |> List.map (Vine.edges >> List.head >> snd)
            equal [ Family.Gumbel; Family.Gumbel ] (List.map (fun (own: PairCopula) -> own.Family) firsts)
            allClose 0.1 "theta" [| 1.5; 3.0 |] [| for own in firsts -> own.Parameters[0] |]
            readsBack fitted data
        }

        test "a pair's tau may follow the visit between, with dropout and gaps" {
            let varying = {
                Shape = pair Family.Gaussian [ 0.5 ]
                NegativeRotation = Rotation.None
                Variables = [ 1 ]
                Tau = fun u -> u[0] - 0.5
            }

            let truth =
                Vine.create (dVine 3) (fun _ -> pair Family.Frank [ 5.0 ])
                |> NonSimplified.withPair (0, 2) 1e-6 varying
                |> ok

            let data seed =
                rows seed 600 truth |> Array.filter (fun row -> row.Subject % 8 <> row.Visit) |> toData

            let fitWith simplified =
                RepeatedFit.dVine allCores { options with Pairs.Simplified = simplified } (data 1L) |> ok

            let score (fitted: RepeatedFit) = RepeatedModel.logLikelihood allCores fitted.Model (data 2L) |> ok
            let fitted = fitWith false
            Expect.isGreaterThan (score fitted) (score (fitWith true) + 25.0) "on new subjects"
            readsBack fitted (data 1L)

            let covariates = [
                Covariate.Numeric("dose", Array.zeroCreate 3)
                Covariate.Categorical("arm", Array.create 3 "control")
            ]

            let middle first second =
                Array.average (quantiles fitted.Model [ 0.0; 1.0; 2.0 ] [ first; second; nan ] covariates)

            Expect.isTrue
                (middle 2.5 3.0 > middle 1.5 3.0 && middle 2.5 1.0 < middle 1.5 1.0)
                "the first visit's effect changes sign"
        }

        test "a random slope must be a covariate that changes within subjects" {
            let slope name =
                RepeatedFit.dVine
                    allCores
                    { RepeatedOptions.defaults with RandomSlopes = [ name ] }
                    (toData (rows 1L 40 (gaussian 3 0.5)))

            slope "age" |> refused ErrorKind.InvalidOption [ "'age'"; "covariates" ]
            slope "arm" |> refused ErrorKind.InvalidData [ "'arm' does not change" ]
        }
    ]

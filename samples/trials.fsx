// How often intervals cover the truth in simulated trials with dropout and missed visits: the 95% interval of the
// treatment's effect on the slope, and 90% prediction intervals of new subjects.
// dotnet fsi samples/trials.fsx [trials] [first seed]
#load "load.fsx"

open System
open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

let trials = countArgument 600
let firstSeed = Array.tryItem 2 fsi.CommandLineArgs |> Option.fold (fun _ -> int) 0
let serial = { run with Threads = 1 }
let visits, effect = 5, 0.2
let path = Structure.dVine [ 0 .. visits - 1 ] |> ok

let chain (family: Family) (rotation: Rotation) : Vine =
    Vine.create path (fun edge ->
        if edge.Tree = 1 then
            PairCopula.ofTau family rotation 0.55 |> ok
        else
            PairCopula.independence)

let gaussian =
    ClassicCopulas.gaussian
        (Array.init visits (fun k -> Array.init visits (fun l -> 0.3 + 0.7 * pown 0.6 (abs (k - l)))))
        path
    |> ok

/// After a low response a subject is likelier to leave, a third in all. Each visit after the first is missed by 15%.
let trial (vine: Vine) (subjects: int) (seed: int) : RepeatedData =
    let uniforms, random =
        Simulation.sample serial { Simulation.defaults with Seed = seed } subjects vine |> ok, Random seed

    let rec rowsOf (subject: int) (visit: int) : (int * float * float) list =
        if visit = visits then
            []
        elif visit > 0 && random.NextDouble() < 0.15 then
            rowsOf subject (visit + 1)
        else
            let y = Normal.InvCDF(effect * float (visit * (subject % 2)), 1.0, uniforms[subject, visit])
            let leaves = random.NextDouble() < 1.0 / (1.0 + exp (2.2 + 1.2 * y))
            (subject, float visit, y) :: (if leaves then [] else rowsOf subject (visit + 1))

    let names, times, responses = List.init subjects (fun subject -> rowsOf subject 0) |> List.concat |> List.unzip3
    let time = Covariate.Numeric("time", Array.ofList times)
    let arm = Covariate.Numeric("arm", [| for subject in names -> float (subject % 2) |])

    RepeatedData.ofLong (List.map string names) times responses [ time; arm; Covariate.Interaction(time, arm) ]
    |> ok

let dVine (margins: ResponseMargins) : RepeatedData -> Result<RepeatedFit, VineError> =
    RepeatedFit.dVine serial { RepeatedOptions.defaults with Margins = margins }

let mixed = RepeatedFit.mixed serial ErrorStructure.Autoregressive RepeatedOptions.defaults

let alone =
    RepeatedFit.dVine serial { RepeatedOptions.defaults with Margins = ResponseMargins.Normal; Together = Some false }

printfn
    "| Truth | Model | Bias | Spread | Mean standard error | Effect covered | Responses covered |\n|---|---|---|---|---|---|---|"

for name, vine in
    [
        "Gaussian", gaussian
        "Survival Gumbel", chain Family.Gumbel Rotation.By180
        "Clayton", chain Family.Clayton Rotation.None
    ] do
    for model, fitTo in
        [
            "D-vine", dVine RepeatedOptions.defaults.Margins
            "Mixed, AR(1)", mixed
            "D-vine, regression alone", alone
        ] do
        let runs =
            onAllCores trials (fun index ->
                let seed = firstSeed + index
                let fit = trial vine 200 seed |> fitTo |> ok

                let estimate =
                    RepeatedFit.estimates serial 0.95 fit
                    |> ok
                    |> List.find (fun own -> own.Coefficient.Name = "time:arm")

                let predictions =
                    trial vine 4 (-1 - seed)
                    |> RepeatedPrediction.quantiles serial PredictionTargets.All [ 0.05; 0.95 ] fit.Model
                    |> ok

                estimate, predictions |> List.filter (fun own -> own.Visit > 1 && own.Observed.IsSome))

        let estimates, predictions = Array.map fst runs, Seq.collect snd runs

        let share (holds: 'T -> bool) (items: 'T seq) : float =
            items |> Seq.averageBy (fun item -> if holds item then 100.0 else 0.0)

        let mean = estimates |> Array.averageBy _.Coefficient.Value

        printfn
            "| %s | %s | %.3f | %.3f | %.3f | %.1f%% | %.1f%% |"
            name
            model
            (mean - effect)
            (estimates |> Array.averageBy (fun own -> pown (own.Coefficient.Value - mean) 2) |> sqrt)
            (estimates |> Array.averageBy _.StandardError.Value)
            (estimates |> share (fun own -> fst own.Interval.Value <= effect && effect <= snd own.Interval.Value))
            (predictions
             |> share (fun (own: VisitPrediction) ->
                 own.Values[0] <= own.Observed.Value && own.Observed.Value <= own.Values[1]))

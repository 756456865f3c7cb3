// How precise kl is on the thesis's five-variable vines, and how often its 95% interval covers a long run's value.
// dotnet fsi samples/kl-precision.fsx [seeds]
#load "load.fsx"

open VineFunctional.Core
open Load

let seeds = countArgument 100

let model (name: string) : Vine =
    System.IO.File.ReadAllText $"{__SOURCE_DIRECTORY__}/../tests/reference/models/{name}.json"
    |> ModelFile.read
    |> Result.map _.Vine
    |> ok

let cases = [
    for name in [ "t5-tau0.5-nu3"; "t5-tau0.5-nu10" ] do
        $"{name}, matched Gaussian", model name, Vine.matchedGaussian (model name)
    "t5-tau-0.5-nu3, t5-tau0-nu3", model "t5-tau-0.5-nu3", model "t5-tau0-nu3"
    for name in [ "gaussian5"; "clayton5"; "survival-clayton5"; "joe5" ] do
        $"gumbel5, {name}", model "gumbel5", model name
]

printfn "| Vines | kl | Error of 10⁶ plain draws | Error of 65,536 | Most draws by default | Covered |"
printfn "|---|---|---|---|---|---|"

for name, f, g in cases do
    let by (options: DistanceOptions) : Distance = Distance.between run options f g |> ok

    let drawing (draws: int) : DistanceOptions = {
        Distance.defaults with
            Precision = Some 1e-12
            MaxDraws = draws
            Seed = -1L
    }

    let long = by (drawing (1 <<< 20))
    let plain = by { Distance.defaults with Measure = Measure.MonteCarlo }
    let runs = [ for seed in 1..seeds -> by { Distance.defaults with Seed = seed } ]
    let covers (low: float, high: float) : bool = low <= long.Value && long.Value <= high

    printfn
        "| %s | %.4f | %.1e | %.1e | %d | %d of %d |"
        name
        long.Value
        plain.StandardError.Value
        (by (drawing 65_536)).StandardError.Value
        (runs |> List.map _.Draws |> List.max)
        (runs |> List.filter (fun own -> covers own.Interval.Value)).Length
        seeds

// The bias of Kendall's tau with gaps and with censored values, and the level of the test of the Gaussian copula with
// gaps. Each sample has 500 rows of three lognormal variables, of which every two have a tau of 0.5.
// dotnet fsi samples/gaps.fsx [samples]
#load "load.fsx"

open System
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics
open VineFunctional.Core
open Load

let samples = countArgument 200
let names, path = [ "a"; "b"; "c" ], Structure.dVine [ 0; 1; 2 ] |> ok
let rho = sin (0.25 * Math.PI)

let truths = [
    "Gaussian", ClassicCopulas.gaussian [ [ 1.0; rho; rho ]; [ rho; 1.0; rho ]; [ rho; rho; 1.0 ] ] path |> ok
    "Clayton",
    Vine.create path (fun edge ->
        PairCopula.create Family.Clayton Rotation.None [ (if edge.Given.IsEmpty then 2.0 else 2.0 / 3.0) ]
        |> ok)
]

/// The normal scores of a sample.
let scoresOf (vine: Vine) (seed: int) : float[][] =
    let drawn = Simulation.sample run { Simulation.defaults with Seed = int64 seed } 500 vine |> ok
    Array.init 3 (drawn.Column >> Array.map (fun u -> Normal.InvCDF(0.0, 1.0, u)))

/// The values, in which b is missing in 40% of the rows: those in which the `cause` times the `strength`, plus normal noise,
/// is highest.
let withGaps (cause: int) (strength: float) (random: Random) (scores: float[][]) : float[][] =
    let threshold = Normal.InvCDF(0.0, sqrt (1.0 + strength * strength), 0.6)

    let hide (z: float) (other: float) : float =
        if strength * other + Normal.Sample(random, 0.0, 1.0) > threshold then nan else z

    scores |> Array.updateAt 1 (Array.map2 hide scores[1] scores[cause]) |> Array.map (Array.map exp)

/// The values, in which b stops at a random limit in 30% of the rows, and then a column that marks those.
let withLimits (random: Random) (scores: float[][]) : float[][] =
    let limits = scores[1] |> Array.map (fun _ -> Normal.Sample(random, 0.586, 0.5))
    let values = scores |> Array.updateAt 1 (Array.map2 min scores[1] limits) |> Array.map (Array.map exp)
    Array.append values [| Array.map2 (fun z limit -> if z > limit then 1.0 else 0.0) scores[1] limits |]

let marked = {
    ModelFit.defaults with
        Censoring = [ { Variable = "b"; Column = "mark"; Kind = CensoringKind.Censored } ]
}

let without (place: int) (columns: float[][]) : float[][] = Array.removeAt place columns

let designs: (string * ModelOptions * string list * (Random -> float[][] -> float[][])) list = [
    for strength in [ 0.6; 2.0 ] do
        $"a and b; the gaps follow a by {strength}",
        ModelFit.defaults,
        [ "a"; "b" ],
        (fun random -> withGaps 0 strength random >> without 2)
    "a, b and c; the gaps follow c by 2", ModelFit.defaults, names, withGaps 2 2.0
    "a and b; censored", marked, [ "a"; "b"; "mark" ], (fun random -> withLimits random >> without 2)
    "a, b and c; censored", marked, names @ [ "mark" ], withLimits
]

let alone = { run with Threads = 1 }

for truth, vine in truths do
    for design, options, columns, spoil in designs do
        let errors =
            onAllCores samples (fun seed ->
                let table = RawTable.ofColumns columns (spoil (Random seed) (scoresOf vine seed)) |> ok
                let fitted = (ModelFit.ofTable alone { options with Method = FitMethod.Dissmann } table |> ok).Vine

                let drawn =
                    Simulation.sample alone { Simulation.defaults with Sampler = Sampler.Sobol } 4096 fitted |> ok

                (Concordance.kendallTau (drawn.Column 0) (drawn.Column 1) |> ok) - 0.5)

        printfn $"{truth}, {design}: bias %.4f{errors.Mean()}, standard deviation %.4f{errors.StandardDeviation()}"

let rejections =
    onAllCores samples (fun seed ->
        let data = Ranks.ofValues names (withGaps 2 2.0 (Random seed) (scoresOf (snd truths.Head) seed)) |> ok
        let test = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19; Seed = int64 seed }

        if (ModelTest.gaussian alone test FitOptions.defaults data |> ok).Rejected then
            100.0
        else
            0.0)

printfn
    $"The test of the Gaussian copula rejects %.1f{rejections.Mean()}%% of the Gaussian samples with gaps at the 5%% level."
